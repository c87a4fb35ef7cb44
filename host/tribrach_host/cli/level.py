"""tribrach level: the level book of a digital level's file, a table or a job."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tribrach.core import M
from tribrach.core.units import format_length
from tribrach_host.cli import EXIT_TOLERANCE
from tribrach_host.cli import _options as options
from tribrach_host.cli._feet import in_feet, note_known, note_open_unit
from tribrach_host.errors import FileError, locate
from tribrach_host.formats.code_page import CodePage

if TYPE_CHECKING:
    from tribrach.job.job import Job
    from tribrach_host.levelling import LevelBook
    from tribrach_host.model import Problem

_TITLES = ("Point", "Back", "Inter", "Fore", "Distance", "Height", "Correction", "Adjusted")
_VERDICTS = {
    "passed": "PASS",
    "failed": "FAIL",
    "unjudged": "FAIL unless the line is longer; its limit needs its length",
    "open": "UNCHECKED: the line does not end on a known height",
    "broken": "BROKEN: a reading is missing, and later ones are left out",
}
_DATUMS = {
    "known": [],
    "assumed": ["ASSUMED: these heights count from the level's 0; give --known ID=HEIGHT"],
    "tied": ["The level began at 0; the heights hang on one point that is known otherwise"],
}


def _heights(
    known: tuple[str, ...], points: Path | None, columns: str | None, unit: str, page: CodePage
) -> dict[str, int]:
    from tribrach_host.formats.importing import read_points

    found = read_points(points, columns, unit, page) if points else []
    heights = {point.id: point.h for point in found if point.h is not None}
    return heights | options.known_heights(known, unit)


def _text(book: "LevelBook", unit: str) -> str:
    def show(value: int | None, places: int = 4) -> str:
        return "" if value is None else format_length(value, unit, places)

    table = [_TITLES] + [
        (row.id or "TP", *map(show, (row.back, row.intermediate, row.fore)), show(row.distance, 2))
        + (show(row.height), show(row.correction), show(row.adjusted))
        for row in book.rows
    ]
    sums = show(book.sum_back), "", show(book.sum_fore), show(book.length, 2)
    table.append(("Sum", *sums, "", "", ""))
    lines = [f"Line from {book.start} to {book.end or 'TP'}, in {unit}"]
    lines += options.aligned(table, left=[0])
    summary = f"Setups {book.setups}, rise {show(book.sum_back - book.sum_fore)}"
    lines.append(summary + ("" if book.balance is None else f", balance {show(book.balance, 2)}"))
    verdict = _VERDICTS[book.verdict]
    if book.misclosure is not None:
        verdict = f"Misclosure {show(book.misclosure)}, limit {show(book.limit)}: {verdict}"
    if book.datum == "tied" and book.verdict == "open":
        verdict = "UNCHECKED: nothing closes the line"
    lines += [verdict, *_DATUMS[book.datum]]
    if book.missed is not None:
        lines.append(f"FAIL: on its way the line missed the known height of {book.missed}")
    if not book.ended:
        lines.append("The line is not ended on the controller, so its heights are not points yet")
    return "\n".join(lines)


def _in_metres(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    return {k: v / M if type(v) is int and k != "setups" else v for k, v in fields}


def _journal(path: Path) -> "tuple[Job, list[Problem]]":
    from tribrach_host.record import Record

    record = Record(path)
    own = {
        event.line
        for event in record.events
        if event.entry["tag"] in "?!"
        or event.entry.get("role", event.entry.get("workflow", "")).startswith("levelling")
    }
    return record.job, [problem for problem in record.problems() if problem.line in own]


@click.command()
@click.argument("file", type=options.INPUT_FILE)
@click.option("--known", multiple=True, metavar="ID=HEIGHT", help="A known height; repeatable.")
@click.option("--points", type=options.INPUT_FILE, help="A point file with known heights.")
@click.option("-a", "level_a", type=options.NONNEGATIVE_LENGTH, help="a of the limit [2mm].")
@click.option("-b", "level_b", type=options.NONNEGATIVE_LENGTH, help="b of the limit [5mm].")
@click.option(
    "--balance", "level_balance", type=options.POSITIVE_LENGTH, help="Sight balance limit [10]."
)
@click.option("--length", type=options.POSITIVE_LENGTH, help="Of a line without distances.")
@click.option("--accept", is_flag=True, help="Adjust a line although it is over its limit.")
@options.columns_option
@options.unit_option
@options.encoding_option
@options.json_option
def command(
    file: Path,
    known: tuple[str, ...],
    points: Path | None,
    length: int | None,
    accept: bool,
    columns: str | None,
    unit: str,
    page: CodePage,
    as_json: bool,
    **limits: int | None,
) -> None:
    """Reduce and adjust level lines, and check each against a + b * sqrt(km).

    FILE is a digital level's GSI or M5, a job's journal, or a table with the columns point,
    back, intermediate, fore and distance.

    \b
    Example:
      tribrach level line.gsi --known BM1=102.345 --known BM2=103.871 -b 3mm
    """
    from tribrach.store.entry import decode
    from tribrach_host.formats.text import read_bytes
    from tribrach_host.levelling import level_books
    from tribrach_host.levelling_files import Run

    data = read_bytes(file)
    given = {key: value for key, value in limits.items() if value is not None}
    if any(map(decode, data.split(b"\n", 2)[:2])):
        if known or points or given or length or accept:
            raise click.UsageError("a job has its own heights and limits; change them there")
        job, problems = _journal(file)
        unit = job.settings["length"]
    else:
        run = Run(file, length, accept)
        job, problems = run.job, run.problems
        job.settings.update(given, length=unit, foot="usft" if unit == "usft" else "ft")
        run.know(_heights(known, points, columns, unit, page))
        try:
            run.read(data, unit, page)
        finally:
            worked_in = in_feet(unit, run.own_unit)
            note_known(worked_in, options.known_heights(known, unit))
            note_open_unit(points, worked_in, columns, page)
        if worked_in != unit and not as_json:
            click.echo(
                f"Note: the book is in {worked_in}, but is printed in metres."
                f" For feet, add --unit {worked_in}.",
                err=True,
            )
    books = level_books(job)
    warnings = [locate(file, problem.line, problem.message) for problem in problems]
    seen = {row.id for book in books for row in book.rows}
    unused = [id for text in known if (id := text.rpartition("=")[0].strip()) not in seen]
    warnings += [f"no line touches the known point {id}" for id in unused]
    for warning in warnings:
        options.warn(warning)
    if not books:
        raise FileError(
            file, None, "there is no level line; 'tribrach convert' reads a total station's log"
        )
    if as_json:
        lines = [asdict(book, dict_factory=_in_metres) for book in books]
        options.print_json({"lines": lines, "warnings": warnings})
    else:
        click.echo("\n\n".join(_text(book, unit) for book in books))
    if any(book.failed for book in books):
        raise SystemExit(EXIT_TOLERANCE)
