"""Gauss-Markov adjustment by Gauss-Newton steps, and the precision of its result."""

from dataclasses import replace
from math import atan2, hypot, pi, sqrt

import numpy as np
from scipy import linalg, sparse
from scipy.special import chdtri

from tribrach_host.adjustment.equations import Array, Flags
from tribrach_host.adjustment.model import (
    AXES,
    Estimate,
    Measurement,
    Network,
    Residual,
    Role,
    Solution,
)
from tribrach_host.adjustment.normals import Normals
from tribrach_host.adjustment.problem import Problem
from tribrach_host.errors import UserError

UNCHECKED = 1e-3  # a redundancy number below which a blunder could not show
_STEPS, _STILL, _SETTLED = 30, 1e-6, 1e-4
_HOPELESS = 10.0  # m of standard error, as on the danger circle
_ASTRAY = 100  # a sigma0 at which the first guesses may have led to a false minimum
_WEAK = "the measurements do not meet, or at so poor an angle that it is uncertain by over 10 m"


class Fit:
    """A problem at its least sum of squares. The misfits are weighted."""

    normals: Normals
    misfit: Array
    squares: float
    moves: Array
    back: Array

    def __init__(self, problem: Problem) -> None:
        self.problem, self.equations = problem, problem.equations
        self.state = problem.state.copy()
        self.converged = False
        for _ in range(_STEPS):
            self._linearise()
            step = np.zeros(self.equations.size)
            step[problem.unknown] = self.normals.solve(self.normals.design.T @ self.misfit)
            size = abs(step).max()
            while abs(step).max() > _SETTLED and self._squares(self.state + step) > self.squares:
                step /= 2
            self.state += step
            settling = self.moves @ (self.back @ (self.state - problem.state))
            self.state -= settling
            size = float(max(size, abs(settling).max()))
            self.converged = size < _SETTLED
            if size < _STILL:
                break
        self.misfit = self.equations.linearise(self.state)[0] / self.equations.sigma
        self.squares = float(self.misfit @ self.misfit)
        self.dof = len(self.misfit) - self.normals.size

    def _squares(self, state: Array) -> float:
        return float(((self.equations.linearise(state)[0] / self.equations.sigma) ** 2).sum())

    def _linearise(self) -> None:
        """`moves @ back` takes out of a change what only moves a free network as a whole."""
        problem, weights = self.problem, 1 / self.equations.sigma
        misfit, design = self.equations.linearise(self.state)
        self.misfit = misfit * weights
        self.squares = float(self.misfit @ self.misfit)
        weighted = sparse.csr_array(sparse.diags(weights) @ design[:, problem.unknown])
        try:
            self.normals = Normals(weighted)
        except RuntimeError:  # a wild step has put two points on top of each other
            self.normals = Normals(weighted, 1e-6)
        self.moves = problem.datum(self.state) if problem.defect else np.zeros((len(self.state), 0))
        self.back = (
            linalg.pinv(self.moves * problem.fitted[:, None]) if problem.defect else self.moves.T
        )

    def precision(self) -> tuple[Array, Array]:
        """Per point the cofactors ee, nn, hh and en; and the redundancy numbers."""
        unknown, count = self.problem.unknown, len(self.equations.ids)
        axes = np.array([[0, 1, 2, 0], [0, 1, 2, 1]])
        rows, columns = (3 * np.arange(count)[None, :, None] + axes[:, None, :]).reshape(2, -1)
        solved, place = unknown[rows] & unknown[columns], np.cumsum(unknown) - 1
        found = np.zeros(len(rows))
        found[solved], redundancy = self.normals.cofactors(
            place[np.array([rows, columns])[:, solved]]
        )
        # Baarda's S-transformation, from the pinned network to the free one.
        across, moves = np.zeros(self.moves.shape), self.moves
        across[unknown] = self.normals.solve(np.ascontiguousarray(self.back.T[unknown]))
        inner = moves @ (self.back @ across) - across
        found += (inner[rows] * moves[columns] - moves[rows] * across[columns]).sum(axis=1)
        return found.reshape(-1, 4), redundancy

    def swayed(self, measurements: Flags) -> Flags:
        """What a blunder in any of these would move."""
        pushes = (
            np.random.default_rng(0).uniform(1, 2, (len(measurements), 2)) * measurements[:, None]
        )
        moves = np.zeros((self.equations.size, 2))
        moves[self.problem.unknown] = self.normals.solve(self.normals.design.T @ pushes)
        moves[3 * len(self.equations.ids) :] *= 100  # an orientation, at 100 m
        return abs(moves).max(axis=1) > 3e-5

    def echo(self, row: int) -> Array:
        """How the weighted residuals answer a unit blunder in one measurement."""
        design = self.normals.design
        found = -(design @ self.normals.solve(design[[row]].toarray().ravel()))
        found[row] += 1
        return found


def _ellipse(ee: float, nn: float, en: float) -> tuple[float, float, float]:
    middle, half = (ee + nn) / 2, hypot((nn - ee) / 2, en)
    return sqrt(max(middle + half, 0)), sqrt(max(middle - half, 0)), atan2(2 * en, nn - ee) / 2 % pi


def _estimates(fit: Fit, cofactors: Array, swayed: Flags) -> dict[str, Estimate]:
    equations, found = fit.equations, {}
    used, held = equations.used.tolist(), fit.problem.held.tolist()
    for i, (id, at) in enumerate(zip(equations.ids, equations.coordinates(fit.state), strict=True)):
        point = found[id] = Estimate(id, [None] * 3, [None] * 3)
        for axis in range(3):
            if used[3 * i + axis]:
                point.at[axis] = float(at[axis])
            if used[3 * i + axis] and not held[3 * i + axis]:
                point.errors[axis] = sqrt(max(cofactors[i, axis], 0))
        if point.errors[0] is not None:
            point.ellipse = _ellipse(*cofactors[i, [0, 1, 3]])
        judged = slice(3 * i, 3 * i + (2 if used[3 * i] else 3))
        point.checked = not swayed[judged].any()
    return found


def _best_fit(network: Network, measurements: list[Measurement]) -> Fit:
    fit = Fit(Problem(network, measurements, guesses=True))
    if fit.problem.defect or (fit.converged and fit.squares <= _ASTRAY**2 * max(fit.dof, 1)):
        return fit
    try:
        other = Fit(Problem(network, measurements, guesses=False))
    except UserError:
        return fit
    return other if len(other.misfit) >= len(fit.misfit) and other.squares < fit.squares else fit


def solve(network: Network, measurements: list[Measurement]) -> tuple[Solution, Fit]:
    """With these of the network's measurements."""
    fit = _best_fit(network, measurements)
    while True:
        cofactors, redundancy = fit.precision()
        weak = np.zeros(fit.equations.size, dtype=bool)
        weak[: cofactors[:, :3].size] = (cofactors[:, :3] > _HOPELESS**2).ravel()
        if not weak.any():
            break
        fit.problem.drop(dict.fromkeys(fit.problem.parts(weak), _WEAK))
        fit = Fit(fit.problem)
    problem, dof = fit.problem, fit.dof
    sigma0 = sqrt(fit.squares / dof) if dof else None
    limit = sqrt(chdtri(dof, 1 - network.confidence) / dof) if dof else None
    failed = (sigma0 or 0) > (limit or 0)
    scaled = bool(dof and (failed if network.posteriori is None else network.posteriori))
    swayed = fit.swayed(redundancy < UNCHECKED)
    points = _estimates(fit, cofactors * ((sigma0 or 0) ** 2 if scaled else 1), swayed)
    residuals = [
        Residual(m, -misfit * m.sigma, r, -misfit / sqrt(r) if r >= UNCHECKED else None)
        for m, misfit, r in zip(
            problem.measurements, fit.misfit.tolist(), redundancy.tolist(), strict=True
        )
    ]
    circles = fit.equations.circles
    solution = Solution(
        points, {circle: float(fit.state[at]) for circle, at in circles.items()},
        {circle for circle, at in circles.items() if swayed[at] or problem.held[at]},
        residuals, dof, problem.defect, sigma0, limit, scaled, fit.converged,
        dict(problem.undetermined), network.notes + problem.notes(),
    )  # fmt: skip
    _name_the_cut_off(solution, network)
    return solution, fit


def _name_the_cut_off(solution: Solution, network: Network) -> None:
    """A point may have lost all its measurements along with another."""
    for m in network.measurements:
        for id in m.ids:
            point, node = solution.points.get(id), network.nodes[id]
            for part in m.parts:
                if node.roles[part] != Role.HELD and not (point and point.at[2 * part] is not None):
                    solution.undetermined.setdefault((id, part), "no usable measurement is left")


def freed(network: Network) -> Network:
    """With no control: all points carry the datum, but for those that hang on a single shot."""
    measurements = [m for m in network.measurements if not m.control]
    partners: dict[str, set[str]] = {}
    for m in measurements:
        for id in m.ids:
            partners.setdefault(id, set()).update(m.ids)
    nodes = {}
    for id, node in network.nodes.items():
        tied = len(partners.get(id, ())) > 2 or Role.HELD in node.roles or len(partners) < 4
        nodes[id] = replace(node, roles=[Role.DATUM if tied else Role.NEW] * len(AXES))
    return replace(network, nodes=nodes, measurements=measurements, assumed={})
