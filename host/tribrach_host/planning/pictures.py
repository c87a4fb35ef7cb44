"""Pictures of a grid plan and of a station plan."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from tribrach.core import MM, M
from tribrach_host.errors import UserError
from tribrach_host.planning.grid import GridPlan
from tribrach_host.planning.station import Position, SiteMap, StationPlan

_MOST_LABELS = 70  # points
_RED = "#d1263c"
_BOX = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none", "alpha": 0.9}


def _start(path: Path, title: str, labels: tuple[str, str], shape: float) -> tuple[Figure, Any]:
    if path.suffix.lower() not in (".svg", ".png"):
        raise UserError(f"{path}: a picture's name must end in .svg or .png")
    figure = Figure(figsize=(9, 1.6 + 7 * min(max(shape, 0.3), 1.1)), layout="compressed")
    axes = figure.subplots()
    axes.set(title=title, xlabel=labels[0], ylabel=labels[1], aspect="equal")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.locator_params(nbins=6)
    return figure, axes


def _finish(figure: Figure, path: Path) -> None:
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(path, dpi=100)


def _label(axes: Any, text: str, place: Any) -> None:
    axes.annotate(
        text, place, (6, 6), textcoords="offset points", bbox=_BOX, fontsize=9, parse_math=False
    )


def draw_grid(plan: GridPlan, tolerance: int | None, path: Path) -> None:
    weakest = plan.weakest
    length, width = plan.size[0] / M, plan.size[1] / M
    title = f"Weakest side {weakest.name}: {weakest.sigma / MM:.1f} mm"
    figure, axes = _start(path, title, ("along the base, m", "across, m"), width / length)
    base = np.array([(length, 0), (0, 0), (0, width)][: plan.bases + 1])
    axes.plot(*base.T, color="0.75", linewidth=12, label="base", zorder=0)
    ends = np.array([(side.start.position, side.end.position) for side in plan.sides]) / M
    sigmas = np.array([side.sigma for side in plan.sides]) / MM
    lines = LineCollection(list(ends), array=sigmas, cmap="viridis_r", linewidths=3)
    axes.add_collection(lines)
    figure.colorbar(lines, label="standard error of a side, mm")
    missed = sigmas > (np.inf if tolerance is None else tolerance / MM)
    if tolerance is not None and missed.any():
        label = f"over {tolerance / MM:.1f} mm"
        axes.add_collection(
            LineCollection(list(ends[missed]), color=_RED, linewidths=7, label=label, zorder=1)
        )
    if len(plan.nodes) <= _MOST_LABELS:
        for node in plan.nodes:
            place = np.array(node.position) / M
            axes.plot(*place, "ko", markersize=5)
            _label(axes, node.id, place)
        for middle, sigma, over in zip(ends.mean(axis=1), sigmas, missed, strict=True):
            colour = _RED if over else "black"
            axes.text(*middle, f"{sigma:.1f}", color=colour, ha="center", va="center", bbox=_BOX)
    axes.margins(0.08)
    _finish(figure, path)


def draw_site(
    plan: StationPlan, site: SiteMap, at: Position | None, tolerance: int | None, path: Path
) -> None:
    easts, norths = np.array(site.easts) / M, np.array(site.norths) / M
    title = "Point error of a " + ("resection" if plan.sigma_distance is None else "free station")
    figure, axes = _start(path, title, ("east, m", "north, m"), np.ptp(norths) / np.ptp(easts))
    best = site.best
    least = max(best[1], 1) / MM if best else 1.0
    steps = [s * 10.0**power for power in range(-2, 7) for s in (1, 1.5, 2, 3, 5, 7)]
    levels = [step for step in steps if step > least][:11]
    errors = np.minimum(np.array(site.errors) / MM, 10 * max(levels[-1], (tolerance or 0) / MM))
    norm = BoundaryNorm(levels, 256, extend="both")
    filled = axes.contourf(
        easts, norths, errors, levels, cmap=colormaps["YlGnBu"], norm=norm, extend="both"
    )
    figure.colorbar(filled, label="point error, mm", ticks=levels, format="%g")
    if tolerance is not None and errors.min() < tolerance / MM < errors.max():
        axes.contour(easts, norths, errors, [tolerance / MM], colors="darkorange", linewidths=2)
        axes.plot([], [], color="darkorange", label=f"{tolerance / MM:.1f} mm")
    for index, (centre, radius) in enumerate(plan.danger_circles()):
        circle = Circle((centre.real / M, centre.imag / M), radius / M, fill=False, color=_RED)
        circle.set(linestyle="--", linewidth=1.5, label=None if index else "danger circle")
        axes.add_patch(circle)
    targets = np.array(list(plan.targets.values())) / M
    marks = [(targets, "^", "target")]
    for place, marker, name in ((best and best[0], "*", "best place"), (at, "o", "planned")):
        if place:
            marks.append((np.array([place]) / M, marker, name))
    for places, marker, name in marks:
        axes.plot(*places.T, marker, color="white", mec="black", markersize=11, label=name)
    for name, target in zip(plan.targets, targets, strict=True):
        _label(axes, name, target)
    axes.set(xlim=(easts[0], easts[-1]), ylim=(norths[0], norths[-1]))
    _finish(figure, path)
