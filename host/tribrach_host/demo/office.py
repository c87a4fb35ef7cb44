"""Back in the office: a real sync, with the simulator on a loopback socket."""

from collections.abc import Callable
from pathlib import Path

from tribrach_host import report
from tribrach_host.adjustment.accepted import Adjusted
from tribrach_host.adjustment.request import Request
from tribrach_host.adjustment.surveyed import Surveyed
from tribrach_host.demo.stage import JOB, Stage
from tribrach_host.device import ports
from tribrach_host.device.reporting import Reporter
from tribrach_host.device.session import attend
from tribrach_host.device.sync import Sync, Wishes
from tribrach_host.errors import UserError
from tribrach_host.formats.exporting import render
from tribrach_host.jobs.store import Store, StoredJob
from tribrach_host.linework.joining import join
from tribrach_host.report import network, text
from tribrach_host.report.units import Units
from tribrach_host.sim.repl import Repl


def sync(stage: Stage, folder: Path, reporter: Reporter | None = None) -> StoredJob:
    """Fetch the stage's jobs into a store in this folder, and return the demo's job."""
    reporter = reporter or Reporter()
    with (
        Repl(stage).serve() as repl,
        ports.connect(repl.url, 30) as transport,
        attend(transport) as session,
    ):
        stage.show("A sync over USB: the display says that shots have to wait")
        work = Sync(session, Store(folder), Wishes(), reporter)
        work.run()
    if JOB not in work.in_step:
        raise UserError("\n".join(reporter.troubles))
    return work.in_step[JOB]


def fetch(stage: Stage, folder: Path, say: Callable[[str], None]) -> StoredJob:
    """The demo's job by a sync, or straight from the flash where there can be none."""
    reporter = Reporter()
    try:
        job = sync(stage, folder, reporter)
    except (OSError, UserError) as error:
        say(f"The sync needs a loopback socket, and did not work here: {error}")
        say("The job is copied from the simulator's flash instead.")
        return StoredJob(Path(stage.controller.book.journal.path))
    finally:
        stage.controller.book.journal.close()
    for line in reporter.lines:
        say(line)
    return job


def deliverables(job: StoredJob, say: Callable[[str], None]) -> dict[str, bytes]:
    """Each file's name and content."""
    record = job.record()
    surveyed = Surveyed(record)
    adjusted = Adjusted(surveyed.network, Request().run(surveyed.network, surveyed))
    section = network.section(adjusted.network, adjusted.solution, Units(record.job.settings))
    say(f"\nThe whole day as one network, as 'tribrach adjust' gives it: {section.extent}.")
    say(f"{network.verdict(adjusted.solution).text}.")
    drawn = record.survey()
    drawn.lines = join(drawn)
    return {
        f"{JOB}/journal": job.mirror(),
        "points.csv": render(record.survey(), "csv"),
        "points.dxf": render(drawn, "dxf"),
        "report.html": report.render(record, drawn, adjusted),
        "adjustment.txt": (text.text(section) + "\n").encode(),
    }
