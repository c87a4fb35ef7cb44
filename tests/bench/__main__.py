"""Measures the firmware on the emulated Pico. Fails if a figure is over its budget."""

import argparse
import json
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from bench import calls, crowded, day, figures, host, job, network, scaling, scenes
from bench.chip import perform
from bench.script import Rehearsal
from tribrach_host import build

SCENES = {"day": day.day} | scenes.SCENES | crowded.SCENES
_RESULT = Path(__file__).parents[2] / "build" / "bench.json"
_ON_THE_HOST = {"scaling": scaling, "host": host, "network": network}
_PARTS = [*SCENES, "calls", *_ON_THE_HOST]
_NEEDS = {
    "shot_ms": ["measure"], "gga_ms": ["calls"], "lookup_ms": ["calls"], "boot_ms": ["boot"],
    "flash_kb": ["boot"], "nearest_ms": ["stake_out", "nearest_of_the_rest"],
    "fix_ms": [name for name in SCENES if name.startswith("gnss")],
    **dict.fromkeys(["heap_peak_kb", "any_shot_ms", "any_key_ms"], list(SCENES)),
}  # fmt: skip


def _run(name, folder, firmware):
    """A scene gives its Run, and any other part its figures."""
    if name in _ON_THE_HOST:
        return _ON_THE_HOST[name].measure(folder / name)
    crew = Rehearsal(folder / "job", folder / name)
    if name == "calls":
        return figures.of_calls(*calls.measure(crew))
    SCENES[name](crew)
    return perform(firmware, crew)


def _report(name, run, verbose):
    heap = f"heap {run.heap / 1024:.1f} KiB, free piece {run.free_piece / 1024:.1f} KiB"
    print(f"{name}: boot {run.boot_ms:.0f} ms, {heap}, stack {run.stack}")
    for step in run.timings:
        if verbose or figures.is_slow(step):
            times = f"{step.first_ms:7.1f} {step.ms:7.1f} ms"
            print(f"  {times} {step.heap / 1024:6.1f} KiB  {step.what:30} {step.kind} {step.label}")
    sys.stdout.flush()


def main():
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    names = f"figures ({', '.join(_NEEDS)}) or parts ({', '.join(_PARTS)}) to run alone"
    parser.add_argument("only", nargs="*", help=names)
    parser.add_argument("-v", "--verbose", action="store_true", help="list every key and shot")
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count(), help="emulators at once")
    options = parser.parse_args()
    wanted = {part for name in options.only or _PARTS for part in _NEEDS.get(name, [name])}
    if unknown := wanted - set(_PARTS):
        parser.error(f"there is no {', '.join(unknown)}")
    firmware, runs, found, failed = build.device_files("pico"), {}, {}, []
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(options.jobs) as pool:
        folder = Path(scratch)
        job.build(folder / "job")
        started = {n: pool.submit(_run, n, folder, firmware) for n in _PARTS if n in wanted}
        for name, future in started.items():
            if error := future.exception():
                failed.append(name)
                print(f"{name} FAILED: {error!r}".replace("\\n", "\n"), flush=True)
            elif name in SCENES:
                runs[name] = future.result()
                _report(name, runs[name], options.verbose)
            else:
                found |= future.result()
    found |= figures.of_scenes(runs)
    print("\n" + figures.table(found))
    if failed:
        print(f"The figures are incomplete: {', '.join(failed)} failed.")
    elif not options.only:
        _RESULT.parent.mkdir(exist_ok=True)
        rounded = {key: round(value, 2) for key, value in found.items()}
        _RESULT.write_text(json.dumps(rounded, indent=2) + "\n", encoding="utf-8")
    return bool(failed or figures.over_budget(found))


if __name__ == "__main__":
    sys.exit(main())
