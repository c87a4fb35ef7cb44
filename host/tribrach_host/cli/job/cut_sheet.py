"""`tribrach job cutsheet`"""

from pathlib import Path
from typing import Any

import click

from tribrach_host import cut_sheet
from tribrach_host.cli import EXIT_TOLERANCE, _output
from tribrach_host.cli._feet import out_unit_option
from tribrach_host.cli._jobs import job_argument, jobs_option
from tribrach_host.cli._options import OUTPUT_FILE, json_option, print_json, warn
from tribrach_host.cli.job._table import print_table
from tribrach_host.errors import UserError
from tribrach_host.formats.figures import UNIT_NAMES
from tribrach_host.formats.notes import listing
from tribrach_host.formats.plain import cell
from tribrach_host.jobs.store import Store

_TEXTS = "design", "stake", "code", "remark"


def _csv(rows: list[dict[str, Any]], unit: str) -> bytes:
    def text(key: str, value: Any) -> str:
        return cell(value) if key in _TEXTS else "" if value is None else f"{value:.3f}"

    lines = [[key if key in _TEXTS else f"{key} ({unit})" for key in rows[0]]]
    lines += [[text(*pair) for pair in row.items()] for row in rows]
    return "".join(",".join(line) + "\n" for line in lines).encode()


@click.command()
@job_argument
@jobs_option
@click.option("-o", "--out", type=OUTPUT_FILE, help="Also write it here, as CSV.")
@out_unit_option
@json_option
def cutsheet(job: str, store: Store, out: Path | None, out_unit: str | None, as_json: bool) -> None:
    """List the cut or fill at each staked point.

    Cut is where the mark lies above the design. The exit code is 3 if a mark is out of tolerance,
    or in doubt.

    \b
    Examples:
      tribrach job cutsheet BRIDGE
      tribrach job cutsheet BRIDGE -o cuts.csv
    """
    found = store.find(job)
    _output.spare_journals(out, found, store)
    record = found.record()
    unit = out_unit or record.job.settings["length"]
    if not (rows := cut_sheet.rows(record, unit)):
        raise UserError(f"nothing has been staked out in {found.name}")
    if out:
        out.write_bytes(_csv(rows, unit))
    if as_json:
        print_json({"unit": unit, "stakes": rows})
    else:
        click.echo(f"Cut sheet of {found.name}, in {UNIT_NAMES[unit]}")
        used = {key for row in rows for key, value in row.items() if value not in (None, "")}
        print_table(
            [{k: v for k, v in row.items() if k in used | {"cut", "fill"}} for row in rows], 3
        )
    if failed := cut_sheet.failed(record):
        warn(f"out of tolerance or in doubt: {listing(failed)}")
        raise click.exceptions.Exit(EXIT_TOLERANCE)
