"""The level books."""

from tribrach.workflows.levelling.rules.state import BROKEN, FAILED, OPEN, PASSED, UNJUDGED
from tribrach_host.levelling import LevelBook, level_books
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
from tribrach_host.report.units import Units

_VERDICTS = {
    PASSED: "Passed", FAILED: "Failed", OPEN: "Open: no check", BROKEN: "Broken",
    UNJUDGED: "Not judged: no length",
}  # fmt: skip


def _status(book: LevelBook) -> Mark:
    text = _VERDICTS[book.verdict]
    if book.failed:
        text = f"Missed {book.missed}" if book.verdict in (PASSED, OPEN) else text
        return Mark(text + ", accepted all the same" * book.stored, BAD)
    if not book.ended:
        return Mark(f"{text}, not ended", WARNING)
    return Mark("Passed and adjusted", GOOD) if book.verdict == PASSED else Mark(text, WARNING)


def _block(number: int, book: LevelBook, units: Units) -> Block:
    def shown(value: int | None, places: int = 4) -> str:
        return "" if value is None else f"{units.length(value, places)} {units.long}"

    facts = [
        ("Misclosure", "" if book.misclosure is None else units.error(book.misclosure, True)),
        ("Limit", "" if book.limit is None else units.error(book.limit)),
        ("Closing height", shown(book.known)),
        ("Length", shown(book.length, 1)),
        ("Sight balance", shown(book.balance, 1)),
        ("Setups", str(book.setups)),
    ]
    columns = ["Point", *units.columns("Back", "Intermediate", "Fore", "Distance", "Height")]
    columns += [*units.small_columns("Correction"), *units.columns("Adjusted")]
    rows: list[list[Cell]] = [
        [
            row.id or "(turning point)",
            *(units.length(value, 4) for value in (row.back, row.intermediate, row.fore)),
            units.length(row.distance, 1), units.length(row.height, 4),
            units.residual(row.correction), units.length(row.adjusted, 4),
        ]
        for row in book.rows
    ]  # fmt: skip
    sums: list[Cell] = ["Sum", units.length(book.sum_back, 4), "", units.length(book.sum_fore, 4)]
    notes = [Mark("Its heights are not among the job's points.", WARNING)] * (not book.stored)
    heading = f"Line {number}: {book.start} to {book.end or 'a turning point'}"
    return Block(heading, _status(book), facts, [Table(columns, rows, sums + [""] * 4)], notes)


def section(record: Record, units: Units) -> Section | None:
    books = level_books(record.job)
    if not books:
        return None
    marks = [_status(book) for book in books]
    states = [mark.state for mark in marks]
    cautions = [
        f"Level line {number}: {mark.text.lower()}."
        for number, mark in enumerate(marks, 1)
        if mark.state == WARNING
    ]
    extent = f"{count(len(books), 'line')}, {count(sum(b.setups for b in books), 'setup')}"
    result = Mark(f"{states.count(GOOD)} of {len(books)} passed", worst(states))
    legend = (
        "The misclosure is the known height less the levelled one."
        " A negative reading is from an inverted staff."
    )
    blocks = [_block(number, book, units) for number, book in enumerate(books, 1)]
    return Section("levelling", "Level books", extent, result, legend, blocks, cautions)
