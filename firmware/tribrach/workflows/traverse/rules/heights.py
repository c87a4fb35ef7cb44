"""Correcting the target heights of a traverse station that was measured earlier."""

from tribrach.core import SurveyError
from tribrach.core.geometry import signed
from tribrach.core.reduction import face_one
from tribrach.core.units import exact_length
from tribrach.job.book import FieldBook
from tribrach.job.entries import named, workflow_of
from tribrach.job.sightings import GROSS_ANGLE
from tribrach.workflows.traverse.rules.state import Occupation


def set_target_height(book: FieldBook, occupation: Occupation, side: int, ht: int) -> None:
    """For all of an occupation's shots to its backsight or its foresight."""
    refs, setup, wanted = [], "%x" % occupation.ref, occupation.hz(side)
    for ref, fields in book.journal.entries(occupation.ref):
        book.progress(0)
        entry = named(fields)
        if entry.get("setup") != setup or workflow_of(entry) != "traverse":
            continue
        shot = book.job.read_entry(entry)
        if shot.hz is not None and wanted is not None:
            hz = face_one(shot.hz, shot.zenith or 0)[0]
            if abs(signed(hz - wanted)) < GROSS_ANGLE:
                refs.append(ref)
    if not refs:
        raise SurveyError("that target was not measured")
    book.amend(refs, "ht", exact_length(ht))
