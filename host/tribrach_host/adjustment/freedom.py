"""How a network can move without changing a measurement: as a whole, or in loose parts."""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components

from tribrach_host.adjustment.equations import Array, Equations, Flags
from tribrach_host.adjustment.model import AXES
from tribrach_host.adjustment.normals import Indices, Normals

_DAMPING = 1e-13  # above the rounding of the factors, below the weakest sound network


def _geometry(equations: Equations, state: Array) -> tuple[sparse.csr_array, Array]:
    """The design with no weights, in metres throughout, and the unit of each of its columns."""
    design, first = equations.linearise(state)[1], 3 * len(equations.ids)
    lengths = np.sqrt(design[:, :first].power(2).sum(axis=1))
    design = sparse.diags(1 / np.where(lengths > 0, lengths, 1)) @ design
    units = np.ones(equations.size)
    units[first:] = 1 / np.sqrt(np.asarray(design[:, first:].power(2).sum(axis=0)).ravel())
    return sparse.csr_array(design @ sparse.diags(units)), units


def _moves(equations: Equations, state: Array) -> Array:
    """Columns: three shifts, three rotations, and a change of scale in plan and in height."""
    at, used = equations.coordinates(state), equations.coordinates(equations.used.astype(float))
    e, n, h = ((at - (at * used).sum(axis=0) / np.maximum(used.sum(axis=0), 1)) * used).T
    one, zero = np.ones(len(at)), np.zeros(len(at))
    moves = [
        (one, zero, zero), (zero, one, zero), (zero, zero, one), (n, -e, zero), (h, zero, -e),
        (zero, h, -n), (e, n, zero), (zero, zero, h),
    ]  # fmt: skip
    found = np.zeros((equations.size, len(moves)))
    found[: 3 * len(at)] = np.array(moves).transpose(2, 1, 0).reshape(-1, len(moves))
    found[3 * len(at) :, 3] = 1
    return found * equations.used[:, None]


def datum(equations: Equations, state: Array, held: Flags, fitted: Flags) -> Array:
    """Columns: the moves of the whole network that nothing resists, and the `fitted` can settle."""
    if not fitted.any():
        return np.zeros((equations.size, 0))
    design, units = _geometry(equations, state)
    moves = linalg.orth(_moves(equations, state) / units[:, None], rcond=1e-12)
    resisted = np.vstack([design @ moves, moves[held], np.zeros((moves.shape[1],) * 2)])
    _, sizes, ways = linalg.svd(resisted, full_matrices=False)
    moves = moves @ ways[sizes < 1e-9].T
    if moves.shape[1]:
        _, sizes, ways = linalg.svd(moves[fitted], full_matrices=False)
        moves = moves @ ways[sizes > 1e-9].T
    return moves * units[:, None] * ~held[:, None]


def links(equations: Equations, part: int) -> sparse.csr_array:
    """How many measurements of this part join each two points."""
    rows, count = equations.of_part(part), len(equations.ids)
    starts = np.tile(equations.start[rows], 2)
    ends = np.concatenate([equations.end[rows], equations.back[rows]])
    found = sparse.csr_array((1.0 * (starts != ends), (starts, ends)), shape=(count, count))
    return found + found.T


def _core(equations: Equations, part: int) -> Indices:
    """The best-tied point of the largest connected part, and its neighbours, the closest first."""
    ties = links(equations, part)
    groups, degrees = connected_components(ties, directed=False)[1], ties.sum(axis=1)
    hub = int(np.argmax(degrees * (groups == np.bincount(groups).argmax())))
    beside = ties[[hub]].toarray().ravel()
    order = np.lexsort((-degrees, -beside, groups != groups[hub]))
    return np.concatenate([[hub], order[order != hub]])


def anchors(equations: Equations, moves: Array) -> Flags:
    """As few coordinates as stop these moves, from the firmest part of the network."""
    found, count = np.zeros(equations.size, dtype=bool), moves.shape[1]
    cores = [_core(equations, part) for part in range(len(AXES))] if count else []
    for size in range(1, len(equations.ids) + 1 if count else 0):
        pool = np.concatenate(
            [
                3 * core[:size] + axis
                for core, axes in zip(cores, AXES, strict=True)
                for axis in axes
            ]
        )
        if np.linalg.matrix_rank(moves[pool], tol=1e-7 * abs(moves).max()) == count:
            found[pool[linalg.qr(moves[pool].T, pivoting=True)[2][:count]]] = True
            break
    return found


def loose(equations: Equations, state: Array, unknown: Flags) -> Flags:
    """The unknowns that can move with no measurement changing.

    Damped inverse iteration wears a random move down to the part that nothing resists.
    """
    normals = Normals(_geometry(equations, state)[0][:, unknown], _DAMPING)
    moves = np.random.default_rng(0).normal(size=(normals.size, 3))
    for _ in range(8):
        moves = _DAMPING * normals.solve(moves)
    sizes, found = abs(moves).max(axis=1, initial=0), np.zeros(equations.size, dtype=bool)
    if sizes.max(initial=0) > 1e-4:
        found[unknown] = sizes > 1e-5 * sizes.max()
    return found
