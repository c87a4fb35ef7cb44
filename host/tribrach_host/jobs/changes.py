"""Corrections from the command line, and what they do to the job's points."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from tribrach.core import SurveyError, divide
from tribrach.core.units import exact_length
from tribrach.instruments.reading import FIX, SHOT
from tribrach.job import corrections, repairs
from tribrach.job.checks import Unchanged
from tribrach.job.point import checked, following
from tribrach_host import results
from tribrach_host.errors import FileError, UserError
from tribrach_host.events import Event
from tribrach_host.jobs import listing
from tribrach_host.record import Record

Triple = tuple[int | None, int | None, int | None]


@dataclass(frozen=True)
class Correction:
    """None leaves a value as it is. A backsight is a line and an id."""

    ht: int | None = None
    hi: int | None = None
    id: str | None = None
    code: str | None = None
    prism: int | None = None
    ppm: str | None = None
    at: Triple = (None, None, None)
    to_line: int | None = None
    station: str | None = None
    insert_setup: str | None = None
    backsights: tuple[tuple[int, str], ...] = ()
    make_point: str | None = None
    withdraw: bool = False
    restore: bool = False
    undo: bool = False
    recompute: bool = False


@dataclass(frozen=True)
class Move:
    id: str
    before: Triple | None  # None while it has no coordinates
    after: Triple | None

    @property
    def shift(self) -> Triple:
        pairs = zip(self.before or (None,) * 3, self.after or (None,) * 3, strict=True)
        e, n, h = (None if a is None or b is None else b - a for a, b in pairs)
        return e, n, h


def positions(record: Record) -> dict[str, Triple]:
    return {p.id: (p.e, p.n, p.h) for p in results.points(record.book.job)}


def moves(before: dict[str, Triple], after: dict[str, Triple]) -> list[Move]:
    found = (Move(id, before.get(id), after.get(id)) for id in before | after)
    return [move for move in found if move.before != move.after]


def _make(record: Record, correction: Callable[..., None], *arguments: Any) -> None:
    """One that changes nothing is not written, and does not keep the others from being made."""
    with suppress(Unchanged):
        correction(record.book, *arguments)


def _set_instrument_height(record: Record, opening: Event, hi: int) -> None:
    book, found = record.book, []
    if opening.setup and opening.setup.hi == hi:
        return
    book.watch = lambda ref, *_: found.append(book.job.setup) if ref == opening.ref else None
    book.amend([opening.ref], "hi", exact_length(hi))
    book.watch = None
    if not (found and found[-1] and found[-1].hi == hi):
        raise FileError(record.path, opening.line, "this setup has no station record to correct")


def _only(events: list[Event], none: str, several: str) -> Event:
    if not events:
        raise UserError(none)
    if len(events) > 1:
        lines = ", ".join(str(event.line) for event in events)
        raise UserError(f"{several} in lines {lines}; choose one with --line")
    return events[0]


def _restore_point(record: Record, id: str) -> None:
    gone = [e for e in record.events if e.entry.get("void") and listing.id_of(record, e) == id]
    together = {event.entry["void"]: event for event in reversed(gone)}
    if gone or not record.job.points.get(id):
        event = _only([*together.values()], f"no {id} is withdrawn", f"{id} was withdrawn")
        repairs.restore(record.book, event.ref)


def correct_point(record: Record, id: str, wanted: Correction) -> None:
    book = record.book
    if wanted.hi is not None or wanted.station is not None:
        openings = [event for event, setup in record.setups() if setup.station == id]
        opening = _only(openings, f"there is no setup on {id}", f"{id} has setups")
        _correct_setup(record, opening, wanted)
    if wanted.ht is not None:
        if not corrections.find(book, id).sightings:
            shots = ", ".join(str(seen.line) for seen in record.observations() if seen.target == id)
            if shots:
                raise UserError(f"{id} was sighted in line {shots}; choose a shot with --line")
        _make(record, corrections.set_target_height, id, wanted.ht)
    if wanted.at != (None, None, None):
        point = corrections.find(book, id)
        pairs = zip(wanted.at, (point.e, point.n, point.h), strict=True)
        at = [old if new is None else new for new, old in pairs]
        if (at[0] is None) != (at[1] is None):
            raise UserError(f"{id} has no position yet; give both --east and --north")
        _make(record, corrections.set_coordinates, id, at)
    if wanted.code is not None:
        _make(record, corrections.set_code, id, wanted.code)
    if wanted.id is not None:
        _make(record, corrections.rename, id, wanted.id)
    if wanted.withdraw:
        corrections.withdraw(book, id)
    if wanted.restore:
        _restore_point(record, id)


def _correct_setup(record: Record, opening: Event, wanted: Correction) -> None:
    if wanted.station is not None:
        _make(record, repairs.set_station, opening.ref, wanted.station)
    if wanted.hi is not None:
        _set_instrument_height(record, opening, wanted.hi)


def _event(record: Record, line: int, live: bool = True) -> Event:
    event = next((event for event in reversed(record.events) if event.line == line), None)
    if not event or (live and not event.outcome):
        raise FileError(record.path, line, "there is no entry here, or it is withdrawn")
    return event


def _correct_shots(record: Record, event: Event, wanted: Correction) -> None:
    """One shot, or a run of them."""
    prism = None if wanted.prism is None else repairs.prism_field(divide(wanted.prism, 10))
    fields = {
        "ht": None if wanted.ht is None else exact_length(wanted.ht),
        "code": None if wanted.code is None else checked(wanted.code, "code"),
        "prism": prism,
        "ppm": None if wanted.ppm is None else repairs.ppm_field(wanted.ppm),
        "id": None if wanted.id is None else checked(wanted.id),
    }
    last = event if wanted.to_line is None else _event(record, wanted.to_line, False)
    for key, text in fields.items():
        if text is None:
            continue
        if last is event and repairs.reading_of(record.book, event.entry).kind not in (SHOT, FIX):
            raise SurveyError("this entry is not a shot")
        if key == "id":
            _make(record, corrections.set_id, event.ref, text)
        elif last is event and key not in ("prism", "ppm"):
            _make(record, corrections.change, [event.ref], key, text)
        else:
            _make(record, repairs.set_run, event.ref, last.ref, key, text)


def _correct_entry(record: Record, event: Event, wanted: Correction) -> None:
    book = record.book
    sights = [(_event(record, line).ref, id) for line, id in wanted.backsights]
    if wanted.insert_setup is not None:
        setup = event.ref, wanted.insert_setup, wanted.hi
        _make(record, repairs.insert_setup, *setup, *sights.pop(0))
    elif wanted.hi is not None or wanted.station is not None:
        if not any(opening is event for opening, _ in record.setups()):
            raise SurveyError("no setup begins here; see 'tribrach job show'")
        _correct_setup(record, event, wanted)
    for ref, id in sights:
        _make(record, repairs.make_sight, ref, id)
    if wanted.make_point is not None:
        _make_points(record, event, wanted)
    _correct_shots(record, event, wanted)
    if wanted.withdraw:
        if event.entry["tag"] not in "LSPW":
            raise SurveyError("this entry cannot be withdrawn; for a correction, use --undo")
        book.amend([event.ref], "void", "1")
    if wanted.restore:
        _make(record, repairs.restore, event.ref)
    if wanted.undo:
        repairs.undo(book, event.ref)


def _make_points(record: Record, event: Event, wanted: Correction) -> None:
    """Those of a run count on from the id that is given."""
    book, id = record.book, wanted.make_point or ""
    lines = [row["line"] for row in listing.only_logged(record)]
    later = [line for line in lines if event.line < line <= (wanted.to_line or 0)]
    repairs.make_point(book, event.ref, id)
    for line in later:
        id = book.job.free_id(following(id))
        repairs.make_point(book, _event(record, line).ref, id)
    book.recompute()


def correct_line(record: Record, line: int, wanted: Correction) -> None:
    """One entry, or a run of shots from it on, by its line in the journal."""
    event = _event(record, line, not wanted.restore)
    try:
        _correct_entry(record, event, wanted)
    except SurveyError as error:
        raise FileError(record.path, line, str(error)) from error


def correct_job(record: Record, wanted: Correction) -> None:
    """What needs neither a point nor a line."""
    if wanted.recompute and record.lags:
        record.book.declare("follow")
    if wanted.undo:
        made = [e for e in record.events if listing.is_correction(e) and not e.entry.get("undone")]
        made = [event for event in made if event.entry.get("refs") != "0"]  # not a setting
        made += [e for e in record.events if e.outcome and e.is_step("office", "adjust")]
        if not made:
            raise UserError("the job has no correction to undo")
        last = max(made, key=lambda event: event.ref)
        if last.entry["tag"] == "W":
            record.book.amend([last.ref], "void", "1")
        else:
            correct_line(record, last.line, wanted)
    for line, id in wanted.backsights:
        correct_line(record, line, Correction(backsights=((line, id),)))
