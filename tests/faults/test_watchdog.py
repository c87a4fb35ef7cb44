"""Long work must feed the watchdog. Work is counted in lines of firmware run, not in time."""

import sys

import pytest

from support.field import on_site
from support.traversing import long_traverse
from tribrach.job.entries import point_entry
from tribrach.job.recorder import Aim, record
from tribrach_host.resources import PACKAGE
from tribrach_host.sim.site import DETAIL

# A shot takes about 25 ms on a Pico, and the watchdog's 8 s are fed once a second at most.
MOST_SHOTS = 200


def hunger(crew, work):
    """The most lines that run between two feeds."""
    count = most = 0
    folder = str(PACKAGE) + ("/" if "/" in str(PACKAGE) else "\\")

    def line(frame, event, argument):
        nonlocal count
        count += 1
        return line

    def feed():
        nonlocal count, most
        count, most = 0, max(most, count)

    crew.board.service = feed
    before = sys.gettrace()
    sys.settrace(lambda frame, *_: line if frame.f_code.co_filename.startswith(folder) else None)
    try:
        work()
    finally:
        sys.settrace(before)
    feed()
    return most


@pytest.fixture(scope="module")
def limit(tmp_path_factory):
    crew = on_site(tmp_path_factory.mktemp("shot"))
    crew.set_up()
    crew.shoot(DETAIL[0])
    return MOST_SHOTS * hunger(crew, lambda: crew.shoot(DETAIL[1]))


def assert_fed(crew, limit, work):
    ticks = crew.board.ticks
    crew.board.ticks = lambda: (setattr(crew.board, "now", crew.board.now + 1), ticks())[1]
    share = hunger(crew, work) / limit
    print(f"unfed for {share * MOST_SHOTS:.0f} shots' work")
    assert share < 1


def test_ending_a_level_line_with_600_named_points(tmp_path, limit):
    crew = on_site(tmp_path)
    book = crew.controller.book
    book.act("levelling", "start", "S1")
    for setup in range(30):
        book.act("levelling", "back", "", "1.5", "20")
        for side in range(20):
            book.act("levelling", "side", f"L{setup * 20 + side}", "1.2", "")
        book.act("levelling", "fore", "S1" if setup == 29 else "", "1.5", "20")
        book.mark()
    assert_fed(crew, limit, lambda: book.act("levelling", "end"))
    assert crew.job.points.get("L599").h == 31275000


@pytest.mark.parametrize("blunder", [False, True])
def test_closing_and_adjusting_200_stations(tmp_path, limit, blunder):
    party, line = long_traverse(tmp_path, 200)
    book = party.controller.book
    if blunder:
        e, n, h = party.marks["703"]
        party.instrument.aim(e + 9, n + 3, h, 1.5)
        line = party.instrument.record(1).strip()

    def work():
        record(book, line, Aim("traverse fore", "703"))
        party.press("415")
        assert ("FAIL" in party.text) == blunder, party.text
        party.press("1")
        book.act("traverse", "adjust", "1", "1")
        book.recompute(True)

    assert_fed(party, limit, work)


def test_searching_and_replaying_7000_points(tmp_path, limit):
    crew = on_site(tmp_path)
    crew.add_entries([point_entry("d", f"D{i}", (i, i, i), "PEG") for i in range(7000)])

    def work():
        crew.choose("Points", "Search")
        crew.enter("P")
        assert "First 30" in crew.text
        crew.controller.book.amend([0], "projection", "none")

    assert_fed(crew, limit, work)
