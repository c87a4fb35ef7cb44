"""The line and list parsers have their Hypothesis tests beside their other tests."""

import os
import shutil
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from faults import targets
from faults.effort import SOAK
from support.field import Crew
from support.micropython import TESTS
from tribrach_host.sim import site

EDITS = st.lists(st.binary(min_size=5, max_size=5), min_size=1, max_size=8).map(b"".join)


def fuzz(examples):
    count = examples * (15 * SOAK or 1)
    return settings(
        derandomize=True, database=None, deadline=None, max_examples=count,
        suppress_health_check=list(HealthCheck),
    )  # fmt: skip


def run_atheris(folder, runs, *target):
    (folder / "corpus").mkdir()
    options = [f"-runs={runs * SOAK}", "-seed=1", "-max_len=2000", "-timeout=20"]
    done = subprocess.run(
        [sys.executable, "-m", *target, "corpus", *options] + ["-rss_limit_mb=1000"],
        env=os.environ | {"PYTHONPATH": str(TESTS)},
        cwd=folder,
        capture_output=True,
        errors="replace",
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-1500:]
    assert f"Done {runs * SOAK} runs" in done.stderr


@fuzz(100)
@given(EDITS)
def test_the_host_reads_or_refuses_any_journal(day, tmp_path, edits):
    targets.replayer(day.journal.read_bytes(), tmp_path / "journal")(edits)


@fuzz(30)
@given(EDITS)
def test_the_controller_starts_on_any_journal_and_records_on(day, tmp_path, edits):
    root = tmp_path / "flash"
    shutil.rmtree(root, ignore_errors=True)
    journal = root / day.journal.relative_to(day.root)
    journal.parent.mkdir(parents=True)
    journal.write_bytes(targets.mutated(day.journal.read_bytes(), edits))
    shutil.copy(day.root / "state", root)
    crew = Crew.__new__(Crew)
    crew.expect_errors = True
    crew.__init__(root, site.instrument())
    crew.instrument.set_up(*site.CONTROL["S1"], 1.55, 0)
    size = crew.journal.stat().st_size
    crew.shoot(site.DETAIL[0])
    crew.controller.book.journal.close()
    assert b" L\t" in crew.journal.read_bytes()[size:]


@pytest.mark.skipif(not SOAK, reason="make soak runs it")
@pytest.mark.parametrize(
    ("name", "runs"),
    [
        ("gsi_line", 200_000),
        ("nmea_sentence", 200_000),
        ("geocom_reply", 200_000),
        ("topcon_frame", 100_000),
        ("sokkia_line", 100_000),
        ("m5_line", 100_000),
        ("geodimeter_record", 100_000),
        ("unknown_instrument", 10_000),
        ("point_list", 40_000),
        ("journal", 500),
    ],
)
def test_with_atheris(day, tmp_path, name, runs):
    run_atheris(tmp_path, runs, "faults.targets", name, day.journal)
