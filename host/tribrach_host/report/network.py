"""A network adjustment as tables, for the page and the terminal, and as a plan."""

from collections import Counter
from math import sqrt

from tribrach.core import FULL, M
from tribrach_host.adjustment.model import (
    ANGULAR,
    COORDINATES,
    PLAN,
    Estimate,
    Kind,
    Measurement,
    Network,
    Residual,
    Solution,
    Suspect,
)
from tribrach_host.adjustment.surveyed import RADIANS
from tribrach_host.formats.notes import listing
from tribrach_host.report.drawing import Drawing
from tribrach_host.report.features import Ellipse, Features, Spot
from tribrach_host.report.framing import Frame
from tribrach_host.report.parts import (
    BAD,
    GOOD,
    NEUTRAL,
    WARNING,
    Block,
    Cell,
    Mark,
    Section,
    Table,
    count,
)
from tribrach_host.report.units import Units

_95 = sqrt(5.991)  # times a standard ellipse, the one that holds 95 times in 100


def _whole(value: float | None) -> int | None:
    return None if value is None else round(value * M)


def _small(m: Measurement, value: float, units: Units, plus: bool = True) -> str:
    if m.kind in ANGULAR:
        return units.named_twist(round(value / RADIANS), plus)
    return units.error(round(value * M), plus)


def _where(m: Measurement) -> str:
    return f"the {m.name}" + (f" in line {m.line}" if m.line else "")


def verdict(solution: Solution) -> Mark:
    if not solution.converged:
        return Mark("FAILED: no solution was reached. Look for a wrong id or a large blunder", BAD)
    if solution.is_guess:
        return Mark("FAILED: the measurement that is left out may not be the wrong one", BAD)
    if solution.sigma0 is None:
        return Mark("Unchecked: no measurement is redundant", WARNING)
    figures = f"sigma0 is {solution.sigma0:.2f}, limit {solution.limit:.2f}"
    if not solution.passed:
        return Mark(f"The global test FAILS: {figures}", BAD)
    open_suspects = solution.suspects and not solution.dropped
    return Mark(f"The global test passes: {figures}", WARNING if open_suspects else GOOD)


def _suspect(suspect: Suspect, dropped: bool, units: Units) -> Mark:
    seen, w = suspect.residual.measurement, suspect.residual.w or 0
    size = _small(seen, abs(suspect.size), units, False)
    way = "large" if suspect.size > 0 else "small"
    text = f"{'Left out' if dropped else 'Suspect'}: {_where(seen)} seems {size} too {way}"
    text += f" (w {w:+.1f})."
    if suspect.alike:
        others = listing([_where(m) for m in suspect.alike], " or ", 6)
        text += f" The blunder could as well be in {others}. Measure again to tell."
    return Mark(text, WARNING if dropped and not suspect.alike else BAD)


def undetermined(network: Network, solution: Solution) -> list[str]:
    groups: dict[tuple[int, str], list[str]] = {}
    for (id, part), why in solution.undetermined.items():
        if not network.nodes[id].hidden and (
            part == PLAN or (id, PLAN) not in solution.undetermined
        ):
            groups.setdefault((part, why), []).append(id)
    return [
        f"No {'position' if part == PLAN else 'height'} for {listing(ids, most=50)}: {why}."
        for (part, why), ids in groups.items()
    ]


def _notes(network: Network, solution: Solution, units: Units) -> list[Mark]:
    notes = [Mark(text, NEUTRAL) for text in solution.notes]
    if solution.defect:
        text = (
            "A free network: no control holds it in place, so it lies where its points move least."
        )
        notes.append(Mark(text, NEUTRAL))
    if solution.scaled:
        notes.append(Mark("Standard errors are multiplied by sigma0.", NEUTRAL))
    notes += [Mark(text, WARNING) for text in undetermined(network, solution)]
    notes += [_suspect(each, solution.dropped, units) for each in solution.suspects]
    if not (solution.passed or solution.defect):
        text = "To see whether the control or the scale is at fault, try --control-sigma or --free."
        notes.append(Mark(text, NEUTRAL))
    return notes


def _side_shots(solution: Solution) -> set[str]:
    """Points that hang on one setup or one fix, and give nothing back."""
    partners: dict[str, set[str]] = {}
    for residual in solution.residuals:
        m = residual.measurement
        for id in m.ids:
            tied = residual.w is not None or id != m.end or m.kind == Kind.BEARING or m.control
            source = "" if m.kind in COORDINATES else m.start
            partners.setdefault(id, set()).update([source, *[id] * tied])
    held = {id for id, point in solution.points.items() if not any(point.errors)}
    return {id for id, ids in partners.items() if len(ids) == 1 and id not in ids | held}


def _point(point: Estimate, side: bool, units: Units) -> list[Cell]:
    major, minor, bearing = point.ellipse or (None, None, None)
    turn = "" if bearing is None else units.angle(round(bearing / RADIANS / 1e6) * 10**6)
    remark: Cell = "Side shot" if side else "" if point.checked else Mark("Unchecked", WARNING)
    return [
        point.id, *(units.length(_whole(value), 4) for value in point.at),
        *(units.residual(_whole(v), False) for v in (*point.errors, major, minor)),
        turn.split(".")[0] if units.turn in ("gon", "°", "mil") else turn,
        remark if any(error is not None for error in point.errors) else "Held",
    ]  # fmt: skip


def _residual(residual: Residual, suspects: set[Measurement], units: Units) -> list[Cell]:
    m = residual.measurement
    angle = m.kind in ANGULAR
    value = (
        units.angle(round(m.value / RADIANS) % FULL) if angle else units.length(_whole(m.value), 4)
    )
    return [
        str(m.line or ""), m.kind.capitalize(), m.start,
        "" if m.start == m.end else " to ".join(filter(None, (m.back, m.end))), value,
        _small(m, m.sigma, units, False), _small(m, residual.v, units),
        "" if residual.w is None else f"{residual.w:+z.1f}".replace("-", "−"), f"{residual.r:.2f}",
        Mark("Suspect", BAD) if m in suspects else "Unchecked" * (residual.w is None),
    ]  # fmt: skip


def section(network: Network, solution: Solution, units: Units, state: str = "") -> Section:
    sides = _side_shots(solution)
    points = [p for id, p in solution.points.items() if not network.nodes[id].hidden]
    suspects = {each.residual.measurement for each in solution.suspects}
    shown = [each for each in solution.residuals if each.measurement.end not in sides]
    every = (each.measurement.kind for each in solution.residuals)
    kinds = Counter("coordinate" if kind in COORDINATES else kind.value for kind in every)
    facts = [
        ("State", state),
        ("Measurements", ", ".join(count(n, noun) for noun, n in kinds.items())),
        ("Degrees of freedom", str(solution.dof)),
    ]
    columns = ["Point", *units.columns("East", "North", "Height")]
    columns += units.small_columns("s east", "s north", "s height", "Major", "Minor")
    coordinates = Table(
        [*columns, f"Major at|{units.turn}", ""], [_point(p, p.id in sides, units) for p in points]
    )
    residuals = Table(
        ["Line|", "Kind", "From", "To", "Measured|", "Sigma|", "v|", "w|", "r|", ""],
        [_residual(each, suspects, units) for each in shown],
    )
    result, notes = verdict(solution), _notes(network, solution, units)
    blocks = [
        Block("Points", tables=[coordinates]),
        Block("Residuals", tables=[residuals]),
        Block("Result", facts=facts, notes=[*notes, result._replace(text=result.text + ".")]),
    ]
    legend = (
        "s is a standard error; major and minor are the half axes of the standard ellipse. One"
        f" {_95:.2f} times as large holds the true point 95 times in 100. v is adjusted less"
        " measured, w is v over its own standard error, and r is the share of a blunder that would"
        " show in v. sigma0 is the scatter that was found over the one expected."
    )
    extent = f"{count(len(points), 'point')}, {count(len(solution.residuals), 'measurement')}"
    cautions = [note.text for note in [result, *notes] if note.state in (WARNING, BAD)]
    words = {GOOD: "Test passed", WARNING: "Warnings", BAD: "Test failed"}[result.state]
    summary = Mark(words, result.state)
    return Section("network", "Network adjustment", extent, summary, legend, blocks, cautions)


def drawing(network: Network, solution: Solution, units: Units) -> Drawing | None:
    """Without the side shots."""
    found, sides, places = Features(), _side_shots(solution), {}
    for id, point in solution.points.items():
        e, n = map(_whole, point.at[:2])
        if e is not None and n is not None and id not in sides and not network.nodes[id].hidden:
            places[id] = e, n
            found.spots.append(Spot(id, (e, n), "station" if point.ellipse else "control"))
            if point.ellipse:
                major, minor, bearing = point.ellipse
                axes = round(major * M), round(minor * M)
                found.ellipses.append(Ellipse((e, n), *axes, round(bearing / RADIANS)))
    seen = (each.measurement for each in solution.residuals)
    pairs = {tuple(sorted((m.start, id))) for m in seen for id in m.ids[1:]}
    for pair in sorted(pairs):
        if all(id in places for id in pair):
            found.lines.append(("sight", [places[id] for id in pair]))
    if len(places) < 2:
        return None
    plan = Drawing("Network", Frame.around(list(places.values())), found, units)
    plan.notes.append("Ellipses are standard errors after the adjustment, at a scale of their own.")
    return plan
