"""The options and the verdict that the three plans share."""

from collections.abc import Callable
from math import sqrt
from typing import Any

import click

from tribrach.core import MGON, MM, divide
from tribrach.core.units import format_decimal
from tribrach_host.cli import EXIT_TOLERANCE
from tribrach_host.cli import _options as options
from tribrach_host.formats.numbers import number

ppm_option = click.option(
    "--ppm", type=click.IntRange(0, 1000), default=0, help="Adds to the error of a distance."
)
picture_option = click.option(
    "--picture", type=options.OUTPUT_FILE, help="Draw the plan into this SVG or PNG file."
)


def accuracy_options(function: Callable[..., None]) -> Callable[..., None]:
    for option in (
        click.option(
            "--factor",
            type=click.IntRange(1, 10),
            default=1,
            show_default=True,
            help="How many standard errors must fit in the tolerance.",
        ),
        click.option("--tolerance", type=options.POSITIVE_LENGTH, help="The error allowed."),
        click.option(
            "--sigma-direction",
            type=options.POSITIVE_ANGLE,
            help="Or that of one direction, as data sheets give it; an angle has √2 times as much.",
        ),
        click.option(
            "--sigma-angle", type=options.POSITIVE_ANGLE, help="Standard error of one angle."
        ),
    ):
        function = option(function)
    return function


def angle_and_direction(angle: int | None, direction: int | None) -> tuple[int, int]:
    if angle and not direction:
        return angle, round(angle / sqrt(2))
    if direction and not angle:
        return round(direction * sqrt(2)), direction
    raise click.UsageError("give either --sigma-angle or --sigma-direction")


def allowed_error(tolerance: int | None, factor: int) -> int | None:
    return tolerance and max(divide(tolerance, factor), 1)


def mm(value: int) -> str:
    return format_decimal(value, 1, MM)


def mgon(value: int) -> str:
    return format_decimal(value, 3, MGON)


def finish(
    result: dict[str, Any], lines: list[str], error: float, allowed: int | None, as_json: bool
) -> None:
    """Prints the plan with its verdict."""
    meets = None if allowed is None else error <= allowed
    if as_json:
        options.print_json(result | {"allowed_error": number(allowed), "meets": meets})
    else:
        click.echo("\n".join(lines))
        if allowed is not None:
            verdict = "meets" if meets else "MISSES"
            click.echo(f"The plan {verdict} the tolerance, a standard error of {mm(allowed)} mm.")
    if meets is False:
        raise click.exceptions.Exit(EXIT_TOLERANCE)
