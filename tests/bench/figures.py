"""From what was measured to the figures, and their table."""

import math

from bench.scenes import FIRST_FIX
from bench.script import FIX, KEY, SHOT
from tribrach_host.device.install import HEAP_KB

BUDGETS = {
    "heap_peak_kb": HEAP_KB, "shot_ms": 27, "any_shot_ms": 120, "any_key_ms": 250,
    "nearest_ms": 400, "fix_ms": 100, "gga_ms": 6.5, "lookup_ms": 30, "boot_ms": 2000,
    "flash_kb": 1360, "adjust_s": 10, "adjust_mb": 500,
    "stack_bytes": 7936,  # where MicroPython raises an error
    # Ratios. Those of times that should be 1 allow for a busy machine.
    "unix_heap_growth": 1.02, "unix_shot_growth": 1.25, "gsi_against_others": 1,
    "convert_growth": 1.5,
}  # fmt: skip


def percentile(values, share):
    """By nearest rank, so always a value that was measured."""
    return sorted(values)[math.ceil(len(values) * share / 100) - 1]


def is_slow(step):
    if step.kind == KEY:
        return step.first_ms > BUDGETS["any_key_ms"]
    budget = BUDGETS["fix_ms" if step.kind == FIX else "any_shot_ms"]
    return step.label != FIRST_FIX and step.ms > budget


def of_scenes(runs):
    """runs is {scene: Run}. A figure whose scenes did not run is left out."""
    steps, found = [timing for run in runs.values() for timing in run.timings], {}
    for label in {step.label for step in steps} - {""}:
        found[label + "_ms"] = max(step.ms for step in steps if step.label == label)
    if "measure" in runs:
        shots = runs["measure"].timings
        times = [step.ms for step in shots]
        found["shot_ms"] = percentile(times, 95)
        found["shot_median_ms"], found["shot_worst_ms"] = percentile(times, 50), max(times)
        found["shot_display_pages"] = max(step.pages for step in shots)
        found["shots_with_erase_percent"] = 100 * sum(s.erases > 0 for s in shots) / len(shots)
    if keys := [step.first_ms for step in steps if step.kind == KEY]:
        found["any_key_ms"], found["key_median_ms"] = max(keys), percentile(keys, 50)
        found["longest_work_ms"] = max(step.ms for step in steps)
    if times := [step.done_ms for step in steps if step.kind == SHOT]:
        found["shot_explained_ms"] = max(times)
    for name, kind in (("any_shot_ms", SHOT), ("fix_ms", FIX)):
        if times := [step.ms for step in steps if step.kind == kind and step.label != FIRST_FIX]:
            found[name] = max(times)
    if "boot" in runs:
        found["boot_ms"], found["flash_kb"] = runs["boot"].boot_ms, runs["boot"].flash_kb
    if runs:
        found |= {f"heap_{name}_kb": run.heap / 1024 for name, run in runs.items()}
        found["heap_peak_kb"] = max(run.heap for run in runs.values()) / 1024
        found["free_piece_kb"] = min(run.free_piece for run in runs.values()) / 1024
        found["stack_bytes"] = max(run.stack for run in runs.values())
    return found


def of_calls(projections, lookups):
    found = {"gga_ms": percentile(projections, 95), "gga_worst_ms": max(projections)}
    found["lookup_ms"] = max(lookups.values())
    return found | {f"lookup_{kind}_ms": ms for kind, ms in lookups.items()}


def over_budget(found):
    return [key for key, budget in BUDGETS.items() if found.get(key, 0) > budget]


def table(found):
    over = over_budget(found)
    rows = [f"{'figure':32}{'measured':>10}{'budget':>8}"]
    for key in [key for key in BUDGETS if key in found] + sorted(found.keys() - BUDGETS.keys()):
        verdict = "  OVER" if key in over else ""
        rows.append(f"{key:32}{found[key]:10.2f}{BUDGETS.get(key, ''):>8}{verdict}".rstrip())
    return "\n".join(rows)
