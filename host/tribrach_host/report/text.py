"""A section of the report as plain text."""

import textwrap
from collections.abc import Iterator

from tribrach_host.cli._options import aligned
from tribrach_host.report.parts import Section, Table

_WIDTH = 100


def _table(whole: Table) -> list[str]:
    table = whole.without_blank_columns()
    heads = [column.partition("|") for column in table.columns]
    rows = [[title for title, _, _ in heads]]
    rows += [[unit for _, _, unit in heads]] * any(unit for _, _, unit in heads)
    rows += [[cell if isinstance(cell, str) else cell.text for cell in row] for row in table.rows]
    return aligned(rows, [i for i, (_, figures, _) in enumerate(heads) if not figures])


def lines(section: Section) -> Iterator[str]:
    yield from textwrap.wrap(section.legend, _WIDTH)
    for block in section.blocks:
        tables = [table for table in block.tables if table.rows]
        if tables or block.facts or block.notes:
            yield from ("", block.heading)
        yield from (f"{name}: {value}" for name, value in block.facts if value)
        for table in tables:
            yield from _table(table)
        yield from (note.text for note in block.notes)


def text(section: Section) -> str:
    """A control character in an id must not reach the terminal."""
    shown = ("".join(c if c.isprintable() else "\ufffd" for c in line) for line in lines(section))
    return "\n".join(shown)
