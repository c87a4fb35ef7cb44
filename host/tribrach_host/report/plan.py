"""The plans of a job: one for each group of points, and an enlargement of a crowded part."""

from collections import Counter
from itertools import product
from math import dist

from tribrach.core import M
from tribrach_host.formats.notes import listing
from tribrach_host.report.drawing import Drawing
from tribrach_host.report.features import Features, Place, Spot
from tribrach_host.report.framing import WIDTH, Frame, core
from tribrach_host.report.parts import count
from tribrach_host.report.units import Units

_MOST_PLANS = 4
_NEAR = 500 * M  # so near a group, a point is always on its plan
_CROWDED = 12  # pixels
_LEAST_GAIN = 2.5
_PAGE = 760  # pixels that a printed page has for two plans


def _frames(spots: list[Spot]) -> list[Frame]:
    """The work comes first, and then control that is in no frame but has company."""
    frames: list[Frame] = []
    left = spots
    while left and len(frames) < _MOST_PLANS:
        work = [spot.at for spot in left if spot.kind != "control"]
        group = set(core([spot.at for spot in left], _NEAR))
        if work and not frames and group.isdisjoint(work):
            others = [spot.at for spot in left if spot.at not in group]
            group = set(core(others, _NEAR))
        frame = Frame.around(list(group))
        rest = [spot for spot in left if not frame.holds(spot.at)]
        surrounds = any(frame.holds(_middle(other)) for other in frames)
        if not frames or (len(group) > 2 and not surrounds):
            frames.append(frame)
        left = rest
    return frames


def _middle(frame: Frame) -> Place:
    (west, north), (east, south) = frame.corners
    return round((west + east) / 2), round((north + south) / 2)


def _enlargement(drawing: Drawing) -> Frame | None:
    frame = drawing.frame
    named = [spot for spot in drawing.spots if spot.label]

    def cell(spot: Spot) -> Place:
        x, y = frame.pixel(spot.at)
        return int(x // _CROWDED), int(y // _CROWDED)

    cells = Counter(map(cell, named))

    def is_crowded(spot: Spot) -> bool:
        x, y = cell(spot)
        return sum(cells[x + i, y + j] for i, j in product((-1, 0, 1), repeat=2)) > 2

    crowded = [spot for spot in named if is_crowded(spot)]
    places = [spot.at for spot in crowded or named if spot.kind != "control"]
    places = places or [spot.at for spot in crowded]
    if len(places) < 3:
        return None
    room = _PAGE - frame.height
    densest = max(named, key=lambda spot: cells[cell(spot)]).at
    knot = [at for at in places if dist(at, densest) * frame.scale < WIDTH / 16]
    for part in (core(places, WIDTH / 5 / frame.scale), knot):
        if len(part) >= max(3, len(places) / 4):
            inner = Frame.around(part, room if room > 320 else _PAGE)
            if inner.scale >= _LEAST_GAIN * frame.scale:
                return inner
    return None


def plans(features: Features, units: Units) -> list[Drawing]:
    frames, found = _frames(features.spots), []
    for number, frame in enumerate(frames, 1):
        title = f"Plan {number}" if len(frames) > 1 else "Plan"
        found.append(whole := Drawing(title, frame, features, units))
        if inner := _enlargement(whole):
            (x, y), (right, bottom) = map(frame.pixel, inner.corners)
            whole.inset = x, y, round(right - x, 1), round(bottom - y, 1)
            whole.notes.append("The dashed box is enlarged in the next plan.")
            found.append(Drawing(f"{title}, enlarged", inner, features, units))
    outside = [s for s in features.spots if s.label and not any(f.holds(s.at) for f in frames)]
    if outside:
        found[0].point_to(outside)
        found[0].notes.append(f"Too far off to be drawn: {listing([s.label for s in outside])}.")
    if len(frames) > 1:
        found[0].notes.append(
            f"The points lie far apart or in different grids, and are on {len(frames)} plans."
        )
    for drawing in found:
        if drawing.unlabelled:
            drawing.notes.append(f"There is no room to label {count(drawing.unlabelled, 'point')}.")
        if drawing.paths["contour"] or drawing.paths["index"]:
            breaks = (
                count(features.break_lines, "break line")
                if features.break_lines
                else "no break lines"
            )
            drawing.notes.append(
                f"Contours every {units.length(features.interval)} {units.long}, from triangles"
                f" between measured points, with {breaks}."
            )
        if drawing.ellipses:
            drawing.notes.append(
                "Ellipses are standard errors, at a scale of their own; those of a traverse show"
                " the errors along and across its chord."
            )
    return found
