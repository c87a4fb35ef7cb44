"""What the report says of a job."""

import math
import re
from itertools import combinations
from pathlib import Path

import pytest
from pytest import approx

from support import staking, traversing
from support.field import Crew, on_site
from support.office import Office
from support.pages import Page
from tribrach.store.entry import encode
from tribrach_host import demo
from tribrach_host.record import Record
from tribrach_host.sim import site

HOSTILE = ["<script>alert(1)</script>", '"><img src=x>', "{{7*7}}&amp;", "</text></svg>", "W" * 32]


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    stage = demo.play(tmp_path_factory.mktemp("flash"), lambda *_: None)
    return Path(stage.controller.book.journal.path).read_bytes()


@pytest.fixture
def office(tmp_path, day):
    office = Office(tmp_path)
    (office.store.folder / "DEMO").mkdir(parents=True)
    (office.store.folder / "DEMO" / "journal").write_bytes(day)
    return office


def figure(text):
    return float(text.replace("−", "-").split()[0])


def levelled(crew, *steps):
    crew.add_entries([("W", "", "levelling", *step.split(",")) for step in steps])


def test_a_sound_day(office):
    page = Page(office.folder, "DEMO")
    assert page.verdict == "Every tolerance is met" and "Needs attention" not in page.markup
    assert "ETRS89 / UTM zone 32N" in page.text("basis") and "2.0 mm + 2 ppm" in page.text("basis")
    assert page.row("setups", "606")[-1] == "Switched off"
    assert page.row("setups", "2")[1:3] == ["600", "Free station"]
    assert "Passed and adjusted" in page.text("traverses")
    points = office.points("DEMO")
    for row in page.rows("coordinates"):
        shown = [float(cell) if cell else None for cell in row[2:5]]
        assert shown == approx(points.pop(row[0]), abs=0.00051)
    assert not points
    east = office.points("DEMO")["C1S"][0] - office.points("DEMO")["C1"][0]
    assert figure(page.row("stakeout", "C1")[2]) == approx(east * 1000, abs=0.11)
    assert page.row("levelling", "SOFFIT")[2] == "-1.1270"
    assert {"RTK fixed", "Sea level, receiver's geoid"} < set(page.row("gnss", "C4S"))
    assert re.search("Shot to B2 .* target height 1.800 m", page.text("corrections"))
    assert page.section("plan-1").count("<ellipse rx") == 4 + 1
    assert set(office.points("DEMO")) - set(sum(page.plans, [])) == {
        "C1S", "C2S", "C3S", "C4S", "SOFFIT",
    }  # fmt: skip


def test_trial_shots_are_not_observations(office):
    targets = [seen.target for seen in office.store.open("DEMO").observations()]
    assert [id for id in targets if id.startswith("C")] == ["C1S", "C2S", "C3S"]


def test_corrections_show_old_and_new_and_what_they_upset(office):
    for change in (
        "1001 --ht 1.8", "1001 --ht 1.75", "B1 --north 5489190.462", "600 --hi 1.6",
        "T1 --hi 1.581", "601 --id NAIL", "1004 --withdraw",
    ):  # fmt: skip
        office.run("job", "correct", "DEMO", *change.split())
    office.run("job", "set", "DEMO", "tol_height=0.05")
    page = Page(office.folder, "DEMO", code=3)
    rows = page.rows("corrections")
    for pair in (
        ["1.500 m", "1.800 m"], ["1.800 m", "1.750 m"], ["5489190.402 m", "5489190.462 m"],
        ["1.620 m", "1.600 m"], ["1.580 m", "1.581 m"], ["601", "NAIL"], ["20.0 mm", "50.0 mm"],
    ):  # fmt: skip
        [row] = [row for row in rows if row[-2:] == pair]
        assert re.fullmatch(r"\d+ 20\d\d-\d\d-\d\d \d\d:\d\d", " ".join(row[:2]))
    assert "Shot to 1004" in page.text("corrections") and page.row("setups", "NAIL")
    assert page.verdict == "A tolerance is not met"
    assert re.search(r"Station S1 \(accepted all the same\): Backsight dist", page.text("summary"))
    assert "see setup 1" in page.row("coordinates", "1002")[-1]
    pegs = [page.row("stakeout", id)[-1] for id in ("C1", "C3")]
    assert pegs == ["Within; overridden", "Over limit; overridden"]


def test_feet_and_dms(office):
    office.run("job", "set", "DEMO", "length=ft", "angle=dms")
    page = Page(office.folder, "DEMO")
    assert float(page.row("coordinates", "S1")[4]) == approx(312.45 / 0.3048, abs=0.0005)
    assert re.fullmatch(r"\d+°\d\d'\d\d\"", page.row("setups", "601")[2])
    assert not re.search(
        r"\b(mm|m?gon)\b", re.sub("<style>.*</style>", "", page.markup, flags=re.S)
    )


def test_a_traverse_that_fails_and_is_left_so_fails_the_job(tmp_path):
    party = traversing.Party(tmp_path / "flash")
    party.connected(wrong={("T2", "T1"): traversing.shifted("T2", "T1", across=0.3)})
    page = Page(tmp_path, party.journal, code=3)
    assert page.row("traverses", "Angles")[-1] == "Over limit"
    assert "Suspect: the angle at T2" in page.text("traverses")
    assert "Traverse 1, misclosure, angular" in page.text("summary")
    assert "see traverse 1" in page.row("coordinates", "T2")[-1]
    party.add_entries([("W", "", "traverse", "adjust", "1", "1")])
    page = Page(tmp_path, party.journal, code=3)
    assert "Overrides" in page.text("warnings") and "accepted all the same" in page.text(
        "traverses"
    )


def test_unchecked_work_is_not_called_good(tmp_path):
    party = traversing.Party(tmp_path / "flash")
    party.begin("702", tie="701")
    assert "No closure" in Page(tmp_path, party.journal).text("traverses")
    party.run(traversing.CONNECTED[:4])
    levelled(party, "start,702", "back,,1.5,30", "fore,X,1.2,30", "end")
    page = Page(tmp_path, party.journal)
    assert page.verdict == "Within tolerance, with warnings"
    assert page.text("summary").count("open: no check") == 2


def test_shots_from_no_station(tmp_path):
    crew = Crew(tmp_path / "flash")
    crew.shoot((10, 20, 0))
    page = Page(tmp_path, crew.journal)
    assert page.verdict == "No point has coordinates" and "Not checked" in page.text("setups")


def test_level_lines(tmp_path):
    crew = on_site(tmp_path / "flash")
    levelled(crew, "start,S1", "back,,3.0,", "fore,B1,0.326,", "length,900", "end")
    assert "+4.0 mm" in Page(tmp_path, crew.journal).text("levelling")
    levelled(crew, "start,S1", "back,,3.0,30", "fore,B1,0.35,30", "end,accept")
    page = Page(tmp_path, crew.journal, code=3)
    assert "Failed, accepted all the same" in page.text("levelling")
    assert "A level line was accepted" in page.text("warnings")


def test_fixes_and_a_calibration_in_two_grids(tmp_path):
    crew = staking.with_receiver(tmp_path / "flash")
    marks = [*site.CONTROL.values(), *site.DETAIL]
    local = [(e - 32392000, n - 5489000, h - 300) for e, n, h in marks]
    crew.load({f"9{i}": mark for i, mark in enumerate(local[:3])}, gnss_site="on")
    crew.choose("GNSS", "Log points")
    for mark in marks:
        staking.hold(crew, mark)
        crew.press("D")
        crew.wait(1300)
    pairs = [("W", "", "calibration", "pair", str(i + 1), f"9{i}", "gnss") for i in range(3)]
    crew.add_entries(pairs)
    page = Page(tmp_path, crew.journal, "--contours", "0.05")
    assert [page.row("gnss", id)[-1] for id in "14"] == [
        "Sea level, receiver's geoid", "Site, by calibration",
    ]  # fmt: skip
    assert (
        len(page.rows("calibration")) == 3 and "national grid" in page.row("coordinates", "1")[-1]
    )
    whole = [set(labels) for labels in page.plans]
    assert any({"90", "91"} <= s for s in whole) and any({"1", "2"} <= s for s in whole)
    assert not any({"90", "1"} <= labels for labels in whole)
    assert "312.9" not in sum(page.plans, []) and "12.9" in sum(page.plans, [])
    crew.add_entries([("A", "", f"{crew.job.points.get('91').ref:x}", "e", "751.5")])
    assert "Pair does not fit" in Page(tmp_path, crew.journal, code=3).text("summary")


def test_damage_is_listed_with_its_line(office, day):
    lines = day.splitlines(keepends=True)
    at = next(i for i, line in enumerate(lines) if b"\t1003\t" in line)
    lines[at] = lines[at][:30] + b"garbage" + lines[at][37:]
    lines[3] = lines[3][:12] + bytes([lines[3][12] ^ 1]) + lines[3][13:]
    lines += [encode(("L", "", "", "", "", "", "", "*110001+00<b> 21.3")), encode(("Z", "?"))]
    (office.store.folder / "DEMO" / "journal").write_bytes(b"".join(lines))
    page = Page(office.folder, "DEMO", code=3)
    assert "Journal damaged" in page.row("warnings", str(at + 1))[-1]
    assert "Journal repaired" in page.row("warnings", "4")[-1]
    assert "+00<b> 21.3" in page.row("warnings", str(len(lines) - 1))[-1]
    assert "newer firmware" in page.row("warnings", str(len(lines)))[-1]


def test_an_empty_job_and_one_point(office, monkeypatch):
    office.run("job", "create", "NEW")
    page = Page(office.folder, "NEW")
    assert page.verdict == "Nothing is measured yet" and not page.plans
    office.add("NEW", "A,-5,7,\n")
    assert Page(office.folder, "NEW").plans == [["A"]]
    monkeypatch.chdir(office.folder)
    assert "NEW-report.html" in office.run("report", "new") and Path("NEW-report.html").is_file()
    assert "measured points" in office.run("report", "NEW", "--contours", "1", code=1)
    journal = office.store.find("DEMO").journal
    assert "journal" in office.run("report", "NEW", "-o", journal, code=1)
    assert Record(journal).name == "DEMO"


def test_far_control_gets_a_pointer_and_leaves_the_scale_alone(office):
    before = re.findall("<use [^>]*>", Page(office.folder, "DEMO").section("plan-1"))
    office.add("DEMO", "SPIRE,32404000,5489100,\nMAST,32393000,5480000,\nHILL,32380000,5499000,\n")
    page = Page(office.folder, "DEMO")
    assert re.findall("<use [^>]*>", page.section("plan-1")) == before
    assert "SPIRE, 11.0 km" in page.plans[0] and "SPIRE, MAST, HILL" in page.text("plan-1")


def test_the_scale_bar_is_true(office):
    plan = Page(office.folder, "DEMO").section("plan-1")
    pixels, metres = re.search(r'(?s)class="bar" width="([\d.]+)".*?>(\d+) m<', plan).groups()
    east = [float(x) for x in re.findall(r'href="#control" x="([\d.]+)"', plan)]
    true = 32393421.659 - site.CONTROL["B2"][0]
    assert (max(east) - min(east)) / float(pixels) * int(metres) == approx(true, rel=0.002)


def test_in_a_browser_text_stays_text_and_thousands_of_labels_do_not_pile_up(office):
    rows = (
        f"P{i},{32392600 + i % 60 * 9},{5488800 + i // 60 * 9},{312 + math.sin(i)}\n"
        for i in range(2400)
    )
    office.add("DEMO", "".join(rows), kind="design")
    for old, new in zip(("S1", "T1", "C1", "1001", "601"), HOSTILE, strict=True):
        office.run("job", "correct", "DEMO", old, "--id", new)
    office.run("job", "correct", "DEMO", "1002", "--code", "a\u202eb" + HOSTILE[0])
    page = Page(office.folder, "DEMO", "--contours", "0.2")
    assert {row[0] for row in page.rows("coordinates")} > set(HOSTILE)
    assert "\u202e" not in page.markup and not re.search(r"url\(|https?:|@import", page.markup)
    layout = page.layout()
    assert "img" not in layout["tags"] and layout["scripts"] == 1
    assert layout["loaded"] == layout["overflow"] == layout["broken"] == 0
    for boxes in layout["labels"]:
        assert len(boxes) > 5
        for a, b in combinations(boxes, 2):
            assert min(a[2], b[2]) <= max(a[0], b[0]) or min(a[3], b[3]) <= max(a[1], b[1]) + 1


def test_it_prints_on_a4(office):
    page = Page(office.folder, "DEMO")
    assert page.layout()["overflow"] == 0
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", page.printed())
    assert 4 <= len(sizes) <= 8
    assert {(round(float(w)), round(float(h))) for w, h in sizes} == {(595, 842)}
