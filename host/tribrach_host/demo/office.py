"""Back in the office: a real sync, with the simulator on a loopback socket."""

from pathlib import Path

from tribrach_host.demo.stage import JOB, Stage
from tribrach_host.device import ports
from tribrach_host.device.reporting import Reporter
from tribrach_host.device.session import attend
from tribrach_host.device.sync import Sync, Wishes
from tribrach_host.errors import UserError
from tribrach_host.jobs.store import Store, StoredJob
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
