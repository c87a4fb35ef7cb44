"""`tribrach adjust` on a large made-up network, as a process of its own."""

import json
import os
import subprocess
import sys
import time

from support.networks import grid

_SIZES = {"adjust": (40, 25), "adjust_tenfold": (100, 100)}


def _adjust(path, columns, rows):
    net, corners = grid(columns, rows, seed=1)
    path.write_text(net.text(corners), encoding="utf-8")
    command = [sys.executable, "-m", "tribrach_host", "adjust", path, "--json"]
    with path.with_suffix(".json").open("w+b") as out:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=out)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        assert os.waitstatus_to_exitcode(status) in (0, 3)
        out.seek(0)
        found = json.load(out)
    for point in found["points"]:
        e, n, _ = net.points[point["id"]]
        assert abs(point["e"] - e) <= 5 * (point["se"] or 0) + 1e-5, point
        assert abs(point["n"] - n) <= 5 * (point["sn"] or 0) + 1e-5, point
    assert len(found["points"]) == columns * rows
    return {"s": seconds, "mb": usage.ru_maxrss / 1024, "observations": len(found["residuals"])}


def measure(folder):
    folder.mkdir()
    return {
        f"{name}_{key}": value
        for name, size in _SIZES.items()
        for key, value in _adjust(folder / "net.gkf", *size).items()
    }
