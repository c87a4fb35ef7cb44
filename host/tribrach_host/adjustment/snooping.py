"""Baarda's data snooping: the worst measurement is named, and the rest adjusted without it."""

from collections.abc import Container
from math import sqrt
from statistics import median

from scipy.special import ndtri

from tribrach_host.adjustment.model import Measurement, Network, Solution, Suspect
from tribrach_host.adjustment.solver import Fit, solve
from tribrach_host.errors import UserError

MOST_SUSPECTS = 20
_LEAST_LIMIT = 3.29  # one sound measurement in 1,000 exceeds it
_FALSE_ALARMS = 0.01  # of sound networks, however large, have a suspect
_ALIKE = 0.99  # correlation of two standardised residuals
_AS_GOOD = 9  # how much larger a sum of squares may be, and still explain the same
_MOST_RIVALS = 4
_MANY = 30  # degrees of freedom, from which one blunder leaves the median residual alone


def _worst(solution: Solution, fit: Fit, spared: Container[Measurement]) -> Suspect | None:
    residuals = solution.residuals
    sizes = {
        i: abs(each.w)
        for i, each in enumerate(residuals)
        if each.w is not None and each.measurement not in spared
    }
    if not sizes:
        return None
    limit = max(_LEAST_LIMIT, -ndtri(_FALSE_ALARMS / len(sizes) / 2))
    if solution.dof >= _MANY:  # weights that are all too hopeful make no single one a suspect
        limit *= max(1, 1.4826 * median(sizes.values()) / 1.2)
    row = max(sizes, key=lambda i: sizes[i])
    if sizes[row] <= limit:
        return None
    echo, worst = fit.echo(row), residuals[row]
    alike = [
        residuals[i].measurement
        for i in sizes
        if i != row and abs(echo[i]) > _ALIKE * sqrt(worst.r * residuals[i].r)
    ]
    return Suspect(worst, alike)


def _search(
    network: Network, solved: tuple[Solution, Fit], most: int, spared: Container[Measurement] = ()
) -> tuple[list[Suspect], Solution | UserError]:
    """The suspects, and the solution without them or why there is none."""
    measurements, (solution, fit) = network.measurements, solved
    suspects: list[Suspect] = []
    while len(suspects) < most and (suspect := _worst(solution, fit, spared)):
        suspects.append(suspect)
        measurements = [m for m in measurements if m is not suspect.residual.measurement]
        try:
            solution, fit = solve(network, measurements)
        except UserError as error:
            return suspects, error
    return suspects, solution


def _squares(solution: Solution) -> float:
    return (solution.sigma0 or 0) ** 2 * solution.dof


def _add_rivals(
    network: Network, solved: tuple[Solution, Fit], suspects: list[Suspect], without: Solution
) -> None:
    """Several measurements together can look just like several others, as after a wrong HI."""
    named = [each.residual.measurement for each in suspects]
    others, solution = _search(network, solved, len(named), named)
    if isinstance(solution, Solution) and _squares(solution) < _squares(without) + _AS_GOOD:
        for suspect in suspects:
            suspect.alike = suspect.alike or [each.residual.measurement for each in others]


def examine(network: Network, drop: bool = False) -> Solution:
    """The solution with all measurements and its suspects; with `drop`, that without them."""
    solved = solve(network, network.measurements)
    suspects, without = _search(network, solved, MOST_SUSPECTS)
    if isinstance(without, UserError):
        if drop:
            raise UserError(f"without the suspects, {without}") from without
        without = solved[0]
    elif 1 < len(suspects) <= _MOST_RIVALS:
        _add_rivals(network, solved, suspects, without)
    found = without if drop else solved[0]
    found.suspects, found.dropped = suspects, drop
    if len(suspects) == MOST_SUSPECTS:
        found.notes.append(f"The search for suspects stops at {MOST_SUSPECTS}.")
    return found
