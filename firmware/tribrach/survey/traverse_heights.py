"""Correcting the target heights of a traverse station that was measured earlier."""

from tribrach.core import SurveyError
from tribrach.core.geometry import signed
from tribrach.core.reduction import face_one
from tribrach.core.units import exact_length
from tribrach.store.journal import unpack_line
from tribrach.survey.book import named
from tribrach.survey.shots import GROSS_ANGLE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.book import FieldBook


def set_target_height(book: "FieldBook", standing: "list[Any]", side: int, ht: int) -> None:
    """For all of a standing's shots to its backsight (side 0) or its foresight (1)."""
    refs, setup, wanted = [], "%x" % standing[0], standing[2 + side]
    for ref, fields in book.journal.entries(standing[0]):
        entry = named(fields)
        if fields[0] != "L" or not entry["role"].startswith("traverse"):
            continue
        if entry["setup"] != setup:
            continue
        shot = book.job.read(unpack_line(entry["line"]))
        if shot.hz is not None and wanted is not None:
            hz = face_one(shot.hz, shot.zenith or 0)[0]
            if abs(signed(hz - wanted)) < GROSS_ANGLE:
                refs.append(ref)
    if not refs:
        raise SurveyError("that target was not measured")
    book.amend(refs, "ht", exact_length(ht))
