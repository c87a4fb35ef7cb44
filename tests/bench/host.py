"""The host: reading GSI beside two other parsers, and how a full `convert` grows."""

import gc
import time

from click.testing import CliRunner
from geocompy.gsi.gsiformat import parse_gsi_blocks_from_file
from totalopenstation.formats.leica_gsi import FormatParser

from bench import job
from tribrach.core import M
from tribrach.instruments import gsi, gsi_words
from tribrach_host.cli.convert import command
from tribrach_host.formats.text import instrument_lines
from tribrach_host.sim.total_station import TotalStation

_READ_LINES = 10_000
_SIZES = (10_000, 100_000)
_LINES_A_SETUP = {"few_setups": 5000, "many_setups": 20}
_HI = 1.55


def log(count, per_setup):
    """A chain of setups, each on the last shot of the one before. Only the first is given."""
    instrument, unit = TotalStation(sigma_angle=0, sigma_distance=0), gsi_words.MM
    lines, back, here = [], None, ("1", (5000.0, 8000.0, 100.0))
    while len(lines) < count:
        instrument.set_up(*here[1], _HI, len(lines) % 397)
        words = [gsi_words.text_word(11, here[0], True, 1)]
        for index, value in ((84, 0), (85, 0), (86, 0), (88, round(_HI * M))):
            words.append(gsi_words.value_word(index, value, unit, True))
        lines.append(gsi_words.line(words) + b"\r\n")
        targets = [back] if back else []
        for i in range(per_setup - 1 - len(targets)):
            number = len(lines) + i + 1
            targets.append((str(number), job.around(here[1], number * 61 % 400, 20 + i % 50)))
        for id, mark in targets:
            instrument.aim(*mark, 1.5)
            lines.append(instrument.record(id))
        back, here = here, targets[-1]
    return b"".join(lines)


def _ours(path):
    return [gsi.parse(line) for line in instrument_lines(path) if line]


def _geocompy(path):
    with open(path, encoding="ascii") as file:
        return parse_gsi_blocks_from_file(file, strict=True)


def _totalopenstation(path):
    return FormatParser(path.read_text(encoding="ascii")).raw_line


_READERS = {"tribrach": _ours, "geocompy": _geocompy, "totalopenstation": _totalopenstation}


def _convert(path):
    """Returns the points that it wrote."""
    out = path.with_suffix(".csv")
    result = CliRunner().invoke(command, [str(path), "--to", "csv", "-o", str(out)])
    assert result.exit_code == 0, result.output
    return out.read_text(encoding="utf-8").splitlines()


def _per_line(call, path, count, repeats):
    """The least processor time, in µs a line."""
    times = []
    for _ in range(repeats):
        gc.collect()
        start = time.process_time()
        found = len(call(path))
        times.append(time.process_time() - start)
        assert found >= 0.85 * count, f"{call.__name__} gave {found} of {count} lines"
    return min(times) / count * 1e6


def _reading(path):
    found, ratios = {}, []
    for width in (8, 16):
        instrument = TotalStation(gsi16=width == 16)
        instrument.set_up(*job.CENTRE, _HI)
        path.write_bytes(b"".join(job.lines(instrument, job.scatter(1, _READ_LINES))))
        times = [_per_line(read, path, _READ_LINES, 3) for read in _READERS.values()]
        found |= {f"gsi{width}_{name}_us": us for name, us in zip(_READERS, times)}
        ratios.append(times[0] / min(times[1:]))
    return found | {"gsi_against_others": max(ratios)}


def _converting(path):
    found, ratios = {}, []
    for name, per_setup in _LINES_A_SETUP.items():
        times = []
        for count in _SIZES:
            path.write_bytes(log(count, per_setup))
            times.append(_per_line(_convert, path, count, 2))
            found[f"convert_{name}_{count}_us"] = times[-1]
        ratios.append(times[-1] / times[0])
    return found | {"convert_growth": max(ratios)}


def measure(folder):
    folder.mkdir()
    return _reading(folder / "log.gsi") | _converting(folder / "log.gsi")
