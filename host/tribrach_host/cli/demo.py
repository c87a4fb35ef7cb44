"""`tribrach demo`"""

import shutil
import tempfile
from pathlib import Path

import click


@click.command()
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="tribrach-demo",
    show_default=True,
    help="Where to leave the job, its points and a picture of the screens.",
)
def command(out: Path) -> None:
    """Play a short job on the simulator, and show its screens.

    \b
    Example:
      tribrach demo --out demo
    """
    from tribrach_host.demo import play
    from tribrach_host.demo.stage import JOB
    from tribrach_host.formats.exporting import render
    from tribrach_host.record import Record
    from tribrach_host.sim import pixels

    frames = []

    def tell(caption: str, frame: bytes) -> None:
        frames.append(frame)
        text = pixels.read(frame)
        click.echo(f"\n{len(frames)}. {caption}")
        for i, row in enumerate(pixels.boxed(pixels.braille(frame))):
            click.echo(f"{row}  {text[i - 1]}".rstrip() if 0 < i <= len(text) else row)

    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as flash:
        play(Path(flash), tell)
        (out / JOB).mkdir(exist_ok=True)
        shutil.copy(Path(flash, "jobs", JOB, "journal"), out / JOB)
    (out / "points.csv").write_bytes(render(Record(out / JOB / "journal").survey(), "csv"))
    pixels.save_picture(frames, out / "screens.png")
    click.echo(f"\nThe job, its points and the screens are in {out}")
