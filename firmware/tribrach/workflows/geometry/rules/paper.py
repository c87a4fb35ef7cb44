"""A point scaled from a paper plan, with how well it is known."""

from tribrach.core import SurveyError, paper
from tribrach.core.geometry import length
from tribrach.core.units import parse_decimal, parse_length
from tribrach.job.checks import WARN, Check
from tribrach.workflows.geometry.rules.answer import GRADE, Answer, Row

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def plan(answer: Answer, scale: int, side: int, in_mm: int, *axes: "Any") -> None:
    """axes is, for east and then north: the grid line, whether it is the far one, and the offset
    and side readings as typed."""
    at, sigmas = [], []
    rows = []
    unit = answer.job.settings["length"]
    for name, (line, far, offsets, sides) in (("East", axes[:4]), ("North", axes[4:])):
        offsets, sides = [
            [
                paper.to_ground(parse_decimal(t, 1000), scale) if in_mm else parse_length(t, unit)
                for t in texts
            ]
            for texts in (offsets, sides)
        ]
        try:
            value, sigma, warnings = paper.scaled(line, side, offsets, sides, scale, bool(far))
        except SurveyError as error:
            raise SurveyError("%s: %s" % (name, error))
        for text in warnings:
            if text.endswith("disagree"):
                which = int(text[:4] == "side")
                readings = (offsets, sides)[which]
                limit = round(paper.OUTLIER * paper.reading_errors(2, scale)[which])
                title = "%s %ss differ" % (name, text.split()[0])
                off = max(readings) - min(readings)
                answer.checks.append(Check(WARN, title, "Read them again.", off, limit))
            else:
                answer.checks.append(Check(WARN, name + "ing", text + "."))
        at.append(value)
        sigmas.append(sigma)
        rows.append(Row(name + " shrunk", paper.shrinkage(side, sides), GRADE))
    answer.sigma = length(*sigmas)
    answer.add((at[0], at[1]), Row("Known to", answer.sigma), *rows)
