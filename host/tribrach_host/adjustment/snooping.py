"""Baarda's data snooping: the worst measurement is named, and the rest adjusted without it."""

from math import sqrt
from statistics import median

from scipy.special import ndtri

from tribrach_host.adjustment.model import Network, Solution, Suspect
from tribrach_host.adjustment.solver import Fit, solve
from tribrach_host.errors import UserError

MOST_SUSPECTS = 20
_LEAST_LIMIT = 3.29  # one sound measurement in 1,000 exceeds it
_FALSE_ALARMS = 0.01  # of sound networks, however large, have a suspect
_ALIKE = 0.99  # correlation of two standardised residuals
_MANY = 30  # degrees of freedom, from which one blunder leaves the median residual alone


def _worst(solution: Solution, fit: Fit) -> Suspect | None:
    residuals = solution.residuals
    sizes = {i: abs(each.w) for i, each in enumerate(residuals) if each.w is not None}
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


def examine(network: Network, drop: bool = False) -> Solution:
    """The solution with all measurements and its suspects; with `drop`, that without them."""
    measurements = network.measurements
    suspects: list[Suspect] = []
    first, fit = solve(network, measurements)
    last = first
    while len(suspects) < MOST_SUSPECTS and (suspect := _worst(last, fit)):
        suspects.append(suspect)
        measurements = [m for m in measurements if m is not suspect.residual.measurement]
        del fit
        try:
            last, fit = solve(network, measurements)
        except UserError as error:
            if drop:
                raise UserError(f"without the suspects, {error}") from error
            break
    found = last if drop else first
    found.suspects, found.dropped = suspects, drop
    if len(suspects) == MOST_SUSPECTS:
        found.notes.append(f"The search for suspects stops at {MOST_SUSPECTS}.")
    return found
