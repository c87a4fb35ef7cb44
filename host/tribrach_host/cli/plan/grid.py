"""tribrach plan grid."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from tribrach.core import GON, QUARTER, M
from tribrach.core.units import format_length
from tribrach.job.point import DESIGN
from tribrach_host.cli import _options as options
from tribrach_host.cli._points import job_options, report_stored, write_points
from tribrach_host.cli.plan import _shared as shared
from tribrach_host.cli.plan._shared import mgon, mm
from tribrach_host.jobs import additions
from tribrach_host.jobs.store import Store
from tribrach_host.model import Point
from tribrach_host.planning.grid import Accuracy, GridPlan, Needs, plan_grid


def _result(plan: GridPlan, needs: Needs | None) -> dict[str, Any]:
    points = [
        {"id": name, "along": x / M, "across": y / M, "sigma_along": a / M, "sigma_across": b / M}
        for name, (x, y), a, b in plan.nodes
    ]
    weakest, *sides = (
        {"from": side.start.id, "to": side.end.id, "sigma": side.sigma / M}
        for side in (plan.weakest, *plan.sides)
    )
    needed = needs and {
        "base_alone": needs.base and needs.base / M,
        "angle_alone": needs.angle and needs.angle / GON,
        "both": needs.both and {"base": needs.both[0] / M, "angle": needs.both[1] / GON},
    }
    return {"points": points, "sides": sides, "weakest": weakest, "needed": needed}


def _text(plan: GridPlan, needs: Needs | None) -> list[str]:
    following: dict[tuple[str, bool], str] = {
        (side.start.id, side.start.position[0] == side.end.position[0]): mm(side.sigma)
        for side in plan.sides
    }
    lines = [
        f"{'':6}{'position, m':>20}{'point error, mm':>18}{'next side, mm':>18}",
        f"{'Point':6}{'along':>10}{'across':>10}" + f"{'along':>9}{'across':>9}" * 2,
    ]
    for name, position, along, across in plan.nodes:
        errors = (mm(along), mm(across), *(following.get((name, up), "-") for up in (False, True)))
        place = "".join(f"{format_length(value):>10}" for value in position)
        lines.append(f"{name:6}{place}" + "".join(f"{error:>9}" for error in errors))
    lines += ["", f"Weakest side: {plan.weakest.name}, {mm(plan.weakest.sigma)} mm"]
    if needs:
        never = "no accuracy is enough"
        base = needs.base and f"{mm(needs.base)} mm"
        angle = needs.angle and f"{mgon(needs.angle)} mgon"
        both = needs.both and f"base {mm(needs.both[0])} mm, angle {mgon(needs.both[1])} mgon"
        lines += [
            f"Base needed, with these angles: {base or never}",
            f"Angle needed, with this base: {angle or never}",
            f"Both changed alike: {both or never}",
        ]
    return lines


def _store(store: Store, job: str, points: list[Point], update: bool) -> None:
    found = store.find(job)
    with found.edit() as record:
        added, corrected = additions.points(record, Path("the grid"), points, DESIGN, update)
    report_stored(found, f"{added} design point(s) added, {corrected} corrected")


@click.command("grid")
@click.option(
    "--size", type=options.PAIR, metavar="A,B", required=True, help="Along the base, and across."
)
@click.option("--spacing", type=options.POSITIVE_LENGTH, required=True, help="Between points.")
@click.option("--spacing-across", type=options.POSITIVE_LENGTH, help="If it differs.")
@click.option("--bases", type=click.IntRange(1, 2), default=1, help="2 adds one at right angles.")
@click.option("--sigma-base", type=options.POSITIVE_LENGTH, required=True, help="Of its length.")
@click.option("--centring", type=options.NONNEGATIVE_LENGTH, default=0, help="Error at a point.")
@shared.accuracy_options
@shared.picture_option
@click.option("--points", type=options.OUTPUT_FILE, help="Write the grid: CSV, DXF, XML or GSI.")
@job_options("Write the grid into this job, as design points.")
@click.option("--update", is_flag=True, help="Move the job's design points of the same ids.")
@click.option("--prefix", default="", help="Goes before each id that is written: G makes GA1.")
@click.option("--origin", type=options.PAIR, default=(0, 0), help="Coordinates of point A1.")
@click.option("--bearing", type=options.ANGLE, default=QUARTER, help="Of the base; else east.")
@click.option("--right", is_flag=True, help="The grid lies right of the base, not left.")
@options.json_option
def command(
    size: tuple[int, int],
    spacing: int,
    spacing_across: int | None,
    bases: int,
    sigma_base: int,
    centring: int,
    sigma_angle: int | None,
    sigma_direction: int | None,
    tolerance: int | None,
    factor: int,
    picture: Path | None,
    points: Path | None,
    job: str | None,
    store: Store,
    update: bool,
    prefix: str,
    origin: tuple[int, int],
    bearing: int,
    right: bool,
    as_json: bool,
) -> None:
    """Errors of a stake-out grid intersected from the ends of a base (Ódor).

    The tolerance applies to the distance between any two neighbouring points.

    \b
    Example:
      tribrach plan grid --size 800,400 --spacing 200 --bases 2 --sigma-angle 6cc \\
          --sigma-base 5mm --centring 1mm --tolerance 10mm --picture grid.svg \\
          --points grid.csv --origin 512300,5403100 --bearing 62.5 --job HALL
    """
    if update and job is None:
        raise click.UsageError("--update goes with --job")
    angle, _ = shared.angle_and_direction(sigma_angle, sigma_direction)
    allowed = shared.allowed_error(tolerance, factor)
    accuracy = Accuracy(sigma_base, angle, centring)
    plan = plan_grid(size, (spacing, spacing_across or spacing), bases, accuracy)
    needs = plan.needs(allowed) if allowed else None
    design = [replace(p, id=prefix + p.id) for p in plan.points(origin, bearing, right)]
    if points:
        write_points(design, points)
    if picture:
        from tribrach_host.planning.pictures import draw_grid

        draw_grid(plan, allowed, picture)
    if job is not None:
        _store(store, job, design, update)
    shared.finish(_result(plan, needs), _text(plan, needs), plan.weakest.sigma, allowed, as_json)
