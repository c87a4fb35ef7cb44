"""The top of the page: one verdict, and what to look at first."""

from typing import NamedTuple

from tribrach_host import results
from tribrach_host.formats.notes import listing
from tribrach_host.jobs.summary import tally_text, within_tolerance
from tribrach_host.record import Record
from tribrach_host.report.findings import Finding
from tribrach_host.report.parts import BAD, GOOD, NEUTRAL, STATES, WARNING, Mark, Section, count

_SHOWN = 8


class Item(NamedTuple):
    grade: Mark
    text: str
    where: str
    anchor: str


class Verdict(NamedTuple):
    headline: Mark
    detail: str


def attention(record: Record, found: list[Finding], sections: list[Section]) -> list[Item]:
    """The worst first, and findings of one kind as one item."""
    kinds: dict[tuple[Mark, str], list[Finding]] = {}
    for finding in found:
        kinds.setdefault((finding.grade, finding.title), []).append(finding)
    items = [
        Item(
            Mark(name.capitalize(), STATES[name]),
            f"{count(len(ids), 'point')}: {listing(ids)}.",
            "Coordinates",
            "coordinates",
        )
        for name, ids in record.tally().items()
    ]
    for first, *others in kinds.values():
        where = f"line {first.event.line}" + f", and {len(others):,} more like it" * bool(others)
        items.append(Item(first.grade, first.text, where, "warnings"))
    items += [
        Item(Mark("Note", WARNING), text, section.title, section.id)
        for section in sections
        for text in section.cautions
    ]
    items.sort(key=lambda item: (item.grade.state != BAD, item.grade.text != "Failed"))
    if len(items) > _SHOWN:
        rest = f"{count(len(items) - _SHOWN + 1, 'more item')} in the sections below."
        items[_SHOWN - 1 :] = [Item(Mark("More", NEUTRAL), rest, "warnings", "warnings")]
    return items


def verdict(record: Record, items: list[Item], network_fails: bool) -> Verdict:
    tally = tally_text(record)
    if network_fails or not within_tolerance(record):
        detail = f"{tally} Read the items below before relying on this survey.".strip()
        return Verdict(Mark("A tolerance is not met", BAD), detail)
    if not results.has_measured(record.job):
        return Verdict(Mark("Nothing is measured yet", NEUTRAL), "There is no result to judge.")
    if not results.points(record.job):
        detail = "The shots are stored as read, but no setup is placed and oriented."
        return Verdict(Mark("No point has coordinates", WARNING), detail)
    if items:
        detail = f"{tally} No limit is exceeded, but the items below need a look.".strip()
        return Verdict(Mark("Within tolerance, with warnings", WARNING), detail)
    detail = "Every check on the results in this report is within its limit."
    return Verdict(Mark("Every tolerance is met", GOOD), detail)
