"""From what was measured to the figures, and their table."""

import math

from bench import scenes

BUDGETS = {
    "shot_ms": 27, "key_ms": 27, "gga_ms": 6.5, "station_ms": 150, "closure_ms": 100,
    "lookup_ms": 30, "boot_ms": 2000, "heap_kb": 80, "flash_kb": 1300,
    "stack_bytes": 7936,  # where MicroPython raises an error
    # Ratios. Those of times that should be 1 allow for a busy machine.
    "unix_heap_growth": 1.02, "unix_shot_growth": 1.25, "gsi_against_others": 1,
    "convert_growth": 1.5,
}  # fmt: skip


def percentile(values, share):
    """By nearest rank, so always a value that was measured."""
    return sorted(values)[math.ceil(len(values) * share / 100) - 1]


def of_scenes(runs):
    """runs is {scene: Run}. A figure whose scenes did not run is left out."""
    by_label = {}
    for run in runs.values():
        for timing in run.timings:
            ms = timing.first_ms if timing.label == scenes.CLOSURE else timing.ms
            by_label.setdefault(timing.label, []).append(ms)
    found = {}
    if shots := by_label.pop("shot", None):
        found["shot_ms"] = percentile(shots, 95)
        found["shot_median_ms"], found["shot_worst_ms"] = percentile(shots, 50), max(shots)
        steps = [step for step in runs["measure"].timings if step.label == "shot"]
        found["shot_display_pages"] = max(step.pages for step in steps)
        found["shots_with_erase_percent"] = 100 * sum(s.erases > 0 for s in steps) / len(steps)
    if keys := by_label.pop("key", None):
        found["key_ms"] = max(keys)
        found["key_p95_ms"], found["key_median_ms"] = percentile(keys, 95), percentile(keys, 50)
    for label, times in by_label.items():
        name = {scenes.STATION: "station", scenes.CLOSURE: "closure"}.get(label, label)
        found[name.replace(" ", "_") + "_ms"] = max(times)
    if "boot" in runs:
        found["boot_ms"], found["flash_kb"] = runs["boot"].boot_ms, runs["boot"].flash_kb
    for name, run in runs.items():
        found[f"heap_{name}_kb"] = run.heap / 1024
        found["free_piece_kb"] = min(found.get("free_piece_kb", math.inf), run.free_piece / 1024)
        most = run.heap / 1024, run.busy_heap / 1024, run.stack
        for key, value in zip(("heap_kb", "heap_mid_step_kb", "stack_bytes"), most, strict=True):
            found[key] = max(found.get(key, 0), value)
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
