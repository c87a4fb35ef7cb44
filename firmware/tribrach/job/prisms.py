"""The instrument's own settings, as its shots repeat them: a change in mid-setup needs a look."""

from tribrach.core import MM, divide
from tribrach.core.geometry import components
from tribrach.core.units import parse_decimal, parse_length
from tribrach.instruments.reading import Reading
from tribrach.job.checks import DOUBT, Outcome, judge
from tribrach.job.setup import Setup
from tribrach.job.trust import SUSPECTED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry


def constant(word: str) -> int:
    """In mm, from GSI word 51. That has the ppm, and then the constant after a second sign."""
    at = max(word.rfind("+"), word.rfind("-"))
    digits = word[at + 1 :]
    if at < 1 or not digits.isdigit():
        return 0
    return -int(digits) if word[at] == "-" else int(digits)


def lengthen(shot: Reading, more: int) -> None:
    """Along the line of sight."""
    if not more:
        return
    if shot.slope:
        if shot.distance:
            shot.distance += divide(more * shot.distance, shot.slope)
        shot.slope += more
    elif shot.distance:
        level = abs(components(shot.zenith, abs(more))[0]) if shot.zenith else abs(more)
        shot.distance += level if more > 0 else -level
    shot.e = shot.n = shot.h = shot.rise = None  # the instrument's own had the old distance


def query_constant(setup: Setup, outcome: Outcome, used: int, advice: str) -> None:
    """The advice takes the shot's constant and the expected one."""
    trust = setup.trust
    outcome.warn("Other prism constant", advice % (used, trust.prisms[0]))
    outcome.standing = DOUBT
    first = trust.odd[0] if trust.odd and trust.odd[2] == used else outcome.ref
    trust.word, trust.odd = "", [first, outcome.ref, used]


def check_prism(setup: Setup, outcome: Outcome, word: str, right: str, is_sight: bool) -> None:
    """`right` is the constant that a correction gives. A sight's is checked by its residual."""
    shot, trust, applied = outcome.reading, setup.trust, constant(word)
    more = parse_decimal(right, MM) - applied * MM if right else 0
    used = applied + divide(more, MM)
    lengthen(shot, more)
    if used not in trust.prisms and (right or is_sight or not trust.prisms):
        trust.prisms.append(used)
    if used not in trust.prisms:
        advice = "It is %+d mm, and was %+d. Which is right for this prism?"
        query_constant(setup, outcome, used, advice)
    elif not more:
        trust.word, trust.odd = word, []


def query_height(outcome: Outcome, entry: "Entry", sent: int | None, typed: str) -> bool:
    """Whether the instrument's height still differs from the typed one. None is a lost one."""
    # A correction answers for its own shot, but the typed height is still the old one.
    if "corrected" in entry:
        outcome = Outcome("", 0)
    advice = "The instrument %s a new HT. The typed one is used: type it again."
    if sent is None:
        outcome.warn("Target height?", advice % "may have")
        return True
    off = sent - parse_length(typed or entry["ht"])
    return not judge(outcome.checks, off, 100, "Target height?", advice % "has")


def check_height(setup: Setup, outcome: Outcome, hi: int, limit: int) -> None:
    """The instrument sends another instrument height than it did."""
    old, setup.trust.hi = setup.trust.hi, hi
    if old is None or abs(hi - old) <= limit or (setup.hi_fixed and hi == setup.hi):
        return
    setup.trust.suspect(SUSPECTED, "The instrument has a new HI.", outcome.ref)
