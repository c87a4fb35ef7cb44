"""Makes room in the flash for the firmware, at the cost of nothing that was measured."""

from collections.abc import Iterator

from mpremote.transport_serial import SerialTransport

from tribrach_host.device.reporting import Reporter
from tribrach_host.errors import UserError

BLOCK = 4096
_PACK = "/tribrach.pack"


def _files(transport: SerialTransport, folder: str) -> dict[str, int]:
    """The size of each file, by its path. Empty if there is no such folder."""
    transport.exec(
        f"try:found=[({folder!r}+'/'+n) for n in os.listdir({folder!r} or '/')]\n"
        "except OSError:found=[]"
    )
    return dict(transport.eval("[(path,os.stat(path)[6]) for path in found]"))


def _job_files(transport: SerialTransport, inside: str) -> Iterator[dict[str, int]]:
    for job in _files(transport, "/jobs"):
        yield _files(transport, job + inside)


def largest_journal(transport: SerialTransport) -> int:
    """In bytes."""
    sizes = (files.items() for files in _job_files(transport, ""))
    return max((n for files in sizes for path, n in files if path.endswith("/journal")), default=0)


def _short(transport: SerialTransport, size: int) -> int:
    stat = transport.eval("tuple(os.statvfs('/'))")
    return int(size + 4 * BLOCK - stat[1] * stat[4])


def make_room(transport: SerialTransport, name: str, size: int, reporter: Reporter) -> None:
    """For a second copy of a file. First the jobs' caches go, and then the old firmware."""
    if _short(transport, size) > 0:
        # New firmware makes its own. Marks sort after the index that they point into, and go first.
        for cache in _job_files(transport, "/cache"):
            transport.exec(f"for path in {sorted(cache, reverse=True)!r}:os.remove(path)")
    short = _short(transport, size)
    if short <= 0:
        return
    old = _files(transport, "").get(_PACK, 0) if "/" + name == _PACK else 0
    if short > old:
        raise UserError(
            f"The flash is {(short - old) // 1024 + 1} KB short."
            " Make room with 'tribrach sync --remove JOB', and install again."
        )
    reporter.say(
        "The flash has no room for two copies of the firmware, so the old one goes first."
        " If this install is interrupted, run it again."
    )
    transport.exec(f"os.remove({_PACK!r})")
