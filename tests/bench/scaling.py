"""Heap and time per shot as one job grows to 50,000 shots, on the unix port."""

import json

from bench import job
from support.unix_port import run_linked

SHOTS, _WINDOW, _BLOCKS = 50_000, 1000, 2600


def measure(folder):
    folder.mkdir()
    crew = job.build(folder / "job", shots=0)
    (folder / "lines").write_bytes(b"".join(job.lines(crew.instrument, job.scatter(7, SHOTS))))
    code = f"from bench.long_job import record_all\nrecord_all{str(folder), _BLOCKS, _WINDOW}"
    modules = ["support/unix_board.py", "bench/long_job.py"]
    printed = run_linked(folder, code, modules, heap="600K", timeout=1800)
    found = {}
    for count, heap, verdict, total in map(json.loads, printed.splitlines()):
        if count in (job.SHOTS, SHOTS):
            found[f"unix_{count}_heap_kb"] = heap / 1024
            found[f"unix_{count}_shot_us"] = verdict
            found[f"unix_{count}_with_chores_us"] = total
    for name, figure in (("heap", "heap_kb"), ("shot", "shot_us")):
        first, last = (found[f"unix_{count}_{figure}"] for count in (job.SHOTS, SHOTS))
        found[f"unix_{name}_growth"] = last / first
    return found
