import pytest

from faults.effort import SOAK, seeds
from support.field import on_site


@pytest.fixture
def scarce(unix, tmp_path):
    crew = on_site(tmp_path / "sim")
    crew.set_up()
    crew.load({}, ids="instrument")
    (tmp_path / "script.py").write_text(f"SETUP = {crew.script!r}, {crew.board.now}\n")
    return lambda code, heap="4M": unix(
        f"from script import SETUP\nfrom faults.unix.scarce import *\n{code}", heap
    )


@pytest.mark.parametrize("rebuild", [False, True], ids=["at work", "at the start"])
@pytest.mark.parametrize("spare", range(8) if SOAK else [0, 1, 3])
def test_a_full_flash_leaves_the_job_whole_and_the_user_told(scarce, spare, rebuild):
    for before in (0, 7, 30, 90, 200) if SOAK else (7, 90):
        scarce(f"full_flash(*SETUP, {before}, {spare}, {rebuild})")


def test_a_journal_that_is_open_does_not_make_the_flash_seem_full(scarce):
    scarce("room_while_prepared(*SETUP)")


def test_a_job_that_fitted_without_the_lists_of_design_points_still_fits(scarce):
    scarce("no_room_for_the_lists()")


def test_a_write_that_fails_leaves_no_part_of_its_entry(scarce):
    scarce("append_until_full()")


def test_a_flash_with_no_room_for_a_first_job_says_so(scarce):
    scarce("first_start_on_a_full_flash()")


@pytest.mark.parametrize("seed", seeds(2, 20))
def test_a_full_heap_leaves_the_job_whole_and_the_user_told(scarce, tmp_path, seed):
    (tmp_path / "flash").mkdir()
    assert 5 < int(scarce(f"small_heap('flash', *SETUP, {seed}, 60)", "600K")) < 60


def test_the_lists_of_design_points_give_way_to_shots(scarce):
    scarce("shots_before_the_lists()")
