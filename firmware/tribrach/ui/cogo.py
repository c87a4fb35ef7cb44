"""The Geometry menu, and the table of its tools."""

from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.ui.screen import Item

# One tool a line: title, its function in survey/geometry_*.py, and that function's arguments.
# Each of those is a letter and a label; the letter is in lower case if it may stay empty.
#   P point    M point that can be measured now    T id to sight    X shot for the role after ":"
#   A bearing  D distance over 0   L length   Z length, 0 at first   E coordinate   N whole number
#   G grid distance   W one of the words after ":"   C list of corners   R list of readings
_TOOLS = """\
Inverse|plan.inverse|PFrom|PTo
Bearing, distance|plan.polar|PFrom|ABearing|DDistance
Line-line|plan.line_line|PA from|PA to|PB from|PB to
Line-circle|plan.line_circle|PLine from|PLine to|PCentre|DRadius
Circle-circle|plan.circle_circle|PCentre A|DRadius A|PCentre B|DRadius B
Chainage, offset|plan.orthogonal|PLine from|PLine to|dLength|LChainage|ZTo right
Foot of a point|plan.foot|PLine from|PLine to|PPoint
Tie distance|indirect.tie|MFrom|MTo
Area|plan.area|CCorners
Intersect sights|forward.sights|TTarget|pDesign
Intersect bearings|forward.bearings|PFrom A|ABrg A|PFrom B|ABrg B|pDesign
Remote height|indirect.remote|MPrism|XRemote point:top
Hidden by offsets|indirect.hidden|MPrism|ZTo right|ZBeyond|ZUp
Hidden by rod|indirect.rod|DSpacing|DTo tip|XOuter prism:far|XInner prism:near
Paper plan|paper.plan|NScale 1 to|GSquare|WRead in:ground:paper mm\
|EE line|WThat is:west:east|RE offsets|RE sides|EN line|WThat is:south:north|RN offsets|RN sides"""


def tool(function: str) -> list[str]:
    """[title, function, field, ...]"""
    return [row for row in _TOOLS.split("\n") if "|%s|" % function in row][0].split("|")


class Geometry(Menu):
    title = "Geometry"
    sleeps = True

    def items(self) -> "list[Item]":
        go = self.shell.go
        rows = [row.split("|")[:2] for row in _TOOLS.split("\n")]
        items: "list[Any]" = [(t, "", lambda f=f: go("cogo_form.Form", [f])) for t, f in rows]
        return items + [("Site grid", "", lambda: go("site_grid.SiteGrid"))]
