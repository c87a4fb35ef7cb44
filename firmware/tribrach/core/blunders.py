"""Which sight of a free station is faulty.

Each sight is tested for a fault in its direction, in its distance, and in both (a moved mark),
by how much of the weighted sum of squares that fault would explain (Baarda's test).
"""

from tribrach.core import SurveyError
from tribrach.core.free_station import solve
from tribrach.core.station_equations import Conflict, Equations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.core.station_equations import Accuracy, Sights

_BOTH = 16.0  # the limit for both observations of a sight together
_SECOND = 3.0  # what a fault in both observations must explain beyond a fault in one
_LINEAR = 2500.0  # beyond this sum of squares the linearised test is not trusted
_UNCHECKED = 0.001  # a redundancy number below this is rounding
_HUGE = 1e30


def _scores(found: Equations) -> tuple[dict[int, float], bool]:
    """For each sight that the others check, the chi-square that its fault would explain; and
    whether any of them is too much for chance.
    """
    scores: dict[int, float] = {}
    before, alarm = None, False
    for a, b, w, sigma, index, angular in found.rows:
        i, qa, qb = int(index), a / found.ee, b / found.nn
        share = 1.0 - a * qa - b * qb
        if angular:
            share -= 1.0 / (sigma * sigma * found.weight)
        if share < _UNCHECKED:
            continue
        score = w * w / share
        # Little of a fault shows in a weakly checked observation, so its limit is the lower.
        alarm = alarm or score > 7.0 + 6.5 * share
        if before and i in scores:
            a0, b0, w0, share0 = before
            link = a0 * qa + b0 * qb
            rest, left = share - link * link / share0, w + link * w0 / share0
            both = scores[i] + left * left / rest if rest > _UNCHECKED else 0.0
            alarm = alarm or both > _BOTH
            score = max(score, scores[i], both - _SECOND)
        scores[i], before = score, (a, b, w, share)
    return scores, alarm


def _leave_out(sights: "Sights", index: int, accuracy: "Accuracy") -> float:
    """The sum of squares without one sight; huge unless that sight is then seen not to fit."""
    try:
        rest = solve([s for i, s in enumerate(sights) if i != index], accuracy)
        if Equations(sights, rest.e, rest.n, accuracy).misfit > rest.chi_square + 10.0:
            return rest.chi_square
    except SurveyError:
        pass
    return _HUGE


def find_fault(
    sights: "Sights",
    sigma_hz: int,
    sigma_distance: int,
    ppm: float = 0,
    centring: int = 0,
    solved: Equations | None = None,
) -> tuple[str, int | None]:
    """(status, index), with the arguments of free_station.adjust. Its result's `equations` may be
    passed as `solved`, which saves solving again.

    "clean"; "found", with the sight's index from 0; "unclear" when something is wrong but no one
    sight explains it; "untestable" when nothing shows but there is too little redundancy.
    """
    accuracy = sigma_hz, sigma_distance, ppm, centring
    sizes = [(s[2] is not None) + (s[3] is not None) for s in sights]
    used = [i for i, size in enumerate(sizes) if size]
    directions = sum([s[2] is not None for s in sights])
    redundancy = sum(sizes) - (3 if directions else 2)
    doubt, total = "unclear", _HUGE
    try:
        found = solved or solve(sights, accuracy)
        (scores, alarm), total = _scores(found), found.chi_square
        if not alarm:
            checked = redundancy > 1 and len(scores) == len(used) and directions != 1
            return "clean" if checked else "untestable", None
    except SurveyError as error:
        if not isinstance(error, Conflict):
            doubt = "untestable"
    if not used or redundancy <= max(sizes):
        return doubt, None
    if total < _LINEAR:
        ranks = [(total - scores.get(i, 0.0), i) for i in used]
    else:
        ranks = [(_leave_out(sights, i, accuracy) + _SECOND * (sizes[i] - 1), i) for i in used]
    ranks.sort()
    (best, index), second = ranks[0], ranks[1][0]
    # The fewer the checks, the more alike two suspects look, so the lead must be the larger.
    margin = max(2.0, 5.5 - 0.5 * redundancy)
    # If the rest do not fit either, only a fault that dwarfs theirs is named.
    fits = best < 12.0 + 2.0 * redundancy
    if best < _HUGE and second > (best + margin if fits else best * 10.0):
        return "found", index
    return doubt, None
