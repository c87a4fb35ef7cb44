"""A shot's prism constant and atmospheric correction, where the controller has been told them.

The shot's own entry says what held, in two fields after its form: "mini 17.5 c" is the target, its
constant in mm, and whether the instrument or the controller applies that; "25 950 12" is the air.
Whatever GSI word 51 shows to be in the distance already is not added again.
"""

from tribrach.core import MM, divide
from tribrach.core.air import air_correction
from tribrach.core.units import parse_decimal
from tribrach.instruments.reading import Reading
from tribrach.job.checks import DOUBT, Outcome
from tribrach.job.entries import SIGHT
from tribrach.job.prisms import check_prism, constant, lengthen, query_constant
from tribrach.job.setup import Setup

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Settings
    from tribrach.job.entries import Entry
    from tribrach.job.job import Job

NONE, REFLECTORLESS = "none", "rl"
NAMES = {
    "std": "Standard", "mini": "Mini", "p360": "360°", "tape": "Tape",
    REFLECTORLESS: "Reflectorless", NONE: "Not named",
}  # fmt: skip


def air_field(settings: "Settings") -> str:
    """Empty if the air is left to the instrument."""
    air = settings["temperature"], settings["pressure"], settings["air_zero"]
    return "%s %s %s" % air if settings["air_by"] == "controller" else ""


def fields(settings: "Settings") -> tuple[str, str]:
    """For the next shot's entry."""
    target = settings["target"]
    listed = settings.get("prism_" + target, "").strip()
    return "%s %s %s" % (target, listed, settings["prism_by"][0]), air_field(settings)


def air_ppm(field: str) -> int | None:
    """In 0.1 ppm; None unless the field has all its values."""
    values = [parse_decimal(text, 100) for text in field.split()]
    return air_correction(*values) if len(values) == 3 else None


def _sent_ppm(word: str) -> int:
    digits = word[: max(word.rfind("+"), word.rfind("-"), 0)]
    return parse_decimal(digits, 10) if digits.lstrip("+-").isdigit() else 0


class Additions:
    """What the controller adds to one shot: `constant` in 0.01 mm, and `ppm` in 0.1 ppm.

    `listed` is the target's constant and `air` the whole atmospheric correction, in the same
    units, or None. It `differs` if the instrument has applied a constant that it should not have.
    """

    def __init__(self, entry: "Entry", shot: Reading) -> None:
        self.target, listed, by = (entry.get("2") or NONE + "  i").split(" ")
        self.by_controller = by == "c"
        self.word = str((shot.words or {}).get(51) or "")
        if shot.prism is not None:  # another make's constant stands for that word
            self.word = "+0%+d" % divide(shot.prism, MM)
        self.listed = parse_decimal(listed, MM) if listed else None
        self.constant, self.differs = 0, False
        sent = constant(self.word) * MM
        if entry.get("prism"):
            self.constant = parse_decimal(entry["prism"], MM) - sent
        elif self.listed is not None and self.by_controller and not sent:
            self.constant = self.listed
        elif self.listed is not None and self.word:
            self.differs = abs(sent - self.listed) >= MM  # the word has whole millimetres
        right = entry.get("ppm")
        self.air = parse_decimal(right, 10) if right else air_ppm(entry.get("3", ""))
        self.ppm = 0 if self.air is None else self.air - _sent_ppm(self.word)

    def for_air(self, shot: Reading) -> int:
        return divide((shot.slope or shot.distance or 0) * self.ppm, 10_000_000)


def _check_target(setup: Setup, outcome: Outcome, added: Additions) -> None:
    """The target says which constant is right, whatever the setup's earlier shots had."""
    trust, right = setup.trust, divide(added.listed or 0, MM)
    if not added.differs or trust.prisms[:1] != [right]:
        trust.odd = []
    trust.word, trust.prisms = "", [right]
    if added.differs:
        advice = "The instrument has %+d mm, and the target %+d. Which is right?"
        query_constant(setup, outcome, constant(added.word), advice)


def correct(job: "Job", setup: Setup, outcome: Outcome, entry: "Entry") -> None:
    """Give a shot's distance what it lacks, and check what the instrument has given it."""
    shot, right = outcome.reading, entry.get("prism", "")
    if shot.prism is None and entry.get("1"):  # another make may have sent it on a line of its own
        shot.prism = job.prism
    added = Additions(entry, shot)
    if added.listed is not None and not right:
        _check_target(setup, outcome, added)
        lengthen(shot, added.constant)
    elif added.target == REFLECTORLESS and not right:
        setup.trust.odd = []  # the instrument has a constant of its own for that
    elif added.by_controller and not right:
        outcome.warn("No prism constant", "None was added. Choose a target: 0 in Measure.")
        outcome.standing = DOUBT
    elif right or added.word:
        check_prism(setup, outcome, added.word, right, entry.get("role") == SIGHT)
    if entry.get("3") and added.air is None:
        outcome.warn("No air correction", "Give temperature and pressure in Settings.")
    lengthen(shot, added.for_air(shot))
