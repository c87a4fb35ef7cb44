import json

import pytest

from tribrach_host.device import watch
from tribrach_host.sim import site
from tribrach_host.sim.repl import Repl


def watched(office, crew, monkeypatch, *options):
    crew.instrument.aim(*site.DETAIL[2], 1.5, 1)
    data = crew.instrument.record(9, True) + b"11....+0000 garbled\r\n"
    shots = watch.shots
    with Repl(crew).serve() as repl:

        def measuring(transport):
            repl.between_turns(lambda: None)
            repl.between_turns(lambda: setattr(crew.board.port, "waiting", data))
            return shots(transport)

        monkeypatch.setattr(watch, "shots", measuring)
        output = office.run("watch", "--port", repl.url, "--count", 2, *options)
        assert repl.recording.is_set()
    return output.splitlines()[1:]


def test_shots_and_verdicts(office, crew, monkeypatch):
    good, bad, advice = watched(office, crew, monkeypatch)
    assert good.startswith("PASS  JOB1  shot  3  E 32392708.9")
    assert bad.startswith("FAIL") and "Damaged record" in advice


def test_json(office, crew, monkeypatch):
    good, bad = map(json.loads, watched(office, crew, monkeypatch, "--json"))
    assert (good["e"], good["n"], good["h"]) == crew.at("3")
    assert (good["verdict"], bad["verdict"], bad["e"]) == ("pass", "fail", None)


@pytest.mark.parametrize(
    "line",
    [b">>> ", b'\x1e["J", "shot", "1", [1, 2', b"\x1e\xff", b"\x1e7", b'\x1e["J","s","1",[1],[]]'],
)
def test_other_output_is_passed_over(line):
    assert watch.parse(line + b"\r\n") is None
