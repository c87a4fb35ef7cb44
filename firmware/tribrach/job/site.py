"""The pairs of points that tie a site grid to the national grid."""

from tribrach.job.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Settings


class Pair(State):
    """One mark in both grids, each by its id and its ref.

    The coordinates are looked up for each fit, so a corrected or adjusted point changes the fit.
    """

    FIELDS = "national", "national_ref", "site", "site_ref"

    def __init__(self, national: str, national_ref: int, site: str, site_ref: int) -> None:
        self.national, self.national_ref = national, national_ref
        self.site, self.site_ref = site, site_ref


class Site(State):
    FIELDS = "pairs", "for_fixes", "has_fixes", "zone_queried", "disputed"
    SHAPES = {"pairs": [Pair]}

    def __init__(self) -> None:
        self.pairs: list[Pair] = []  # replace the list, never change it
        self.for_fixes = False  # a pair was made to bring fixes into the site grid
        self.has_fixes = False
        self.zone_queried = False  # the crew has been told of a fix outside the grid's zone
        self.disputed = False  # a pair was dropped from a misfit, and too few are left to show why

    def applies(self, settings: "Settings") -> bool:
        """Whether fixes are taken to the site grid."""
        use = settings["gnss_site"]
        return bool(self.pairs) and (use == "on" or (use == "auto" and self.for_fixes))

    def defines(self, ref: int) -> bool:
        """Whether the point is the national side of a pair. That stays where it is."""
        return ref in [pair.national_ref for pair in self.pairs]
