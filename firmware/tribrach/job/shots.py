"""What a shot adds to the job, and what is checked on the way."""

from tribrach.core import HALF
from tribrach.core.reduction import face_one, reduce_slope, rise_over
from tribrach.core.units import parse_length
from tribrach.instruments.reading import Reading
from tribrach.job.checks import DOUBT, IN_DOUBT, UNCHECKED, Check, Outcome, judge, worst
from tribrach.job.entries import CROSS, NUMBERED, PLAIN, RAW, SIDE, SIGHT
from tribrach.job.point import following
from tribrach.job.setup import Setup
from tribrach.job.sightings import Sighting
from tribrach.job.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry
    from tribrach.job.job import Job


class LastShot(State):
    """What is kept of the newest shot's outcome."""

    FIELDS = "ref", "id", "kind", "checks"
    SHAPES = {"checks": [Check]}

    def __init__(self, outcome: Outcome, id: str) -> None:
        self.ref, self.id, self.kind, self.checks = outcome.ref, id, outcome.kind, outcome.checks
        if outcome.checks:  # the setup's standing may change, and is looked up when it is shown
            self.checks = [check for check in outcome.checks if check.title != IN_DOUBT]


def _setup_of(job: "Job", outcome: Outcome, entry: "Entry", wanted: int) -> Setup:
    """A shot belongs to the setup that it was taken in, even if that was lost or withdrawn."""
    shot, setup = outcome.reading, job.setup
    if "station" in entry:
        from tribrach.job.opening import insert_setup

        setup = insert_setup(job, outcome.ref, entry)
    elif not setup or wanted > setup.ref:
        setup = job.open_setup(Setup(outcome.ref if wanted < 0 else wanted, "none"))
    if shot.words and shot.words.get(84) is not None and not (setup.keypad or job.imported):
        from tribrach.job.records import station_in_shot

        setup = station_in_shot(job, setup, outcome)
    return setup


def _check_instrument(job: "Job", setup: Setup, outcome: Outcome, entry: "Entry") -> None:
    """Its prism constant and its height, where they are not what they were."""
    shot, trust = outcome.reading, setup.trust
    word, right = shot.words.get(51) if shot.words else None, entry.get("prism", "")
    distance = shot.slope or shot.distance
    if distance and ("2" in entry or "ppm" in entry or (right and entry.get("1"))):
        from tribrach.job.targets import correct

        correct(job, setup, outcome, entry)
    elif distance and (right or (word and word != trust.word)):
        from tribrach.job.prisms import check_prism

        check_prism(setup, outcome, str(word or ""), right, entry.get("role") == SIGHT)
    if shot.hi is not None and shot.hi != trust.hi:
        from tribrach.job.prisms import check_height

        check_height(setup, outcome, shot.hi, job.settings["tol_height"])


def take(job: "Job", outcome: Outcome, entry: "Entry", workflow: str) -> None:
    """Take a total station's shot, by its role."""
    shot, role = outcome.reading, entry.get("role", PLAIN)
    wanted = int(entry["setup"], 16) if entry.get("setup") else -1
    setup = _setup_of(job, outcome, entry, wanted)
    if not job.imported:
        _check_instrument(job, setup, outcome, entry)
    job.shots += 1
    id = outcome.id = outcome.id or "#%d" % job.shots
    if role == NUMBERED:
        job.typed["next"] = following(entry.get("number", id))
    typed = entry.get("ht")
    outcome.ht = parse_length(typed) if typed else None if shot.ht_missing else job.ht
    job.code = entry.get("code") or shot.code or job.block_code
    sighting = reduce(setup, outcome, shot)
    if sighting and workflow and (setup.workflow or not job.imported):
        job.workflows.rules(workflow).shot(job, outcome, entry, sighting)
    elif role == RAW and not job.imported:
        outcome.warn("Shot not used", "It is only logged. Finish the setup, then measure again.")
    elif sighting and role not in (RAW, CROSS):
        _plain(job, setup, outcome, entry, sighting, wanted)
        if outcome.moved and job.imported:
            from tribrach.job.imported import mean_anyway

            mean_anyway(job, setup, outcome, sighting)
    job.last = LastShot(outcome, id)


def _plain(
    job: "Job", setup: Setup, outcome: Outcome, entry: "Entry", sighting: Sighting, wanted: int
) -> None:
    """A sight of the setup, or a side shot."""
    shot, role, id = outcome.reading, entry.get("role", PLAIN), outcome.id or ""
    point = job.points.get(id)
    renamed = entry.get("number") not in (None, "", id) or "replace" in entry
    if renamed or (job.buried and not point and role != NUMBERED):
        from tribrach.job.withdrawn import after_corrections

        if not after_corrections(job, setup, outcome, entry, sighting, point):
            return
        if point and entry.get("replace"):
            job.moved, point = point.ref, None
    sight = role == SIGHT
    if point and role not in (NUMBERED, SIDE, SIGHT) and not setup.keypad and shot.e is None:
        from tribrach.job.own_frame import is_sight

        sight = is_sight(setup, point, sighting.hz)
    if sight:
        from tribrach.job.station import add_sight

        add_sight(job, setup, outcome, sighting, point)
        return
    from tribrach.job.side_shots import side_shot

    # Whether FieldBook.recall would find the same: it knows no other entry.
    recallable = (
        job.points.recall is not None
        and "number" not in entry
        and "2" not in entry
        and wanted == setup.ref
        and shot.words is not None
        and shot.e is None
        and outcome.hi == setup.hi
        and (bool(entry.get("ht")) or outcome.ht == shot.ht)
    )
    side_shot(job, setup, outcome, sighting, point, role == SIDE and not job.imported, recallable)


def sighted(setup: int, outcome: Outcome, shot: Reading) -> Sighting | None:
    """The shot as a sighting from the setup of this ref, or None if its words disagree."""
    hz, zenith, distance, rise = shot.hz, shot.zenith, shot.distance, None
    if hz is not None and zenith is not None:
        hz = face_one(hz, zenith)[0]
    if zenith is not None and shot.slope:
        distance, rise = reduce_slope(shot.slope, zenith)
        # The instrument may have reduced its own horizontal distance to a grid.
        if shot.distance and not judge(
            outcome.checks, shot.distance - distance, 500 + distance // 500,
            "Distances disagree", "Slope and level distance do not fit. Measure again.",
        ):  # fmt: skip
            return None
    elif distance and zenith is not None and zenith % HALF:
        rise = rise_over(distance, zenith)
    outcome.distance, dh = distance, None
    if rise is not None and outcome.ht is not None and abs(rise) < 0x70000000:
        dh = rise - outcome.ht
    return Sighting(setup, outcome.ref, hz, zenith, distance, dh)


def reduce(setup: Setup, outcome: Outcome, shot: Reading) -> Sighting | None:
    """The same, allowing for an instrument height that comes with the shot."""
    sighting = sighted(setup.ref, outcome, shot)
    if sighting:
        if shot.hi is not None and not setup.hi_fixed and setup.hi is None:
            setup.hi, setup.solved = shot.hi, False
        outcome.hi = setup.hi if setup.hi_fixed or shot.hi is None else shot.hi
        if sighting.dh is not None:
            sighting.dh += (outcome.hi or 0) - (setup.hi or 0)
    return sighting


def own_standing(outcome: Outcome) -> int:
    """By what the line itself says, before it is compared with anything."""
    if not outcome.checks:
        return outcome.standing
    evidence = [check for check in outcome.checks if check.is_evidence]
    return max(outcome.standing, DOUBT if evidence else UNCHECKED)


def conclude(job: "Job", setup: Setup, outcome: Outcome, own: int) -> None:
    """Give a shot its standing. If its setup is in doubt, it warns."""
    standing = setup.standing(job.settings, outcome.ref)
    outcome.standing = max(standing, own, outcome.standing)
    settled = setup.accepted or job.imported or not setup.sights
    level = 0 if settled else worst(setup.review(job.settings))
    if level:
        outcome.checks.append(Check(level, "Setup not accepted", "It has warnings. See Setup."))
    elif standing == DOUBT:
        from tribrach.job.doubts import reminder

        outcome.checks.append(reminder(job, setup))
