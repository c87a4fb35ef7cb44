"""`tribrach watch`"""

import contextlib
import itertools
import json
from typing import TYPE_CHECKING

import click

from tribrach.core.units import LENGTHS, format_length
from tribrach.job.checks import STANDINGS, worst
from tribrach_host import results
from tribrach_host.cli._device import port_option, printable
from tribrach_host.formats.numbers import number

if TYPE_CHECKING:
    from tribrach_host.device.watch import Shot

_VERDICTS = ("pass", "warn", "fail")


def _show(shot: "Shot", unit: str, as_json: bool) -> str:
    verdict = _VERDICTS[worst(shot.checks)]
    checks = [results.describe(check, {"length": unit, "angle": "gon"}) for check in shot.checks]
    if as_json:
        e, n, h = map(number, shot.position)
        fields = {"job": shot.job, "kind": shot.kind, "id": shot.id, "e": e, "n": n, "h": h}
        standing = {"standing": STANDINGS[shot.standing]} if shot.standing else {}
        return json.dumps(fields | {"verdict": verdict, "checks": checks} | standing)
    values = zip("ENH", shot.position, strict=True)
    position = [f"{axis} {format_length(v, unit)}" for axis, v in values if v is not None]
    row = "  ".join([verdict.upper(), shot.job, shot.kind, shot.id or "-", *position])
    row += f"  {STANDINGS[shot.standing]}" * bool(shot.standing)
    return printable("\n      ".join([row, *checks]))


@click.command()
@port_option
@click.option("--unit", type=click.Choice(list(LENGTHS)), default="m", help="For printed lengths.")
@click.option("--count", type=click.IntRange(1), help="Stop after this many lines.")
@click.option("--json", "as_json", is_flag=True, help="One JSON object a line, in metres.")
def command(port: str | None, unit: str, count: int | None, as_json: bool) -> None:
    """Print shots and verdicts as they are measured, until Ctrl-C.

    The controller goes on recording. This is a view, and can miss a shot; a sync gets them all.

    \b
    Examples:
      tribrach watch
      tribrach watch --json --count 1
    """
    from tribrach_host.device import ports
    from tribrach_host.device.watch import shots

    with contextlib.suppress(KeyboardInterrupt), ports.connect(port, 0.5) as transport:
        click.echo(f"Watching {transport.device_name}. Ctrl-C stops.", err=True)
        for shot in itertools.islice(shots(transport), count):
            click.echo(_show(shot, "m" if as_json else unit, as_json))
