"""What an ordinary shot gives away: that the circle or the instrument has moved.

Two shots are alike if their distances agree within what the job's accuracy explains. On a flat
site that is all the evidence there is, so few shots are compared, and none that the pole could
just have walked from.
"""

from tribrach.core import M
from tribrach.core.geometry import RADIAN, signed
from tribrach.job.checks import Outcome
from tribrach.job.setup import Setup
from tribrach.job.sightings import Sighting, mean
from tribrach.job.trust import MATCHED, Seen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Settings

_OTHER_HI = M // 4  # by which the tripod may stand higher or lower on the next station
_WALK = 12 * M  # from one point to the next
_ZERO = 2000  # a circle reading this close to 0 has been set


def _aside(old: Sighting, new: Sighting) -> int:
    return round(abs(signed((new.hz or 0) - (old.hz or 0))) * RADIAN * (new.distance or 0))


def _reverses(settings: "Settings", hi: int, old: Sighting, new: Sighting, likely: bool) -> bool:
    """Whether the heights fit the old line from its other end. Flat ground needs `likely`."""
    if old.dh is None or new.dh is None:
        return likely
    rise, off = abs(old.dh + hi), abs(old.dh + new.dh + 2 * hi)
    if likely or rise > 2 * _OTHER_HI or abs(signed(new.hz or 0)) <= _ZERO:
        return off <= _OTHER_HI
    return off <= settings["tol_height"] and rise > 3 * settings["tol_height"]


def _ask(setup: Setup, outcome: Outcome, twin: str, turned: bool) -> None:
    if turned:
        title, text = "Circle moved?", "Distance and height are those of %s, but not the direction."
    else:
        title = "At the next station?" if setup.workflow else "Instrument moved?"
        text = "This looks like the line to %s, seen from there."
    trust = setup.trust
    if trust.doubt and trust.doubt.kind == MATCHED and trust.doubt.twin == twin:
        return  # it has been asked
    outcome.warn(title, text % twin)
    cause = "The %s may have moved." % ("circle" if turned else "instrument")
    doubt = trust.suspect(MATCHED, cause, trust.good if turned else outcome.ref)
    if not doubt.shot:
        doubt.shot, doubt.twin, doubt.turned = outcome.ref, twin, turned


def _against(
    settings: "Settings", setup: Setup, outcome: Outcome, new: Sighting, seen: Seen, counts: bool
) -> bool:
    """Compare with a target that orients the setup and is as far away. True if that says enough."""
    old = seen.shot
    level = old.dh is None or new.dh is None or abs(new.dh - old.dh) <= settings["tol_height"]
    if _aside(old, new) <= settings["tol_position"]:
        if level and counts and not outcome.checks:
            setup.trust.passed(outcome.ref)  # the same target again: a check, if not by name
        return True
    if seen.ahead or level or _reverses(settings, setup.hi or 0, old, new, True):
        _ask(setup, outcome, seen.id, level and not seen.ahead)
        return True
    return False


def resembles(settings: "Settings", setup: Setup, new: Sighting) -> list[Seen]:
    """The setup's targets that are as far away as this shot, those that orient it first."""
    distance, trust = new.distance, setup.trust
    if not distance or new.hz is None:
        return []
    slack = settings["sigma_distance"] + settings["sigma_centring"]
    slack = (slack + distance // 1000 * settings["sigma_ppm"] // 1000) * 3 // 2
    near, far, found = distance - slack, distance + slack, []
    for sight in setup.sights:
        if near <= (sight.reach or 0) <= far and sight.on:
            found.append(Seen(sight.id, mean(sight.shots)))
    for seen in trust.known + trust.recent:
        if near <= (seen.shot.distance or 0) <= far:
            found.append(seen)
    return found


def notice(
    settings: "Settings", setup: Setup, outcome: Outcome, new: Sighting, counts: bool = True
) -> None:
    """A shot that no longer `counts` can raise a doubt, but not lift one."""
    recent = setup.trust.recent
    for seen in resembles(settings, setup, new):
        if not [each for each in recent if each is seen]:
            if _against(settings, setup, outcome, new, seen, counts):
                return
            continue
        aside = _aside(seen.shot, new)
        likely = seen is recent[-1] and aside > min(_WALK, new.distance or 0)
        if aside > settings["tol_position"] and _reverses(
            settings, setup.hi or 0, seen.shot, new, likely
        ):
            _ask(setup, outcome, seen.id, False)
            return
