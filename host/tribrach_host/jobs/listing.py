"""The entries that `job correct --line` can make a point of, restore or undo."""

from typing import Any

from tribrach.core.units import parse_length
from tribrach.job.changes import RUN, targets
from tribrach.job.entries import RAW, workflow_of
from tribrach.job.repairs import reading_of
from tribrach.workflows.stakeout.rules.state import CHECK
from tribrach_host.events import Event
from tribrach_host.formats.figures import figure
from tribrach_host.record import Record

Rows = list[dict[str, Any]]
_LENGTHS = "e", "n", "h", "hi", "ht", "mean_height"


def id_of(record: Record, event: Event) -> str:
    return event.entry.get("id") or reading_of(record.book, event.entry).id or ""


def only_logged(record: Record) -> Rows:
    """Shots that made no point."""
    trials = record.discarded_trials()
    return [
        {"line": event.line, "kind": "trial" if event.ref in trials else "logged"}
        | {"id": id_of(record, event)}
        for event in record.events
        if event.outcome and (event.ref in trials or event.entry.get("role") == RAW)
    ]


def _kind(event: Event) -> str:
    entry = event.entry
    step = f"{workflow_of(entry)} {entry.get('action', 'shot')}".strip()
    step = "check" if entry.get("role") == CHECK else step
    return {"P": "point", "S": "setup"}.get(entry["tag"], step)


def withdrawn(record: Record) -> Rows:
    return [
        {"line": event.line, "kind": _kind(event), "id": id_of(record, event)}
        for event in record.events
        if event.entry.get("void")
    ]


def is_correction(event: Event) -> bool:
    entry = event.entry
    return entry["tag"] == "R" or (entry["tag"] == "A" and entry["key"] != "undo")


def corrections(record: Record, unit: str) -> Rows:
    rows: Rows = []
    for event in filter(is_correction, record.events):
        entry = event.entry
        key, value = entry.get("key", "rename"), entry.get("value", entry.get("id"))
        of = entry.get("old", "the job")
        refs = targets(entry) if "refs" in entry else []
        if lines := [record.at[ref].line for ref in refs if ref and ref in record.at]:
            of = "line " + (" to " if key.startswith(RUN) else ", ").join(map(str, lines))
        if unit != "m" and value and key.removeprefix(RUN) in _LENGTHS:
            value = figure(parse_length(value), unit)
        if key == "void":
            key, value = "withdraw" if value else "restore", ""
        undone = "undone" if entry.get("undone") else ""
        rows.append({"line": event.line, "of": of, "what": key, "value": value, "state": undone})
    return rows
