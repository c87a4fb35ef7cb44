"""`tribrach demo`"""

import io
import tempfile
from pathlib import Path

import click


@click.command()
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="tribrach-demo",
    show_default=True,
    help="Where to leave the job, its points, a drawing, the report and the screens.",
)
def command(out: Path) -> None:
    """Play a day on site on the simulator, show its screens, sync, and adjust it.

    A second run replaces the files of the first. Nothing else is ever replaced.

    \b
    Example:
      tribrach demo --out demo
    """
    from tribrach_host.demo import office, outputs, play
    from tribrach_host.demo.stage import JOB
    from tribrach_host.sim import pixels

    frames = []

    def tell(caption: str, frame: bytes) -> None:
        frames.append(frame)
        text = pixels.read(frame)
        click.echo(f"\n{len(frames)}. {caption}")
        for i, row in enumerate(pixels.boxed(pixels.braille(frame))):
            click.echo(f"{row}  {text[i - 1]}".rstrip() if 0 < i <= len(text) else row)

    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        stage = play(Path(scratch, "flash"), tell)
        # Not into `out`: a sync would send any job of the user's there to the simulator.
        job = office.fetch(stage, Path(scratch, "jobs"), click.echo)
        files = office.deliverables(job, click.echo)
    picture = io.BytesIO()
    pixels.save_picture(frames, picture)
    folder = outputs.leave(out, files | {"screens.png": picture.getvalue()})
    if folder != out:
        click.echo(f"\n{out} has files of these names that are not the demo's. They are untouched.")
    click.echo("\nOpen next:")
    for name, what in (
        ("report.html", "the report for the client, in a browser"),
        ("screens.png", "the screens above, as a picture"),
        ("points.dxf", "the drawing, for CAD"),
        ("points.csv", "the coordinates"),
        ("adjustment.txt", "the least-squares adjustment"),
        (JOB, "the job, for 'tribrach job show' and 'tribrach report'"),
    ):
        click.echo(f"  {str(folder / name):{len(str(folder)) + 17}}{what}")
