"""What cannot be measured directly: ties, remote heights and hidden points.

excess is grid length over ground length, less one, as reduction.scale_excess gives it.
"""

from tribrach.core import GON, HALF, SurveyError, divide
from tribrach.core.cogo import orthogonal
from tribrach.core.fixed import PI, root, sincos
from tribrach.core.geometry import length
from tribrach.core.reduction import face_one, reduce_slope, to_ground

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.core.cogo import Position

    Spot = tuple[int, int, int]


def tie(
    a: "Position", h_a: int | None, b: "Position", h_b: int | None, excess: float = 0.0
) -> tuple[int, int | None, int | None, int | None]:
    """(horizontal, slope, height of b over a, grade in millionths), on the ground.

    Without both heights only the first is known. A plumb line has no grade.
    """
    distance = to_ground(length(b[0] - a[0], b[1] - a[1]), excess)
    if h_a is None or h_b is None:
        return distance, None, None, None
    rise = h_b - h_a
    grade = divide(rise * 1_000_000, distance) if distance else None
    return distance, length(distance, rise), rise, grade


def remote_height(slope: int, zenith: int, ht: int, remote_zenith: int) -> tuple[int, int]:
    """(height above the prism's mark of a point plumb over or under it, cut).

    cut is the angle between the remote sight and the plumb line, to hold against cogo.WEAK.
    Curvature is the same for both sights, and cancels.
    """
    distance = reduce_slope(slope, zenith)[0]
    rises = []
    for angle in (zenith, remote_zenith):
        angle = face_one(0, angle)[1]
        cut = min(angle, HALF - angle)
        if cut < GON:
            raise SurveyError("the sight is too steep")
        sine, cosine = sincos(angle * PI // HALF)
        rises.append(divide(distance * cosine, sine))
    return rises[1] - rises[0] + ht, cut


def hidden_offset(
    station: "Position",
    prism: "Position",
    h: int | None,
    right: int,
    out: int,
    up: int,
    excess: float = 0.0,
) -> tuple[int, int, int | None]:
    """The point right of, beyond and above a measured one, as seen from the station."""
    ahead = (2 * prism[0] - station[0], 2 * prism[1] - station[1])
    e, n = orthogonal(prism, ahead, out, right, excess=excess)
    return e, n, None if h is None else h + up


def hidden_rod(
    far: "Spot", near: "Spot", spacing: int, tip: int, excess: float = 0.0
) -> "tuple[Spot, int, int]":
    """(the rod's tip, spacing less its measured value, error gain in hundredths).

    far and near are the two prisms' centres, spacing apart; the tip is that far beyond near. The
    gain is how much larger the tip's error across the rod is than a prism's.
    """
    east, north, up = [b - a for a, b in zip(far, near)]
    if spacing <= 0 or tip < 0:
        raise SurveyError("the rod's lengths must be more than 0")
    flat = to_ground(root(east * east + north * north << 32), excess)
    size = root(flat * flat + (up * up << 32))
    if not size:
        raise SurveyError("both prisms are at the same place")
    e, n, h = [p + divide(d * tip << 16, size) for p, d in zip(near, (east, north, up))]
    gain = divide(100 * length(spacing + tip, tip), spacing)
    return (e, n, h), spacing - divide(size, 1 << 16), gain
