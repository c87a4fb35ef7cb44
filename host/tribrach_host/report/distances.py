"""The prism constants and atmospheric corrections of a job's shots, and who applied them."""

from collections import Counter

from tribrach.core import MM
from tribrach.instruments.reading import Reading
from tribrach.job.targets import NAMES, REFLECTORLESS, Additions
from tribrach_host import observed
from tribrach_host.events import Event
from tribrach_host.record import Record
from tribrach_host.report.parts import count


def _constant(event: Event, added: Additions) -> str:
    if right := event.entry.get("prism"):
        return f"{float(right):+.1f} mm, by a correction"
    if added.listed is None:
        missing = added.by_controller and added.target != REFLECTORLESS
        return "no constant was given" if missing else "as the instrument measured"
    if added.differs:
        return f"{added.listed / MM:+.1f} mm, but the instrument applied another"
    by = "controller" if added.constant else "instrument"
    return f"{added.listed / MM:+.1f} mm, applied by the {by}"


def _air(event: Event, added: Additions) -> str:
    if added.air is None:
        missing = event.entry.get("3")
        return "No temperature or pressure was given" if missing else "Left to the instrument"
    text = f"{added.air / 10:+.1f} ppm"
    if event.entry.get("ppm"):
        return f"{text}, by a correction"
    temperature, pressure, _ = event.entry["3"].split()
    share = f"{added.ppm / 10:+.1f} ppm of it " * (added.ppm != added.air)
    return f"{text} for {temperature} °C and {pressure} hPa, {share}applied by the controller"


def _ranged(event: Event) -> Reading | None:
    shot = event.outcome and event.outcome.reading
    return shot if shot and (shot.slope or shot.distance) and not event.log else None


def facts(record: Record) -> list[tuple[str, str]]:
    """None for a job that has left it all to the instrument."""
    shots = [(event, shot) for event in observed.shots(record) if (shot := _ranged(event))]
    if not any("2" in event.entry or "ppm" in event.entry for event, _ in shots):
        return []
    targets, airs = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for event, shot in shots:
        added = Additions(event.entry, shot)
        targets[NAMES.get(added.target, added.target), _constant(event, added)] += 1
        airs["Air", _air(event, added)] += 1
    return [
        (name, f"{text[0].upper()}{text[1:]}: {count(number, 'shot')}")
        for (name, text), number in (*targets.items(), *airs.items())
    ]
