"""The instrument's own settings, as its shots repeat them: a change in mid-setup needs a look."""

from tribrach.core import MM, divide
from tribrach.core.units import parse_decimal
from tribrach.job.checks import DOUBT, Outcome
from tribrach.job.setup import Setup
from tribrach.job.trust import SUSPECTED


def constant(word: str) -> int:
    """In mm, from GSI word 51. That has the ppm, and then the constant after a second sign."""
    at = max(word.rfind("+"), word.rfind("-"))
    digits = word[at + 1 :]
    if at < 1 or not digits.isdigit():
        return 0
    return -int(digits) if word[at] == "-" else int(digits)


def check_prism(setup: Setup, outcome: Outcome, word: str, right: str, is_sight: bool) -> None:
    """`right` is the constant that a correction gives. A sight's is checked by its residual."""
    shot, trust, applied = outcome.reading, setup.trust, constant(word)
    more = parse_decimal(right, MM) - applied * MM if right else 0
    used = applied + divide(more, MM)
    if more:
        if shot.slope:
            shot.slope, shot.distance = shot.slope + more, None
        elif shot.distance:
            shot.distance += more
        shot.e = shot.n = shot.h = shot.rise = None  # the instrument's own had the wrong one
    if used not in trust.prisms and (right or is_sight or not trust.prisms):
        trust.prisms.append(used)
    if used not in trust.prisms:
        advice = "It is %+d mm, and was %+d. Which is right for this prism?"
        outcome.warn("Other prism constant", advice % (used, trust.prisms[0]))
        outcome.standing = DOUBT
        first = trust.odd[0] if trust.odd and trust.odd[2] == used else outcome.ref
        trust.word, trust.odd = "", [first, outcome.ref, used]
    elif not more:
        trust.word, trust.odd = word, []


def check_height(setup: Setup, outcome: Outcome, hi: int, limit: int) -> None:
    """The instrument sends another instrument height than it did."""
    old, setup.trust.hi = setup.trust.hi, hi
    if old is None or abs(hi - old) <= limit or (setup.hi_fixed and hi == setup.hi):
        return
    setup.trust.suspect(SUSPECTED, "The instrument has a new HI.", outcome.ref)
