"""The makers' readers as functions of any bytes. Each may refuse its input, and nothing worse.

python -m faults.maker_targets FORMAT CORPUS [libFuzzer's options]    # with atheris
"""

import contextlib
import sys
from functools import partial
from pathlib import Path

if __name__ == "__main__":
    import atheris

    atheris.instrument_imports(include=["tribrach", "tribrach_host"]).__enter__()

from support.makers import DINI, FILES
from tribrach.core import FULL
from tribrach.instruments import gsi
from tribrach.instruments.reading import SHOT
from tribrach_host.conversion import maker_log
from tribrach_host.errors import UserError
from tribrach_host.formats import makers
from tribrach_host.formats.makers import points
from tribrach_host.formats.makers.fieldfile import Hints
from tribrach_host.formats.makers.spelling import gsi16

SAMPLES = [text.encode() for text in (*FILES.values(), DINI)]


def field_file(name, data):
    """Whatever is read can be journalled, and comes back from its GSI line."""
    makers.recognise(data), makers.unread(data)
    hints = Hints(None, "dms", "PENZ")
    with contextlib.suppress(UserError):
        assert all(0 < len(point.id) <= 32 for point in points.read("file", data, name, hints))
    try:
        file = makers.read("file", data, name, hints)
    except UserError:
        return
    assert all(0 < problem.line <= len(file.lines) for problem in file.damage + file.notes)
    maker_log.read(file, {})
    for record in file.records:
        own = record.reading
        assert 0 < record.line <= len(file.lines)
        assert max(len(own.id or ""), len(own.code or "")) <= 32
        if own.kind == SHOT:
            back = gsi.parse(gsi16(own))
            assert 0 <= (own.hz or 0) < FULL
            assert (back.kind, back.slope, back.ht) == (SHOT, own.slope, own.ht)


def main(name, corpus, *options):
    for number, data in enumerate(SAMPLES):
        if makers.recognise(data) == name:
            Path(corpus, str(number)).write_bytes(data)
    atheris.Setup([name, corpus, *options], partial(field_file, name))
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
