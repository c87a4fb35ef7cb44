"""Checks the way from this computer to a running controller, one step after another."""

from tribrach import VERSION
from tribrach_host import build
from tribrach_host.device import ports
from tribrach_host.device.install import stopped
from tribrach_host.device.reporting import Reporter
from tribrach_host.device.session import NoFirmware, Session, attend
from tribrach_host.errors import UserError

_LOW_FLASH = 100_000


def _examine(session: Session, reporter: Reporter) -> None:
    running = f"Tribrach {session.version} runs on {session.board} {session.serial}"
    if session.version == VERSION:
        reporter.say(f"{running}, with job {session.open_job} open.")
    else:
        reporter.trouble(f"{running}, but this tool is {VERSION}. Run 'tribrach install'.")
    free = session.free()
    flash = f"{len(session.jobs())} job(s), and {free // 1024} KB of flash free."
    if free < _LOW_FLASH:
        reporter.trouble(f"{flash} Make room with 'tribrach sync --remove JOB'.")
    else:
        reporter.say(flash)
    log = session.error_log().strip()
    log = log and build.linked().explain_log(log)
    reporter.say(f"Its errors.log holds:\n{log}" if log else "It has logged no errors.")


def diagnose(port: str | None, timeout: float, reporter: Reporter) -> None:
    try:
        with ports.connect(port, timeout) as transport:
            reporter.say(f"{transport.device_name} opens.")
            try:
                with attend(transport) as session:
                    _examine(session, reporter)
            except NoFirmware:
                with stopped(transport) as runtime:
                    runtime.check()
                    reporter.say(f"{runtime} answers.")
                    raise
    except UserError as error:
        reporter.trouble(str(error))
