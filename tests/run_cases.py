"""Run reference cases through the firmware's own code, and print a JSON list of the results.

python tests/run_cases.py --runtime float32 tests/cases/cases.json
"""

import argparse
import importlib
import importlib.util
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

TESTS = Path(__file__).resolve().parent
ROOT = TESTS.parent
# The packages that each runtime needs beyond the standard library.
RUNTIMES = {
    "cpython": (),
    "float32": (),
    "micropython": ("micropython_unix",),
    "pico": ("rp2040py", "littlefs", "mpy_cross", "platformdirs"),
}


def adapters():
    """The adapter module of each kind."""
    names = sorted(path.stem for path in (TESTS / "cases").glob("kinds_*.py"))
    return {kind: name for name in names for kind in importlib.import_module(f"cases.{name}").KINDS}


def _on_micropython(lines):
    from support import micropython

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "cases.txt").write_bytes(lines)
        return micropython.run("from cases import runner; runner.run_file('cases.txt')", cwd=folder)


def _on_pico(lines):
    from support.pico import Pico
    from tribrach_host import build

    firmware, files = build.linked(), build.device_files("pico")
    with tempfile.TemporaryDirectory() as folder:
        paths = [TESTS / "cases" / "runner.py", *(TESTS / "cases").glob("kinds_*.py")]
        linked = {f"cases/{path.name}": Path(folder, path.name) for path in paths}
        for path, copy in zip(paths, linked.values(), strict=True):
            copy.write_text(firmware.script(path.read_text("utf-8")), "utf-8")
        files |= build.compile_files(linked) | {"cases.txt": lines}
    pico = Pico(files)
    pico.run_until(lambda: any(pico.panel.frame))  # the controller has started
    code = "from cases import runner; runner.run_file('cases.txt')"
    return pico.exec(code, ms=10_000 * lines.count(b"\n"))


def _run_jobs(runtime, jobs):
    if runtime == "cpython":
        return [importlib.import_module("cases.runner").run(*job) for job in jobs]
    if runtime == "float32":
        from support import float32

        return [float32.load("cases.runner").run(*job) for job in jobs]
    lines = "".join(json.dumps(job) + "\n" for job in jobs).encode()
    output = _on_pico(lines) if runtime == "pico" else _on_micropython(lines)
    return [json.loads(line) for line in output.splitlines()]


def run(runtime, cases):
    """One result a case, shaped like its `expect`."""
    known = adapters()
    order = [i for i, case in enumerate(cases) if case["kind"] in known]
    order.sort(key=lambda i: known[cases[i]["kind"]])
    jobs = [(known[cases[i]["kind"]], cases[i]["kind"], cases[i]["input"]) for i in order]
    results = dict(zip(order, _run_jobs(runtime, jobs) if jobs else [], strict=True))
    return [results.get(i, {"unsupported": True}) for i in range(len(cases))]


def _hand_over_to_venv(runtime):
    if sys.version_info >= (3, 11) and all(map(importlib.util.find_spec, RUNTIMES[runtime])):  # noqa: UP036
        return
    venv = ROOT / ".venv"
    python = venv / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists() or Path(sys.prefix).resolve() == venv.resolve():
        sys.exit(f"The {runtime} runtime needs the development tools: run `make setup`.")
    sys.exit(subprocess.call([str(python), __file__, *sys.argv[1:]]))


def _read(path):
    try:
        cases = json.loads(path.read_text(encoding="utf-8-sig"), parse_float=str)
    except (OSError, ValueError) as error:
        sys.exit(f"{path}: {error}")
    if not isinstance(cases, list):
        sys.exit(f"{path}: expected a list of cases")
    for number, case in enumerate(cases, 1):
        if not isinstance(case, dict) or "kind" not in case or "input" not in case:
            sys.exit(f"{path}: case {number} needs a kind and an input")
    return cases


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runtime", choices=RUNTIMES, default="cpython")
    parser.add_argument("file", type=Path)
    arguments = parser.parse_args()
    _hand_over_to_venv(arguments.runtime)
    sys.path[:0] = [str(TESTS), str(ROOT / "firmware"), str(ROOT / "host")]
    try:
        results = run(arguments.runtime, _read(arguments.file))
    except FileNotFoundError as error:
        sys.exit(str(error))
    print(json.dumps(results, indent=1))


if __name__ == "__main__":
    main()
