import json

import pytest

from support import logs
from support.field import with_two_points
from tribrach.core import M
from tribrach.workflows.alignment.rules import Alignment
from tribrach_host.errors import UserError


@pytest.fixture
def crew(tmp_path):
    return with_two_points(tmp_path / "flash")


def moves(office, crew, *arguments):
    rows = json.loads(office.run("job", "correct", crew.journal, *arguments, "--json"))
    return {row["id"]: (row["change"], row["de"], row["dn"], row["dh"]) for row in rows}


def line_of(office, crew, target):
    shown = json.loads(office.run("job", "show", crew.journal.parent, "--json", code=None))
    return next(shot["line"] for shot in shown["shots"] if shot["target"] == target)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("create a", "already"),
        ("create ../x", "A to Z, digits"),
        ("create B angle=turns", "must be one of"),
        ("set A tol_height=0.01 colour=red", "no setting"),
        ("show B", "holds A"),
        ("correct A 7 --ht 1", "no point 7"),
        ("correct A --line 9 --ht 1", "line 9"),
    ],
)
def test_bad_input_changes_nothing(office, arguments, message):
    assert message in office.run("job", *arguments.split(), code=1)
    assert json.loads(office.run("job", "list", "--json")) == [
        {"name": "A", "controller": None, "points": 0, "shots": 0, "waiting": 0}
    ]


@pytest.mark.parametrize(
    "arguments",
    ["1", "--ht 1", "1 --line 2 --ht 1", "1 --withdraw --ht 0", "--line 2 --east 1", "1 --hi 1550"],
)
def test_a_correction_must_be_clear(office, arguments):
    assert "Error" in office.run("job", "correct", "A", *arguments.split(), code=2)


def test_settings(office):
    office.run("job", "set", "a", "projection=utm", "tol_height=0.005")
    settings = json.loads(office.run("job", "set", "A", "--json"))
    assert (settings["projection"], settings["tol_height"]) == ("utm", "0.005")
    assert "none utm gk fixed" in office.run("job", "set", "A")


def test_an_import_is_all_or_nothing(office):
    office.add("A", "007,1,2,3\n")
    output = office.add("A", "8,4,5,6\n007,1,2.5,3\n", code=1)
    assert "line 3: point 007 is E 1.0000 N 2.5000 H 3.0000 here, but control" in output
    assert "line 3" in office.add("A", "8,4,5,6\n9,1,1,30000\n", code=1)
    assert "line 2" in office.add("A", "007,1,2,3\n", "--update", kind="design", code=1)
    assert office.points("A") == {"007": (1, 2, 3)}
    assert "Added 1 control point(s); 0 corrected, 1 there" in office.add(
        "A", "8,4,5,6\n007,1,2,\n"
    )


def test_updated_control_moves_what_was_measured_from_it(office, crew):
    output = office.add(crew.journal, "S1,32392674.840,5489079.886,312.550\n", "--update")
    assert "0.1000" in output
    assert office.points(crew.journal)["2"][2] == pytest.approx(crew.at("2")[2] + 0.1, abs=1e-6)


LOG = (
    "110001+000000S1 84..10+00100000 85..10+00200000 86..10+00010000 88..10+00001500\n"
    "110002+00000007 21.322+10000000 22.322+10000000 31..00+00050000 87..10+00001500\n"
    "110003+00000008 21.322+1000\n"
)


def test_a_log_as_shots(office):
    log = office.file(LOG, "day.gsi")
    assert "day.gsi, line 3: Damaged record" in office.run(
        "job", "import", "A", log, "--as", "shots"
    )
    assert office.points("A")["7"] == pytest.approx((150, 200, 10), abs=0.001)
    assert "already" in office.run("job", "import", "A", log, "--as", "shots", code=1)
    office.run("job", "correct", "A", "S1", "--hi", "1.6")
    assert office.points("A")["7"][2] == pytest.approx(10.1, abs=0.001)


def test_a_log_without_a_station_borrows_no_setup(office, crew):
    log = office.file(LOG.splitlines()[1] + "\n", "day.gsi")
    assert "No coordinates" in office.run("job", "import", crew.journal, log, "--as", "shots")
    assert "7" not in office.points(crew.journal)


def test_heights(office, crew):
    journal = crew.journal.read_bytes()
    assert moves(office, crew, "2", "--ht", "1800mm") == {"2": ("moved", 0, 0, -0.3)}
    line = line_of(office, crew, "1")
    assert moves(office, crew, "--line", line, "--ht", "1.4") == {"1": ("moved", 0, 0, 0.1)}
    assert {id: move[3] for id, move in moves(office, crew, "S1", "--hi", "1.6").items()} == {
        "1": 0.05,
        "2": 0.05,
    }
    assert crew.journal.read_bytes() == journal


def test_id_code_and_withdrawal(office, crew):
    assert moves(office, crew, "1", "--id", "MH", "--code", "DRAIN") == {}
    assert moves(office, crew, "2", "--withdraw") == {"2": ("gone", None, None, None)}
    last = office.run("job", "export", crew.journal, "--to", "csv").splitlines()[-1]
    assert last.startswith("MH,32392690.5") and last.endswith("DRAIN")
    assert "already" in office.run(
        "job", "correct", crew.journal, "MH", "--ht", 9, "--id", "B1", code=1
    )
    assert office.points(crew.journal)["MH"] == crew.at("1")


def test_a_wrong_control_point_fails_the_tolerance(office, crew):
    assert "Every tolerance is met" in office.run("job", "show", crew.journal)
    assert set(moves(office, crew, "B1", "--north", "5489190.902")) == {"B1", "1", "2"}
    assert "limit" in office.run("job", "show", crew.journal, code=3)


def test_an_export_never_overwrites_a_journal(office):
    journal = office.store.find("A").journal
    assert "journal" in office.run("job", "export", "A", "--to", "csv", "-o", journal, code=1)


def test_a_damaged_outbox_or_a_foreign_file_is_named(office):
    office.add("A", "1,1,2,3\n")
    path = office.store.find("A").outbox.batches()[0].path
    path.write_bytes(path.read_bytes().replace(b"\t2\t", b"\t7\t"))
    with pytest.raises(UserError, match="line 2: damaged"):
        office.store.open("A")
    assert "not a job's journal" in office.run("job", "show", office.file("1,2,3"), code=1)


def test_an_alignment(office):
    head = "element,length,radius,end radius,chainage,east,north,bearing (gon)\n"
    road = office.file(head + "straight,120,,,1000,500,700,100\n", "road.csv")
    command = ("job", "import", "A", road, "--as", "alignment")
    office.run(*command)
    road.write_text(head + "straight,120,,,1000,600,700,100\n")
    assert "--update" in office.run(*command, code=1)
    office.run(*command, "--update")
    assert "Alignments\nname\nroad" in office.run("job", "show", "A")
    assert Alignment(office.store.open("A").job, "road").place(1010 * M) == (610 * M, 700 * M, None)


def test_a_job_in_which_nothing_could_be_placed_is_not_said_to_meet_every_tolerance(office):
    office.run("job", "create", "J")
    assert "Every" not in office.run("job", "show", "J")
    log = logs.Log({"A": (0, 0, 0), "P": (30, 40, 1), "K": (5, 5, 0)}).station("A", "P")
    office.run("job", "import", "J", office.file("id,e,n,h\nK,5,5,0\n"), "--as", "control")
    office.run("job", "import", "J", office.file(log.text, "day.gsi"), "--as", "shots")
    assert office.run("job", "show", "J").endswith("\nNo tolerance is exceeded.\n")
