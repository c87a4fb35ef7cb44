"""The index keeps a plain shot as its ref, and reads it from the journal again."""

import pytest

from support.field import on_site
from tribrach.instruments import gsi_words
from tribrach_host.sim.site import DETAIL


@pytest.fixture
def crew(tmp_path):
    crew = on_site(tmp_path / "flash")
    crew.set_up()
    return crew


def shoot_without(crew, mark, *words):
    crew.instrument.aim(*mark, 1.7)
    kept = [word for word in crew.instrument.record(1).split(b" ") if word[:2] not in words]
    crew.feed(b" ".join(kept))


def recalled(crew):
    return {id for id in "1234" if len(crew.job.index.get(id)) == 6}


def test_only_what_the_entry_alone_explains_is_recalled(crew):
    crew.shoot(DETAIL[0], 1.7)
    shoot_without(crew, DETAIL[1], b"87")
    crew.add_entries([("M", "ht", "1.7")])
    shoot_without(crew, DETAIL[2], b"87", b"88")
    crew.shoot(DETAIL[3], 1.7)
    crew.controller.book.amend([crew.job.last.ref], "ht", "1.2")
    crew.controller.book.mark()
    crew.power_cycle()
    assert recalled(crew) == {"1", "3"}
    heights = [mark[2] for mark in DETAIL[:3]] + [DETAIL[3][2] + 0.5]
    assert [crew.at(id)[2] for id in "1234"] == pytest.approx(heights, abs=0.003)
    crew.assert_host_agrees()


def test_a_shot_keeps_the_foot_that_it_was_read_with(crew):
    crew.instrument.length_unit = gsi_words.FT_4
    for mark, foot in zip(DETAIL, ("usft", "ft", "usft")):
        crew.add_entries([("O", "foot", foot)])
        crew.shoot(mark)
    assert recalled(crew) == {"1", "2", "3"}
    crew.assert_host_agrees()


def test_a_shot_that_was_damaged_since_is_reported_and_gives_no_point(crew):
    for mark in DETAIL:
        crew.shoot(mark)
    ref = crew.job.points.get("2").ref
    crew.controller.book.mark()
    data = crew.journal.read_bytes()
    crew.journal.write_bytes(data[: ref + 60] + b"xxx" + data[ref + 63 :])
    crew.power_cycle()
    crew.wait(6000)
    assert "Journal damaged" in crew.text
    crew.press("DD1")  # the warning, and the question after power-on
    crew.enter("2")
    assert crew.job.damaged == 1 and crew.at("2") is None and crew.at("3")
