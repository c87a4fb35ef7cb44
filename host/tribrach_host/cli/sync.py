"""`tribrach sync`"""

import click

from tribrach_host.cli._device import Terminal, port_option, timeout_option
from tribrach_host.cli._jobs import jobs_option
from tribrach_host.jobs.store import Store


@click.command()
@port_option
@jobs_option
@click.option(
    "--keep",
    type=click.Choice(["office", "controller"]),
    help="Which side wins where both changed a point or a setting.",
)
@click.option(
    "--send", multiple=True, metavar="JOB", help="Send a job that was removed, or is elsewhere."
)
@click.option(
    "--remove", multiple=True, metavar="JOB", help="Take a job off the controller, once verified."
)
@click.option("--repair", is_flag=True, help="Mend a damaged journal from the other side's copy.")
@timeout_option
def command(
    port: str | None,
    store: Store,
    keep: str | None,
    send: tuple[str, ...],
    remove: tuple[str, ...],
    repair: bool,
    timeout: float,
) -> None:
    """Fetch the controller's jobs, and send it new jobs and changes.

    The controller goes on where it was, also if the cable is pulled. The exit code is 1 if
    anything was left undone.

    \b
    Examples:
      tribrach sync
      tribrach sync --keep office
      tribrach sync --remove BRIDGE
    """
    from tribrach_host.device import ports
    from tribrach_host.device.session import attend
    from tribrach_host.device.sync import Sync, Wishes

    terminal = Terminal()
    with ports.connect(port, timeout) as transport, attend(transport) as session:
        Sync(session, store, Wishes(send, remove, keep, repair), terminal).run()
    terminal.say(f"The jobs are in {store.folder}")
    terminal.finish()
