import random
import shutil

import pytest

from faults.effort import seeds
from faults.holdings import assert_same, from_the_top, holdings
from support.field import Crew
from tribrach.store.entry import encode
from tribrach.store.index import StaleIndex
from tribrach_host.record import Record


@pytest.fixture(scope="module")
def truth(day):
    return from_the_top(str(day.journal))


@pytest.fixture
def journal(day, tmp_path):
    shutil.copytree(day.root, tmp_path, dirs_exist_ok=True)
    return tmp_path / day.journal.relative_to(day.root)


def flip(path, rng, start=0, end=None):
    """Returns the number of the line that was hit."""
    data = bytearray(path.read_bytes())
    at = rng.randrange(start, end or len(data))
    line = data.count(b"\n", 0, at) + 1
    data[at] ^= 1 << rng.randrange(8)
    path.write_bytes(data)
    return line


def held(crew):
    """The main loop mends a stale index when it meets one, as here in a search."""
    crew.home()
    crew.choose("Points", "Search")
    crew.enter("S")
    try:
        return holdings(crew.job)
    except StaleIndex:
        crew.controller.book.recompute(True)
        return holdings(crew.job)


@pytest.mark.parametrize("seed", seeds(12, 300))
def test_a_bit_in_the_journal_is_reported_and_costs_that_entry_at_most(
    day, truth, journal, tmp_path, seed
):
    line = flip(journal, random.Random(seed))
    crew = Crew(tmp_path)
    crew.wait(6000)
    assert "Journal damaged" in crew.text and crew.signal == "warn"
    record = Record(journal)
    told = [problem.line for problem in record.problems() if "Journal" in str(problem)]
    assert told and told[0] == line
    whole = {event.ref: event.entry for event in Record(day.journal).events}
    lost = whole.keys() - {e.ref for e in record.events if e.entry == whole.get(e.ref)}
    assert len(lost) <= 1
    if not lost:
        assert_same(from_the_top(str(journal)), truth)
        assert_same(held(crew), truth)


def test_an_entry_beyond_repair_leaves_no_shot_on_another_station(day, journal, tmp_path):
    start = journal.read_bytes().rindex(encode(("S", "", "known", "S1", "1.55", ""))[-15:])
    for at in (start + 1, start + 2):
        flip(journal, random.Random(1), at, at + 1)
    record, whole = Record(journal), Record(day.journal)
    assert any("One entry is lost" in str(problem) for problem in record.problems())
    assert whole.job.points.get("8002").e and record.job.points.get("8002").e is None


@pytest.mark.parametrize("seed", seeds(40, 300))
def test_a_bit_in_a_mark_or_the_index_changes_no_coordinate(truth, journal, tmp_path, seed):
    rng = random.Random(seed)
    caches = sorted(path for path in journal.parent.rglob("im"[seed % 2] + "[0-9]*"))
    flip(rng.choice(caches), rng)
    assert_same(held(Crew(tmp_path)), truth)


def test_a_whole_journal_raises_no_alarm(journal, tmp_path):
    crew = Crew(tmp_path)
    crew.wait(6000)
    assert not crew.board.signals
