"""Sparse normal equations: their solution, and the parts of their inverse that are needed."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from tribrach_host.adjustment.equations import Array

Indices = NDArray[np.intp]


class Normals:
    """Of a design matrix whose rows have unit weight."""

    def __init__(self, design: sparse.csr_array, damping: float = 0.0) -> None:
        self.design, self.size = design, design.shape[1]
        matrix = design.T @ design + damping * sparse.identity(self.size)
        self._factors = self.size and splu(
            sparse.csc_matrix(matrix),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )

    def solve(self, right: Array) -> Array:
        return self._factors.solve(right) if self.size and right.size else right

    def _patterns(self, pairs: Indices) -> list[Indices]:
        """The rows below the diagonal in each column of the factor, its zeros included."""
        place, ones = self._factors.perm_c, self.design.copy()
        ones.data[:] = 1
        rows, columns = place[np.hstack([np.array((ones.T @ ones).nonzero()), pairs])]
        entries = np.ones(len(rows)), (np.maximum(rows, columns), np.minimum(rows, columns))
        lower = sparse.csc_array(entries, shape=(self.size, self.size))
        inherited: dict[int, list[Indices]] = {}
        found = []
        for j in range(self.size):
            own = lower.indices[lower.indptr[j] : lower.indptr[j + 1]]
            below = np.unique(np.concatenate([own, *inherited.pop(j, ())]))
            found.append(below := below[below > j])
            if len(below):
                inherited.setdefault(below[0], []).append(below)
        return found

    def _inverse(self, pairs: Indices) -> tuple[Indices, Array]:
        """Takahashi's recursion, from the last column to the first: (sorted keys, values).

        Each column needs only the dense block of the inverse that its parent column has made.
        """
        patterns, pivots = self._patterns(pairs), self._factors.U.diagonal()
        factor, column = self._factors.L, np.zeros(self.size)
        children = np.bincount([p[0] for p in patterns if len(p)], minlength=self.size)
        blocks: dict[int, tuple[Indices, Array]] = {}
        keys, values = [], []
        for j in reversed(range(self.size)):
            below, entries = patterns.pop(), slice(factor.indptr[j], factor.indptr[j + 1])
            block = np.empty((len(below) + 1,) * 2)
            if len(below):
                children[below[0]] -= 1
                rows, outer = blocks[below[0]] if children[below[0]] else blocks.pop(below[0])
                if len(rows) > len(below):
                    inner = np.searchsorted(rows, below)
                    outer = outer[inner][:, inner]
                block[1:, 1:] = outer
            column[below] = 0
            column[factor.indices[entries]] = factor.data[entries]
            block[0, 1:] = block[1:, 0] = -block[1:, 1:] @ column[below]
            block[0, 0] = 1 / pivots[j] - block[0, 1:] @ column[below]
            rows = np.concatenate([[j], below]).astype(np.intp)
            keys.append(j * self.size + rows)
            values.append(block[0].copy())
            if children[j]:
                blocks[j] = rows, block
        return np.concatenate(keys[::-1]), np.concatenate(values[::-1])

    def cofactors(self, pairs: Indices) -> tuple[Array, Array]:
        """The inverse at these (rows, columns), and each measurement's redundancy number."""
        design = self.design
        if not self.size:
            return np.zeros(pairs.shape[1]), np.ones(design.shape[0])
        keys, values = self._inverse(pairs)
        place = self._factors.perm_c.astype(np.intp)

        def inverse(rows: Indices, columns: Indices) -> Array:
            a, b = place[rows], place[columns]
            return values[np.searchsorted(keys, np.minimum(a, b) * self.size + np.maximum(a, b))]

        counts, redundancy = np.diff(design.indptr), np.ones(design.shape[0])
        for i in range(counts.max(initial=0)):
            rows = np.flatnonzero(counts > i)
            for j in range(i + 1):
                a, b = design.indptr[rows] + i, design.indptr[rows] + j
                both = design.data[a] * design.data[b] * (1 if i == j else 2)
                redundancy[rows] -= both * inverse(design.indices[a], design.indices[b])
        return inverse(*pairs), np.clip(redundancy, 0, 1)
