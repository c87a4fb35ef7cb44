"""The readings to a design point, and the moves that take a pole to it.

excess is grid length over ground length, less one, as reduction.scale_excess gives it.
"""

from tribrach.core import FULL, divide
from tribrach.core.geometry import components, direction, inverse, resolve
from tribrach.core.reduction import curvature, to_ground

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.core.cogo import Position


def setting_out(
    station: "Position", orientation: int, target: "Position", excess: float = 0.0
) -> tuple[int, int]:
    """(circle reading, ground distance) to a target. orientation is bearing less reading."""
    bearing, distance = inverse(station, target)
    return (bearing - orientation) % FULL, to_ground(distance, excess)


def zenith_to(distance: int, rise: int) -> int:
    """Face I zenith angle to a prism at that ground distance and height over the axis."""
    return direction(distance, rise - curvature(distance))


def moves_facing(
    pole: "Position", target: "Position", bearing: int, excess: float = 0.0
) -> tuple[int, int]:
    """(right, forward) from the pole to the target, for someone who faces that bearing."""
    ahead, right = resolve(pole, components(bearing, 1 << 28), target)
    return to_ground(divide(right, 1 << 28), excess), to_ground(divide(ahead, 1 << 28), excess)


def moves(
    station: "Position",
    pole: "Position",
    target: "Position",
    from_pole: bool = False,
    excess: float = 0.0,
) -> tuple[int, int]:
    """(right, out) from the pole to the target. Out is away from the instrument.

    Right is the observer's, or with from_pole that of someone at the pole who faces the instrument.
    """
    bearing = inverse(station, target if pole == station else pole)[0]
    right, out = moves_facing(pole, target, bearing, excess)
    return -right if from_pole else right, out
