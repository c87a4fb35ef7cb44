"""Checks the whole journal in idle moments. Opening a job reads only its end."""

from tribrach.store.journal import DAMAGED, REPAIRED
from tribrach.survey.checks import WARN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.app import Controller

_STEP = 800  # bytes, so that a key or a shot waits for one read only


def step(controller: "Controller", start: int, damaged: int) -> tuple[int, int] | None:
    """Where to go on and the count of damaged entries so far; None at the journal's end."""
    entries: "Any" = controller.book.journal.entries(start)
    for ref, fields in entries:
        if ref > start + _STEP:
            entries.close()
            return ref, damaged
        damaged += fields[0] in (DAMAGED, REPAIRED)
    if damaged > controller.book.job.damaged:
        tell(controller, damaged)
    return None


def tell(controller: "Controller", damaged: int) -> None:
    advice = "Entries hit: %d. Sync the job and read the report." % damaged
    controller.tell(WARN, "Journal damaged", advice)
