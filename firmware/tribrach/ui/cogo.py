"""The Geometry menu, and the table of its tools."""

from tribrach.ui.screen import Menu
from tribrach.ui.shell import unload

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.ui.screen import Item

# One tool a line: title, its function in survey/geometry_*.py, and that function's arguments.
# Each of those is a letter and a label; the letter is in lower case if it may stay empty.
#   P point    M point that can be measured now    T id to sight    X shot for the role after ":"
#   A bearing  D distance over 0   L length   Z length, 0 at first   E coordinate   N whole number
#   W one of the words after ":"   C list of corners   R list of readings
_TOOLS = """\
Inverse|plan.inverse|PFrom|PTo
Bearing, distance|plan.polar|PFrom|ABearing|DGround
Line-line|plan.line_line|PLine 1 from|PLine 1 to|PLine 2 from|PLine 2 to
Line-circle|plan.line_circle|PLine from|PLine to|PCentre|DGround radius
Circle-circle|plan.circle_circle|PCentre A|DGround from A|PCentre B|DGround from B
Chainage, offset|plan.orthogonal|PLine from|PLine to|dTaped length|LGround along|ZGround right
Foot of a point|plan.foot|PLine from|PLine to|PPoint
Tie distance|indirect.tie|MFrom|MTo
Area|plan.area|CCorners
Intersect sights|forward.sights|TTarget|pDesign point
Intersect bearings|forward.bearings|PStation A|AFrom A|PStation B|AFrom B|pDesign point
Remote height|indirect.remote|MPrism below|XRemote point:top
Hidden by offsets|indirect.hidden|MPrism|ZGround right|ZGround beyond|ZUp
Hidden by rod|indirect.rod|DPrism spacing|DPrism to tip|XOuter prism:far|XInner prism:near
Paper plan|paper.plan|NScale 1 to|DGrid square|WRead in:ground:paper mm\
|EE line|WThat is:west:east|RE offsets|RE sides|EN line|WThat is:south:north|RN offsets|RN sides"""


def tool(function: str) -> list[str]:
    """[title, function, field, ...]"""
    return [row for row in _TOOLS.split("\n") if "|%s|" % function in row][0].split("|")


class Geometry(Menu):
    title = "Geometry"

    def items(self) -> "list[Item]":
        unload(("ui.cogo",))  # the last tool's code
        go = self.shell.go
        rows = [row.split("|")[:2] for row in _TOOLS.split("\n")]
        items: "list[Any]" = [(t, "", lambda f=f: go("cogo_form.Form", [f])) for t, f in rows]
        return items + [("Site grid", "", lambda: go("site_grid.SiteGrid"))]
