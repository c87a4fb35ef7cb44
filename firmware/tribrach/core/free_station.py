"""A station from sights to known points, by Helmert fit or by weighted least squares.

A sight is (e, n, hz, distance): the known point, the circle reading and the horizontal grid
distance. Either of the last two may be None, and a sight with neither is passed over. The search
for a faulty sight is blunders.find_fault.
"""

from math import sqrt

from tribrach.core import FULL, SurveyError, divide
from tribrach.core.geometry import components, direction, length, polar, signed
from tribrach.core.helmert import fit
from tribrach.core.resection import search
from tribrach.core.station_equations import iterate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.core.station_equations import Accuracy, Equations, Sights


class Solution:
    """orientation is bearing less circle reading, None without directions. residuals holds
    (v_hz, v_distance) for each sight, adjusted less observed. ellipse is (major, minor, bearing).

    Only a Helmert fit has scale (less one, in parts per billion) and sigma. Its sigma_point and
    ellipse follow from its residuals, so with two sights these and sigma are None.
    """

    def __init__(self, point: tuple[int, int], orientation: int | None, redundancy: int) -> None:
        self.e, self.n = point
        self.orientation = orientation
        self.redundancy = redundancy
        self.residuals: list[tuple[int | None, int | None]] = []
        self.sigma_point: int | None = None
        self.ellipse: tuple[int, int, int] | None = None
        self.scale: int | None = None
        self.sigma: int | None = None
        self.equations: "Equations | None" = None  # of a least-squares solution, for find_fault


def _polar_sights(sights: "Sights") -> list[tuple[int, int, int, int]]:
    found = []
    for e, n, hz, distance in sights:
        if distance is not None:
            if distance <= 0:
                raise SurveyError("a distance is zero or negative")
            if hz is not None:
                found.append((e, n, hz, distance))
    return found


def by_helmert(sights: "Sights") -> Solution:
    """Fit the sights that have both direction and distance, scale free (Joeckel).

    The others take no part, but get residuals. Those of distances are taken after scaling.
    """
    used = _polar_sights(sights)
    count = len(used)
    if count < 2:
        raise SurveyError("Helmert needs two sights with direction and distance")
    local = [components(s[2], s[3]) for s in used]
    found = fit(local, [s[:2] for s in used])
    result = Solution(found.forward((0, 0)), found.rotation, 2 * count - 4)
    result.scale, result.sigma = found.scale, found.sigma
    for e, n, hz, distance in sights:
        e, n = e - result.e, n - result.n
        if hz is not None:
            hz = signed(direction(e, n) - found.rotation - hz)
        if distance is not None:
            distance = length(e, n) - distance - divide(distance * found.scale, 1_000_000_000)
        result.residuals.append((hz, distance))
    if found.sigma is not None:
        squares = sum([s[3] * s[3] for s in used])
        e, n = sum([p[0] for p in local]), sum([p[1] for p in local])
        axis = found.sigma * sqrt(squares / max(count * squares - e * e - n * n, 1))
        result.sigma_point = round(axis * sqrt(2.0))
        result.ellipse = round(axis), round(axis), 0
    return result


def solve(sights: "Sights", accuracy: "Accuracy") -> "Equations":
    """The equations at the least-squares position, from start values of their own."""
    if accuracy[0] <= 0 or accuracy[1] <= 0:
        raise SurveyError("the instrument's accuracy must be above zero")
    used = _polar_sights(sights)
    if used:
        e, n, hz, distance = used[0]
        far = max(used, key=lambda s: abs(s[0] - e) + abs(s[1] - n))
        east, north = components(hz, distance)
        local = polar((-east, -north), far[2], far[3])
        if far is not used[0] and local != (0, 0):
            turn = direction(far[0] - e, far[1] - n) - direction(*local)
            e, n = polar((e, n), (hz + turn) % FULL, -distance)
            return iterate(sights, e, n, accuracy)
    return search(sights, accuracy)


def adjust(
    sights: "Sights", sigma_hz: int, sigma_distance: int, ppm: float = 0, centring: int = 0
) -> Solution:
    """Weighted least squares for E, N and orientation at scale 1, from any mix of sights.

    A distance has sigma_distance + ppm. centring is the error of each target's position in any
    one direction. sigma_point and ellipse follow from these figures, not from the residuals.
    """
    found = solve(sights, (sigma_hz, sigma_distance, ppm, centring))
    result = Solution(found.position(), found.orientation(), found.redundancy)
    result.sigma_point, result.ellipse = round(found.sigma_point), found.ellipse()
    result.equations, residuals = found, result.residuals
    residuals.extend([(None, None)] * len(sights))
    for _, _, w, sigma, index, angular in found.rows:
        v, i = -round(w * sigma), int(index)
        residuals[i] = (v, residuals[i][1]) if angular else (residuals[i][0], v)
    return result
