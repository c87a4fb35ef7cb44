"""tribrach plan traverse."""

from pathlib import Path
from typing import Any

import click

from tribrach.core import M
from tribrach.core.forecast_traverse import allowed_misclosure
from tribrach.core.units import format_length
from tribrach_host.cli import _options as options
from tribrach_host.cli._points import job_options, job_positions, read_positions
from tribrach_host.cli.plan import _shared as shared
from tribrach_host.cli.plan._shared import mm
from tribrach_host.formats.code_page import CodePage
from tribrach_host.jobs.store import Store
from tribrach_host.planning import traverse
from tribrach_host.planning.traverse import MAX_STATIONS, TIES, TraversePlan


def _result(plan: TraversePlan, ties: str, allowed: int | None) -> dict[str, Any]:
    forecasts = {
        name: {key: getattr(errors, key) / M for key in (*errors._fields, "end", "middle")}
        for name, errors in plan.errors.items()
    }
    most = plan.most_stations
    return {
        "stations": plan.stations,
        "length": plan.length / M,
        "loop": plan.is_loop,
        "ties": ties,
        "forecasts": forecasts,
        "station_errors": {name: error / M for name, error in plan.station_errors.items()},
        "worst": {"station": plan.worst[0], "error": plan.worst[1] / M},
        "allowed_misclosure": allowed and allowed_misclosure(allowed) / M,
        "longest": {"stations": most, "length": (most - 1) * plan.leg / M} if most else None,
    }


def _text(plan: TraversePlan, ties: str, allowed: int | None, shape: str) -> list[str]:
    axes = ("east", "north", "total") if plan.is_loop else ("along", "across", "total")
    lines = [
        f"{plan.stations} stations, {format_length(plan.length, 'm', 1)} m. Standard errors in mm:",
        "",
        f"{'':13}{'misclosure at the end':>24}{'middle, adjusted':>24}",
        f"{'Bearing ties':13}" + "".join(f"{axis:>8}" for axis in axes * 2),
    ]
    for name, errors in plan.errors.items():
        values = (*errors[:2], errors.end, *errors[2:], errors.middle)
        row = "".join(f" {mm(value):>7}" for value in values)
        lines.append(f"{name:13}{row}" + ("  planned" if name == ties else ""))
    if len(plan.station_errors) > 1:
        lines += ["", f"{'Station':13}{'error':>8}"]
        lines += [f"{name:13}{mm(error):>8}" for name, error in plan.station_errors.items()]
    lines += ["", f"Worst station: {plan.worst[0]}, {mm(plan.worst[1])} mm"]
    if allowed is not None:
        lines.append(f"Misclosure to allow: {mm(allowed_misclosure(allowed))} mm")
        longest = "none"
        if most := plan.most_stations:
            longest = f"{most} stations, {format_length((most - 1) * plan.leg, 'm', 0)} m"
            longest += " or more" if most == MAX_STATIONS else ""
        lines.append(f"Longest {shape} with {format_length(plan.leg, 'm', 0)} m legs: {longest}")
    return lines


@click.command("traverse")
@click.argument("file", type=options.INPUT_FILE, required=False)
@job_options("Take the stations that --use names from this job.")
@click.option("--use", metavar="IDS", help="The stations in order, such as A,1,2,B.")
@click.option("--loop", is_flag=True, help="Close on the first station.")
@click.option("--stations", type=click.IntRange(3, MAX_STATIONS), help="Both ends included.")
@click.option("--leg", type=options.POSITIVE_LENGTH, help="Length of each leg.")
@click.option("--bend", type=options.ANGLE, default=0, help="Change of direction at the middle.")
@click.option(
    "--ties",
    type=click.Choice(list(TIES)),
    default="both",
    show_default=True,
    help="Which ends sight a known bearing.",
)
@click.option("--sigma-distance", type=options.POSITIVE_LENGTH, required=True, help="Of one leg.")
@shared.ppm_option
@shared.accuracy_options
@options.columns_option
@options.unit_option
@options.encoding_option
@options.json_option
def command(
    file: Path | None,
    job: str | None,
    store: Store,
    use: str | None,
    loop: bool,
    stations: int | None,
    leg: int | None,
    bend: int,
    ties: str,
    sigma_distance: int,
    ppm: int,
    sigma_angle: int | None,
    sigma_direction: int | None,
    tolerance: int | None,
    factor: int,
    columns: str | None,
    unit: str,
    page: CodePage,
    as_json: bool,
) -> None:
    """Errors of a traverse of equal legs, or through the stations in FILE (Salonen).

    The tolerance applies to the point error of the worst station after adjustment.

    \b
    Examples:
      tribrach plan traverse --stations 9 --leg 100 --bend 100 \\
          --sigma-angle 20cc --sigma-distance 10mm --tolerance 25mm
      tribrach plan traverse route.csv --ties none --sigma-direction 1mgon --sigma-distance 2mm
    """
    angle, _ = shared.angle_and_direction(sigma_angle, sigma_direction)
    instrument = traverse.Instrument(angle, sigma_distance, ppm)
    allowed = shared.allowed_error(tolerance, factor)
    if (not job if file else job and use) and not (stations or leg or bend):
        places = (
            read_positions(file, columns, unit, use, page)
            if file
            else job_positions(store, job or "", use)
        )
        route = list(places.items())
        if loop and route[0][1] != route[-1][1]:
            route.append(route[0])
        plan = traverse.plan_stations(route, instrument, ties, allowed)
    elif stations and leg and not (file or job or use or loop):
        plan = traverse.plan_regular(stations, leg, bend, instrument, ties, allowed)
    else:
        raise click.UsageError("give either FILE, or --job and --use, or --stations and --leg")
    lines = _text(plan, ties, allowed, "such traverse" if bend else "straight traverse")
    shared.finish(_result(plan, ties, allowed), lines, plan.worst[1], allowed, as_json)
