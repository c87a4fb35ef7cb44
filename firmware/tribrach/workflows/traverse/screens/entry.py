"""Writing an entry for the traverse in hand."""

from tribrach.core import SurveyError
from tribrach.job.checks import Check
from tribrach.ui.shell import Shell
from tribrach.workflows.traverse.rules.state import in_hand


def act(shell: Shell, action: str, *arguments: str) -> list[Check]:
    """Returns its checks. A refusal is raised."""
    outcome = shell.book.act("traverse", action, str(in_hand(shell.book.job).number), *arguments)
    if outcome.kind == "refused":
        raise SurveyError(outcome.checks[0].advice)
    return outcome.checks
