"""Corrections from the command line, and what they do to the job's points."""

from dataclasses import dataclass

from tribrach.core.units import exact_length
from tribrach.instruments.reading import SHOT
from tribrach.job import corrections
from tribrach.job.point import checked
from tribrach_host import results
from tribrach_host.errors import FileError, UserError
from tribrach_host.record import Event, Record

Triple = tuple[int | None, int | None, int | None]


@dataclass(frozen=True)
class Correction:
    """None leaves a value as it is."""

    ht: int | None = None
    hi: int | None = None
    id: str | None = None
    code: str | None = None
    at: Triple = (None, None, None)
    withdraw: bool = False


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


def _set_instrument_height(record: Record, opening: Event, hi: int) -> None:
    book, found = record.book, []
    book.watch = lambda ref, *_: found.append(book.job.setup) if ref == opening.ref else None
    book.amend([opening.ref], "hi", exact_length(hi))
    book.watch = None
    if not (found and found[-1] and found[-1].hi == hi):
        raise FileError(record.path, opening.line, "this setup has no station record to correct")


def correct_point(record: Record, id: str, wanted: Correction) -> None:
    book = record.book
    if wanted.hi is not None:
        openings = [event for event, setup in record.setups() if setup.station == id]
        if not openings:
            raise UserError(f"there is no setup on {id}")
        if len(openings) > 1:
            lines = ", ".join(str(event.line) for event in openings)
            raise UserError(f"{id} has setups in lines {lines}; choose one with --line")
        _set_instrument_height(record, openings[0], wanted.hi)
    if wanted.ht is not None:
        if not corrections.find(book, id).sightings:
            shots = ", ".join(str(seen.line) for seen in record.observations() if seen.target == id)
            if shots:
                raise UserError(f"{id} was sighted in line {shots}; choose a shot with --line")
        corrections.set_target_height(book, id, wanted.ht)
    if wanted.at != (None, None, None):
        point = corrections.find(book, id)
        pairs = zip(wanted.at, (point.e, point.n, point.h), strict=True)
        at = [old if new is None else new for new, old in pairs]
        if (at[0] is None) != (at[1] is None):
            raise UserError(f"{id} has no position yet; give both --east and --north")
        corrections.set_coordinates(book, id, at)
    if wanted.code is not None:
        corrections.set_code(book, id, wanted.code)
    if wanted.id is not None:
        corrections.rename(book, id, wanted.id)
    if wanted.withdraw:
        corrections.withdraw(book, id)


def correct_line(record: Record, line: int, wanted: Correction) -> None:
    """One shot or one setup, by its line in the journal."""
    event = next((event for event in reversed(record.events) if event.line == line), None)
    if not event or not event.outcome:
        raise FileError(record.path, line, "there is no entry here, or it is withdrawn")
    reading = event.outcome.reading
    opens = any(opening is event for opening, _ in record.setups())
    if wanted.hi is not None:
        if not opens:
            raise FileError(record.path, line, "no setup begins here; see 'tribrach job show'")
        _set_instrument_height(record, event, wanted.hi)
    fields = {
        "ht": None if wanted.ht is None else exact_length(wanted.ht),
        "id": None if wanted.id is None else checked(wanted.id),
        "code": None if wanted.code is None else checked(wanted.code, "code"),
        "void": "1" if wanted.withdraw else None,
    }
    for key, text in fields.items():
        if text is not None:
            if reading.kind != SHOT:
                raise FileError(record.path, line, "this entry is not a shot")
            if key == "id":
                corrections.set_id(record.book, event.ref, text)
            else:
                record.book.amend([event.ref], key, text)
