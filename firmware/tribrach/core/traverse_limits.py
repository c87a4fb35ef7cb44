"""What a traverse may misclose by, and the verdict.

Limits are a dictionary keyed by the names in CHECKS, which are also the misclosures' names in a
Traverse. It holds only the checks that this traverse allows.
"""

from math import sqrt

from tribrach.core import MGON, MM, M, SurveyError
from tribrach.core.forecast_traverse import allowed_misclosure

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.core.traverse import Traverse

CHECKS = ("angular", "along", "across", "linear", "height")


def _checked(traverse: "Traverse", **limits: float) -> dict[str, int]:
    return {k: round(v) for k, v in limits.items() if getattr(traverse, k) is not None}


def baden_wuerttemberg(traverse: "Traverse", grade: int = 2) -> dict[str, int]:
    """Class 1 or 2 (Joeckel). A loop has no chord, so along and across join into one limit."""
    if grade not in (1, 2):
        raise SurveyError("the class is 1 or 2")
    share = 1.0 if grade == 2 else 2.0 / 3.0
    legs, n = len(traverse.legs), len(traverse.angles)
    angular = share * MGON * sqrt((600.0 * M / traverse.total * (n - 1)) ** 2 * n + 100.0)
    along = share * MM * sqrt(900 * legs + 3600)
    across = share * MM * sqrt(9 * (legs + 1) ** 3 + (0.05 * traverse.chord / M) ** 2 + 3600)
    if traverse.is_loop:
        return _checked(traverse, angular=angular, linear=sqrt(along * along + across * across))
    return _checked(traverse, angular=angular, along=along, across=across)


def salonen(traverse: "Traverse", point_error: int, sigma_angle: int) -> dict[str, int]:
    """The linear limit for a wanted mean point error; the angles get three sigmas of their sum."""
    angular = 3.0 * sigma_angle * sqrt(len(traverse.angles))
    return _checked(traverse, angular=angular, linear=allowed_misclosure(point_error))


def custom(traverse: "Traverse", a: int, b: int, ratio: int) -> dict[str, int]:
    """a + b·√n for n angles, and 1:ratio of the length."""
    if ratio <= 0:
        raise SurveyError("the ratio must be above zero")
    angular = a + b * sqrt(len(traverse.angles))
    return _checked(traverse, angular=angular, linear=traverse.total // ratio)


def height(traverse: "Traverse", a: int, b: int) -> dict[str, int]:
    """a + b·√km, to be merged into any of the others with update()."""
    return _checked(traverse, height=a + b * sqrt(traverse.total / (1000 * M)))


def exceeded(traverse: "Traverse", limits: dict[str, int]) -> list[str]:
    """The names of the misclosures beyond their limits."""
    return [k for k in CHECKS if k in limits and abs(getattr(traverse, k)) > limits[k]]


def verdict(traverse: "Traverse", limits: dict[str, int]) -> str:
    """One of "pass", "fail", and "open" when there is nothing to judge."""
    if not limits:
        return "open"
    return "fail" if exceeded(traverse, limits) else "pass"
