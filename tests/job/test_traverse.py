import pytest

from support.traversing import long_traverse
from tribrach.job.recorder import Aim, record


@pytest.mark.parametrize("tied", [True, False])
def test_200_legs_over_12_km_with_a_small_state(tmp_path, tied):
    """Without noise, what remains is the rounding of the readings. The scale varies by 30 ppm."""
    party, line = long_traverse(tmp_path, 200, tied)
    book = party.controller.book
    refused = record(book, line, Aim("traverse fore", "T200"))
    assert "must end on a known point" in refused.checks[0].advice
    assert not record(book, line, Aim("traverse fore", "703")).checks
    assert max(path.stat().st_size for path in party.journal.parent.glob("cache/m*")) < 4000
    assert not book.act("traverse", "adjust", "1", "").checks
    assert len(party.job.index.pending) < 70
    assert max(party.miss(id) for id in party.marks) < 0.01
    party.assert_host_agrees()


def test_accepting_keeps_the_watchdog_fed(tmp_path):
    party, line = long_traverse(tmp_path, 30)
    book, heard = party.controller.book, []
    record(book, line, Aim("traverse fore", "703"))
    party.press("4155")
    assert book.job.progress == book.progress
    book.job.progress = heard.append
    party.press("D")
    assert party.sheet().accepted and len(heard) >= 30
