import random

import pytest

from support.field import HI
from tribrach.app.workflows import WORKFLOWS
from tribrach.core import M, SurveyError
from tribrach.job import corrections, jobs
from tribrach.job.book import FieldBook
from tribrach.job.entries import SIDE, SIGHT, point_entry
from tribrach.job.recorder import Aim, record
from tribrach.store.entry import encode
from tribrach_host import results
from tribrach_host.record import Record
from tribrach_host.sim.total_station import TotalStation

MARKS = {"S": (1000.0, 2000.0, 100.0), "B": (1000.0, 2100.0, 101.0)}


def opened(folder):
    book = FieldBook(WORKFLOWS, f"{folder}/journal", str(folder))
    book.recompute()
    return book


class Site:
    def __init__(self, tmp_path):
        self.folder = tmp_path / "J"
        jobs.create(str(tmp_path), "J", "", "test")
        self.book = opened(self.folder)
        self.instrument = TotalStation(sigma_angle=0, sigma_distance=0)
        for id, mark in MARKS.items():
            self.book.write(*point_entry("c", id, [round(v * M) for v in mark]))

    def shoot(self, mark, aim=None, face=1):
        self.instrument.aim(*mark, 1.5, face)
        outcome = record(self.book, self.instrument.record(1).strip(), aim)
        self.book.journal.commit()
        return outcome

    def set_up(self, id, mark, backsight, back):
        self.instrument.set_up(*mark, HI, 33.0)
        ref = self.book.write("S", "", "known", id, str(HI), "").ref
        self.shoot(back, Aim(SIGHT, backsight))
        return ref

    def at(self, id):
        point = self.book.job.points.get(id)
        return point and point.e and (point.e / M, point.n / M, point.h / M)


@pytest.fixture
def site(tmp_path):
    site = Site(tmp_path)
    yield site
    site.book.journal.close()


def test_a_corrected_control_point_moves_everything_after_it(site):
    site.set_up("S", MARKS["S"], "B", MARKS["B"])
    site.shoot((1050, 2000, 100), Aim(SIDE, "T"))
    site.set_up("T", (1050, 2000, 100), "S", MARKS["S"])
    site.shoot((1050, 2030, 102), Aim(SIDE, "P"))
    assert site.at("P") == pytest.approx((1050, 2030, 102), abs=3e-4)
    corrections.set_coordinates(site.book, "S", (1000 * M, 2000 * M, 110 * M))
    assert site.at("P") == pytest.approx((1050, 2030, 112), abs=3e-4)


def test_shots_of_a_lost_setup_never_take_the_station_before(site):
    site.set_up("S", MARKS["S"], "B", MARKS["B"])
    ref = site.set_up("B", MARKS["B"], "S", MARKS["S"])
    site.shoot((1020, 2100, 100), Aim(SIDE, "P"))
    path = site.folder / "journal"
    data = path.read_bytes()
    path.write_bytes(data[: ref + 12] + b"xxx" + data[ref + 15 :])
    lost = Record(path)
    assert lost.job.points.get("P").e is None
    assert any("damaged" in problem.message for problem in lost.problems())
    assert len(lost.observations()) == 3


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "journal").write_bytes(encode(["J", "2", "", "X", ""]))
    with pytest.raises(SurveyError, match="format 2"):
        opened(tmp_path)


@pytest.mark.parametrize("seed", range(6))
def test_marks_and_index_give_what_a_replay_from_the_top_gives(site, seed):
    rng, truth = random.Random(seed), dict(MARKS)
    site.set_up("S", MARKS["S"], "B", MARKS["B"])
    for step in range(260):
        book, roll, id = site.book, rng.random(), rng.choice(sorted(truth))
        try:
            if roll < 0.6:
                mark = (rng.uniform(900, 1100), rng.uniform(1900, 2100), rng.uniform(95, 105))
                truth[site.shoot(mark).id] = mark
            elif roll < 0.7:
                site.shoot(truth[id], Aim(SIDE, id), rng.choice([1, 2]))
            elif roll < 0.74 and id != "B" and site.at(id):
                site.set_up(id, truth[id], "B", truth["B"])
            elif roll < 0.8 and book.job.last.kind == "shot":
                book.amend([book.job.last.ref], "void", "1")
            elif roll < 0.84:
                corrections.set_target_height(book, id, rng.randrange(2 * M))
            elif roll < 0.87 and id not in MARKS:
                corrections.rename(book, id, f"R{step}")
                truth[f"R{step}"] = truth[id]
            elif roll < 0.89 and id not in MARKS:
                corrections.withdraw(book, id)
            elif roll < 0.9:
                book.amend([0], "projection", rng.choice(["none", "utm"]))
            elif roll < 0.95:
                book.journal.close()
                site.book = opened(site.folder)
        except SurveyError:
            pass
        if rng.random() < 0.3:
            site.book.mark()
    host = Record(site.folder / "journal").job
    assert len(results.points(host)) > 30
    assert results.points(site.book.job, sorted(truth)) == results.points(host, sorted(truth))
    assert site.book.job.typed == host.typed and site.book.job.shots == host.shots


def test_ram_holds_no_point_after_a_mark(site):
    site.set_up("S", MARKS["S"], "B", MARKS["B"])
    for i in range(300):
        site.shoot((1001 + i, 2000, 100))
    site.book.journal.close()
    site.book = opened(site.folder)
    assert len(site.book.job.index.pending) <= 41
    assert site.at("17") == pytest.approx((1017, 2000, 100), abs=3e-4)


def test_a_correction_in_a_workflow_replays_no_other(tmp_path):
    book, replayed = opened(tmp_path), []
    book.write("J", "1", "", "JOB1", "")
    book.write(*point_entry("c", "BM", (0, 0, 0)))
    for _ in range(10):
        book.mark()
        book.act("levelling", "start", "BM")
    book.mark()
    start = book.act("traverse", "start", "1", "BM", "1.5", "none", "", "1").ref
    for _ in range(15):
        book.mark()
        book.act("traverse", "rounds", "1", "2")
    book.watch = lambda ref, entry, outcome: replayed.append(entry.get("workflow"))
    book.amend([start], "hi", "1.6")
    assert book.job.setup.hi == 160_000 and set(replayed) == {"traverse", None}
