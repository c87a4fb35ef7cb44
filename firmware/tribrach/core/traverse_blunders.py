"""Which angle or leg explains a traverse's misclosure.

Each observation in turn is given the value that closes the traverse best, and what remains is
weighed against the errors of all the others. An angle turns the rest of the traverse about its
station, by any amount; a leg shifts it along itself. A wrong prism constant shifts it along every
leg by the same amount.
"""

from tribrach.core import FULL
from tribrach.core.geometry import RADIAN, components, direction, length, signed, sincos
from tribrach.core.traverse import Traverse

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    Matrix = tuple[float, float, float]  # EE, EN, NN
    Accuracy = tuple[int, int, float, int]
    Trial = tuple[float, str, int, int]  # chi-square left, kind, index, correction

MAX_CANDIDATES = 8
_NOISE = 16.0  # a chi-square up to here is no sign of a blunder
_FITS = 13.8  # 99.9% of true suspects leave less
_MARGIN = 6.0  # the wrong one of two leads by this much in under 1% of trials


class _Errors:
    """Sums over stations and legs, from which the covariance of a misclosure follows."""

    def __init__(self, accuracy: "Accuracy") -> None:
        self.accuracy = accuracy
        self.stations = [0] * 6
        self.legs = [0.0] * 3

    def station(self, e: int, n: int, sign: int = 1) -> None:
        for i, value in enumerate((1, e, n, e * e, e * n, n * n)):
            self.stations[i] += sign * value

    def leg(self, bearing: int, leg: int, sign: int = 1) -> None:
        s, c = sincos(bearing)
        variance = sign * (self.accuracy[1] + self.accuracy[2] * 1e-6 * leg) ** 2
        for i, value in enumerate((s * s, s * c, c * c)):
            self.legs[i] += variance * value

    def about(self, e: int, n: int) -> "Matrix":
        """The covariance when the angles' lever arms reach to (e, n)."""
        count, se, sn, ee, en, nn = self.stations
        angle, control = (self.accuracy[0] * RADIAN) ** 2, self.accuracy[3] ** 2 * 0.5 + 4.0
        return (
            self.legs[0] + angle * (nn - 2 * n * sn + count * n * n) + control,
            self.legs[1] - angle * (en - e * sn - n * se + count * e * n),
            self.legs[2] + angle * (ee - 2 * e * se + count * e * e) + control,
        )


def _form(matrix: "Matrix", a: float, b: float, c: float, d: float) -> float:
    return matrix[0] * a * c + matrix[1] * (a * d + b * c) + matrix[2] * b * d


def _chi_square(matrix: "Matrix", e: float, n: float) -> float:
    slope = matrix[1] / matrix[0]
    return e / matrix[0] * e + (n - slope * e) ** 2 / max(matrix[2] - slope * matrix[1], 1.0)


def _sums(traverse: Traverse, accuracy: "Accuracy", spread: int) -> tuple[_Errors, int, int]:
    """The sums over the whole traverse, and where it ends."""
    errors = _Errors(accuracy)
    if traverse.back is not None:
        errors.station(0, 0)
    for leg, (bearing, e, n) in zip(traverse.legs, traverse.run(spread)):
        errors.leg(bearing, leg)
        errors.station(e, n)
    if traverse.angular is None:
        errors.station(e, n, -1)
    return errors, e, n


def _angles(traverse: Traverse, accuracy: "Accuracy", east: int, north: int) -> "Iterator[Trial]":
    head = _Errors(accuracy)
    tail, end_e, end_n = _sums(traverse, accuracy, 0)
    run = traverse.run()
    e = n = 0
    offset = traverse.back is None
    for station in range(offset, len(traverse.angles) + offset):
        if station:
            bearing, e, n = next(run)
            head.leg(bearing, traverse.legs[station - 1])
            tail.leg(bearing, traverse.legs[station - 1], -1)
        head.station(e, n)
        tail.station(e, n, -1)
        have, want = (end_e - e, end_n - n), (east - e, north - n)
        turn = traverse.angular
        if turn is None:
            if (0, 0) in (have, want):
                continue
            turn = signed(direction(*want) - direction(*have))
        s, c = sincos(turn)
        a, b = head.about(e, n), tail.about(e, n)
        matrix = (
            a[0] + _form(b, c, s, c, s),
            a[1] + _form(b, c, s, -s, c),
            a[2] + _form(b, -s, c, -s, c),
        )
        if traverse.angular is None:
            s, c = sincos(direction(*want))
            left = (length(*want) - length(*have)) ** 2 / _form(matrix, s, c, s, c)
        else:
            (es, ec), (ns, nc) = components(turn, have[0]), components(turn, have[1])
            left = _chi_square(matrix, want[0] - ec - ns, want[1] - nc + es)
        yield left, "angle", station - offset, turn


def _legs(traverse: Traverse, accuracy: "Accuracy", matrix: "Matrix") -> "Iterator[Trial]":
    ve, vn = traverse.misclosure or (0, 0)
    for i, (bearing, _, _) in enumerate(traverse.run(traverse.angular or 0)):
        s, c = sincos(bearing)
        along, across = ve * s + vn * c, ve * c - vn * s
        if along > -traverse.legs[i]:
            # A long blunder has the error of its own bearing on top.
            swing = (accuracy[0] * RADIAN * along) ** 2 * (i + 1)
            yield across * across / (_form(matrix, c, -s, c, -s) + swing), "leg", i, round(along)


def _stretch(traverse: Traverse) -> tuple[float, float]:
    """How far the end moves, east and north, when every leg grows by one unit."""
    east = north = 0.0
    for bearing, _, _ in traverse.run(traverse.angular or 0):
        s, c = sincos(bearing)
        east, north = east + s, north + c
    return east, north


def _constant(traverse: Traverse, matrix: "Matrix") -> tuple[float, int]:
    """(chi-square left, correction) for the constant that closes best."""
    (ve, vn), (east, north) = traverse.misclosure or (0, 0), _stretch(traverse)
    scale = matrix[0] + matrix[2]
    weights = matrix[2] / scale, -matrix[1] / scale, matrix[0] / scale
    size = _form(weights, east, north, ve, vn) / max(_form(weights, east, north, east, north), 1e-9)
    return _chi_square(matrix, ve - size * east, vn - size * north), round(size)


def _constant_untied(traverse: Traverse) -> int:
    """The same correction where only the distance between the ends is checked."""
    east, north = _stretch(traverse)
    for _, e, n in traverse.run():  # noqa: B007
        pass
    return round((traverse.along or 0) / max((east * e + north * n) / length(e, n), 1e-3))


def find_blunder(
    traverse: Traverse,
    sigma_angle: int,
    sigma_distance: int,
    ppm: float = 0,
    control: int = 0,
    prism: int = 0,
) -> tuple[str, list[tuple[str, int, int]]]:
    """(status, candidates), the likeliest first and at most MAX_CANDIDATES of them.

    A candidate is ("angle" or "leg", index from 0 into traverse.angles or .legs, the correction
    that would close). sigma_angle includes centring; control is the error of the end point against
    the start, in any one direction.

    "found" has one candidate. "unclear" has those that the geometry cannot tell apart, or that
    explain most but not all; none points to several blunders or to wrong control. "clean" means
    that the sigmas explain the misclosure. "untestable" is an open traverse, or one tied by
    coordinates alone, where any observation could be the cause.

    With `prism`, a constant that is wrong by up to so much is tried too. If it fits, the first
    candidate is ("prism", 0, the correction of every leg), even where the status is "untestable".
    """
    start, end, legs = traverse.start, traverse.end, traverse.legs
    if end is None or traverse.misclosure is None:
        return "untestable", []
    if not (traverse.ties or traverse.is_loop):
        size = _constant_untied(traverse) if prism and legs[1:] else 0
        return "untestable", [("prism", 0, size)] if 0 < abs(size) <= prism else []
    if traverse.back is None and traverse.fore is not None:
        angles = [-a % FULL for a in reversed(traverse.angles)]
        mirror = Traverse(end, angles, list(reversed(legs)), start, traverse.fore)
        status, found = find_blunder(mirror, sigma_angle, sigma_distance, ppm, control, prism)
        last = len(legs) - 1
        return status, [
            (kind, 0 if kind == "prism" else last - i, -v if kind == "angle" else v)
            for kind, i, v in found
        ]

    accuracy = sigma_angle, sigma_distance, ppm, control
    errors, e, n = _sums(traverse, accuracy, traverse.angular or 0)
    angular = 0.0
    if traverse.angular is not None:
        # Spreading the angular misclosure moves the pivot to the stations' centroid.
        count, e, n = errors.stations[:3]
        e, n = e // count, n // count
        angular = (traverse.angular / max(sigma_angle, 1)) ** 2 / count
    matrix = errors.about(e, n)
    total = angular + _chi_square(matrix, *traverse.misclosure)
    if total < _NOISE:
        return "clean", []
    best: list[Trial] = []
    for extra, trials in (
        (0.0, _angles(traverse, accuracy, end[0] - start[0], end[1] - start[1])),
        (angular, _legs(traverse, accuracy, matrix)),
    ):
        for left, kind, index, correction in trials:
            if len(best) < MAX_CANDIDATES or left + extra < best[-1][0]:
                best.append((left + extra, kind, index, correction))
                best = sorted(best)[:MAX_CANDIDATES]
    if prism and legs[1:]:
        left, size = _constant(traverse, matrix)
        left += angular
        if abs(size) <= prism and left <= _FITS and not (best and best[0][0] + _MARGIN < left):
            rivals = [trial[1:] for trial in best if trial[0] < left + _MARGIN]
            found = [("prism", 0, size)] + rivals[: MAX_CANDIDATES - 1]
            return "unclear" if rivals else "found", found
    if not best or best[0][0] > max(_FITS, total * 0.01):
        return "unclear", []
    least = best[0][0]
    limit = least + _MARGIN if least <= _FITS else least * 4.0
    found = [trial[1:] for trial in best if trial[0] < limit]
    return "found" if least <= _FITS and len(found) == 1 else "unclear", found
