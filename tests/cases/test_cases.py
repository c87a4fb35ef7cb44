import json
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

import run_cases
from support import micropython

CASES = json.loads(Path(__file__).with_name("cases.json").read_text(encoding="utf-8"))
ADAPTERS = run_cases.adapters()
RUNTIMES = [
    "cpython",
    "float32",
    pytest.param(
        "micropython",
        marks=pytest.mark.skipif(bool(micropython.MISSING), reason=str(micropython.MISSING)),
    ),
    pytest.param("pico", marks=pytest.mark.pico),
]
CIRCULAR = ("bearing", "orientation", "rotation")


def agrees(got, expected, tolerance, circular):
    if tolerance is None or expected is None or got is None:
        return got == expected
    if isinstance(expected, list):
        pairs = zip(got, expected)
        return len(got) == len(expected) and all(agrees(*p, tolerance, circular) for p in pairs)
    difference = abs(Decimal(got) - Decimal(expected))
    return (min(difference, abs(400 - difference)) if circular else difference) <= Decimal(
        tolerance
    )


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize("adapter", sorted(set(ADAPTERS.values())))
def test_reference_cases(runtime, adapter):
    cases = [case for case in CASES if ADAPTERS.get(case["kind"]) == adapter]
    assert cases
    wrong = [
        (case["name"], key, result.get(key, result), expected)
        for case, result in zip(cases, run_cases.run(runtime, cases), strict=True)
        for key, expected in case["expect"].items()
        if not agrees(result.get(key), expected, case["tolerance"].get(key), key in CIRCULAR)
    ]
    assert not wrong


def test_the_comparison_can_fail():
    assert agrees("399.99999", "0.00001", "0.0001", True)
    assert not agrees("399.99999", "0.00001", "0.0001", False)
    assert not agrees(["1", "2.001"], ["1", "2"], "0.0003", False)
    assert not agrees([], ["1"], "0.0003", False)
    assert not agrees(None, "1", "0.0003", False)


def command(folder, text, runtime="cpython"):
    (folder / "in.json").write_text(text, encoding="utf-8")
    arguments = [sys.executable, run_cases.__file__, "--runtime", runtime, "in.json"]
    return subprocess.run(arguments, cwd=folder, capture_output=True, text=True)


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_command_prints_one_result_a_case(runtime, tmp_path):
    cases = [
        {"kind": "astrology", "input": {}},
        {"kind": "inverse", "input": {"start": ["1", "1"], "end": ["1", "1"]}},
        {"kind": "inverse", "input": {"start": ["0", "0"], "end": ["5", "0"]}},
    ]
    assert json.loads(command(tmp_path, json.dumps(cases), runtime).stdout) == [
        {"unsupported": True},
        {"refused": True, "cause": "both points are at the same place"},
        {"bearing": "100.000000", "distance": "5.00000"},
    ]


@pytest.mark.parametrize("text", ["[{", "{}", '[{"kind": "polar"}]'])
def test_command_names_a_bad_file(text, tmp_path):
    done = command(tmp_path, text)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("in.json: ")
