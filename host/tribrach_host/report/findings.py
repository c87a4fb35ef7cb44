"""Every check that was not passed, every one that was overridden, and all damage."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from tribrach.job.checks import FAIL
from tribrach.job.state import pack
from tribrach.store.entry import DAMAGED, REPAIRED
from tribrach_host import results
from tribrach_host.events import Event
from tribrach_host.record import Record
from tribrach_host.report.parts import (
    BAD,
    GOOD,
    WARNING,
    Block,
    Cell,
    Mark,
    Section,
    Table,
    count,
    worst,
)
from tribrach_host.report.units import when

if TYPE_CHECKING:
    from tribrach.job.checks import Check, Settings

CHECK, OVERRIDE, DAMAGE = "Failed checks and warnings", "Overrides", "Damaged lines and entries"
_DECISIONS = {"accept": "accepted", "adjust": "accepted", "store": "stored", "override": "accepted"}


_ACCEPTS = "accept", "override"


@dataclass
class Finding:
    event: Event
    group: str
    grade: Mark
    title: str
    text: str
    point: str | None = None  # its id now


def grade(check: "Check") -> Mark:
    if check.level == FAIL:
        return Mark("Failed", BAD)
    return Mark("Warning", WARNING) if check.limit is None else Mark("Over limit", BAD)


def marks(checks: "list[Check]", settings: "Settings") -> list[Mark]:
    """As the notes under a table."""
    return [Mark(results.describe(check, settings), grade(check).state) for check in checks]


def _of_entry(record: Record, event: Event, trial: bool) -> list[Finding]:
    outcome, entry = event.outcome, event.entry
    if not outcome:
        return []
    action, group = entry.get("action", ""), CHECK
    id = outcome.id and record.current_id(outcome.id, event.ref)
    subject, after = id, ""
    if entry["tag"] in (DAMAGED, REPAIRED) or outcome.kind == "damaged":
        group = DAMAGE
        after = f" As journalled: {entry['line'][:200]}" if "line" in entry else ""
    elif any(check.title.startswith("Damaged record") for check in outcome.checks):
        group = DAMAGE
    elif (action, entry.get("0")) == ("end", "accept") or (
        (action, entry.get("1")) == ("adjust", "1") and not outcome.checks
    ):
        text = f"{id or 'A level line'} was accepted against a failed check."
        decision = [Finding(event, OVERRIDE, Mark("Accepted", WARNING), text, text)]
        return decision + [_finding(record, event, CHECK, check, id) for check in outcome.checks]
    elif action == "override" and not outcome.checks and event.setup:
        text = f"Station {event.setup.station or ''}: a doubt on the setup was overruled."
        return [Finding(event, OVERRIDE, Mark("Accepted", WARNING), text, text)]
    elif action in _DECISIONS and outcome.kind != "refused":
        group = OVERRIDE
        if action in _ACCEPTS and event.setup:
            id, subject = None, f"Station {event.setup.station or ''}".strip()
        subject = f"{subject} ({_DECISIONS[action]} all the same)"
    elif trial:
        id, subject = None, f"Trial shot for {id}"
    found = [
        _finding(record, event, group, check, subject) for check in results.own_checks(outcome)
    ]
    for finding in found:
        finding.point, finding.text = id, finding.text + after
    return found


def _finding(
    record: Record, event: Event, group: str, check: "Check", subject: str | None
) -> Finding:
    text = results.describe(check, record.job.settings, subject)
    return Finding(event, group, grade(check), check.title, text)


def findings(record: Record) -> list[Finding]:
    """In the order of the journal. A setup's check that was overridden is listed only as that."""
    trials = record.discarded_trials()
    found = [f for event in record.events for f in _of_entry(record, event, event.ref in trials)]
    overridden = {
        (event.setup.ref, *pack(check))
        for event in record.events
        if event.entry.get("action") in _ACCEPTS and event.setup and event.outcome
        for check in event.outcome.checks
    }
    for event, setup in record.setups():
        name = f"Station {setup.station or ''}".strip()
        found += [
            _finding(record, event, CHECK, check, name)
            for check in record.review(setup)
            if (setup.ref, *pack(check)) not in overridden
        ]
    return sorted(found, key=lambda finding: finding.event.line)


def listed(found: list[Finding], of_log: bool) -> Section:
    blocks, numbers, source = [], [], "log" if of_log else "job's journal"
    for group, noun in ((CHECK, "warning"), (OVERRIDE, "override"), (DAMAGE, "damaged line")):
        rows: list[list[Cell]] = [
            [str(f.event.line or ""), when(f.event), f.grade, f.text]
            for f in found
            if f.group == group
        ]
        numbers.append(count(len(rows), noun))
        if rows:
            blocks.append(
                Block(group, tables=[Table(["Line|", "Time, UTC", "Grade", "Finding"], rows)])
            )
    state = worst([GOOD] + [finding.grade.state for finding in found])
    result = Mark({GOOD: "None", WARNING: "Warnings", BAD: "Not met"}[state], state)
    legend = (
        f"Line is the line of the {source}."
        " An override is a check that stands against"
        " something that the surveyor accepted or stored; a later correction can raise one too."
        if found
        else "No check raised a warning, nothing was overridden, and nothing is damaged."
    )
    return Section("warnings", "Warnings and overrides", ", ".join(numbers), result, legend, blocks)
