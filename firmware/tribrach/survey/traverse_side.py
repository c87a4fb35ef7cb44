"""What is special about a side shot from a traverse station."""

from tribrach.core.geometry import signed
from tribrach.survey.checks import WARN, notice
from tribrach.survey.shots import GROSS_ANGLE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Check
    from tribrach.survey.job import Job


def review(job: "Job", checks: "list[Check]", sighting: "list[Any]") -> bool:
    """True if the traverse has no bearing, so that coordinates come with its acceptance."""
    state = job.work["traverse"]
    if state["setup"] != sighting[0]:
        return False
    # The leg's length in another direction: the backsight from the next station.
    for shot in state["shots"][1][:1]:
        if (
            shot[4]
            and abs(sighting[4] - shot[4]) <= job.settings["tol_distance"]
            and abs(signed(sighting[2] - shot[2])) > GROSS_ANGLE
        ):
            advice = "This is as long as the leg. If you moved, undo it and press 5."
            checks.append(notice(WARN, "At the next station?", advice))
    return state["back"] is None
