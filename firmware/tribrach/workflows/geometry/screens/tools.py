"""The Geometry menu, and the table of its tools."""

from tribrach.core.units import MAX_COORDINATE
from tribrach.ui.menu import Item, Menu
from tribrach.workflows.geometry.screens.inputs import (
    Bearing,
    Chainage,
    Choice,
    Corners,
    Input,
    Known,
    Length,
    Measured,
    OwnShot,
    Readings,
    Scale,
    Target,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Tool:
    """`route` leads to a function in the rules, which takes an Answer and each input's value."""

    def __init__(self, title: str, route: str, *inputs: Input) -> None:
        self.title, self.route, self.inputs = title, route, inputs

    @property
    def solve(self) -> "Callable[..., None]":
        module, _, name = self.route.partition(".")
        rules = __import__("tribrach.workflows.geometry.rules." + module, None, None, ("",))
        return getattr(rules, name)


def _distance(label: str, optional: bool = False) -> Length:
    return Length(label, optional, positive=True)


def _offset(label: str) -> Length:
    return Length(label, initial=0)


def _axis(name: str, near: str, far: str) -> tuple[Input, ...]:
    """Of a paper plan."""
    line = Length(name + " line", on_ground=False, limit=MAX_COORDINATE)
    return (
        line,
        Choice("That is", near, far),
        Readings(name + " offsets"),
        Readings(name + " sides"),
    )


_LINE = Known("Line from"), Known("Line to")
_DESIGN = Known("Design", optional=True)

TOOLS = (
    Tool("Inverse", "plan.inverse", Known("From"), Known("To")),
    Tool("Bearing, distance", "plan.polar",
         Known("From"), Bearing("Bearing"), _distance("Distance")),
    Tool("Line-line", "plan.line_line",
         Known("A from"), Known("A to"), Known("B from"), Known("B to")),
    Tool("Line-circle", "plan.line_circle", *_LINE, Known("Centre"), _distance("Radius")),
    Tool("Circle-circle", "plan.circle_circle",
         Known("Centre A"), _distance("Radius A"), Known("Centre B"), _distance("Radius B")),
    Tool("Chainage, offset", "plan.orthogonal",
         *_LINE, _distance("Length", optional=True), Chainage("Chainage"),
         _offset("To right")),
    Tool("Foot of a point", "plan.foot", *_LINE, Known("Point")),
    Tool("Tie distance", "indirect.tie", Measured("From"), Measured("To")),
    Tool("Area", "plan.area", Corners("Corners")),
    Tool("Intersect sights", "forward.sights", Target("Target"), _DESIGN),
    Tool("Intersect bearings", "forward.bearings",
         Known("From A"), Bearing("Brg A"), Known("From B"), Bearing("Brg B"), _DESIGN),
    Tool("Remote height", "indirect.remote", Measured("Prism"),
         OwnShot("Remote point", "top", "Aim at it, plumb over the prism. Angles are enough.")),
    Tool("Hidden by offsets", "indirect.hidden",
         Measured("Prism"), _offset("To right"), _offset("Beyond"), _offset("Up")),
    Tool("Hidden by rod", "indirect.rod", _distance("Spacing"), _distance("To tip"),
         OwnShot("Outer prism", "far", "Measure the prism further from the tip."),
         OwnShot("Inner prism", "near", "Measure the prism nearer to the tip.")),
    Tool("Paper plan", "paper.plan",
         Scale("Scale 1 to"), Length("Square", positive=True, on_ground=False),
         Choice("Read in", "ground", "paper mm"),
         *_axis("E", "west", "east"), *_axis("N", "south", "north")),
)  # fmt: skip


def find(title: str) -> Tool:
    return [tool for tool in TOOLS if tool.title == title][0]


class Geometry(Menu):
    title = "Geometry"

    def items(self) -> list[Item]:
        go = self.shell.go
        items = [Item(tool.title, go, "geometry.form.Form", tool.title) for tool in TOOLS]
        return items + [Item("Site grid", go, "calibration.SiteGrid")]
