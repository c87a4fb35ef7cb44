import json

import pytest
from click.testing import CliRunner

from tribrach_host.cli import cli

# A quarter turn: site north is national east.
SITE = "id,e,n,h\nA,0,0,1\nB,100,0,2\nC,100,100,3\nD,0,100,4\nP,20,30,5\n"
NATIONAL = (
    "id,e,n,h\nA,32500000,5400000,301\nB,32500000,5399900,302\n"
    "C,32500100,5399900,303\nD,32500100,5400000,304\n"
)


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, national=NATIONAL):
        (tmp_path / "s.csv").write_text(SITE)
        (tmp_path / "n.csv").write_text(national)
        files = ["transform", "--national", "n.csv", "--site", "s.csv"]
        return CliRunner().invoke(cli, [*files, *arguments], catch_exceptions=False)

    return run


def test_there_and_back(run):
    there = run("--to", "national", "-o", "out.csv")
    assert there.exit_code == 0 and "100.00000 gon" in there.stdout
    result = json.loads(run("--to", "national", "--json").stdout)
    assert result["points"][-1] == {"id": "P", "e": 32500030, "n": 5399980, "h": 305, "code": ""}
    back = json.loads(run("out.csv", "--to", "site", "--json").stdout)
    assert back["points"][-1] == {"id": "P", "e": 20, "n": 30, "h": 5, "code": ""}


def test_points_on_standard_output_stay_apart_from_the_summary(run):
    result = run("--to", "site")
    assert len(result.stdout.splitlines()) == 5 and "Rotation" in result.stderr


@pytest.mark.parametrize("wrong", ["32500100.2,5400000,304", "32500100,5400000,304.2"])
def test_a_residual_over_the_tolerance_writes_nothing(run, tmp_path, wrong):
    national = NATIONAL.replace("32500100,5400000,304", wrong)
    result = run("--tolerance", "8cm", "--to", "site", "-o", "out.csv", national=national)
    assert result.exit_code == 3 and not (tmp_path / "out.csv").exists()
    assert [line[0] for line in result.stdout.splitlines() if "OVER" in line] == ["D"]
    pairs = ["--pair", "A", "--pair", "B", "--pair", "C"]
    assert run("--tolerance", "1mm", *pairs, national=national).exit_code == 0


def test_pairs_with_other_ids_and_no_heights(run):
    national = "id,e,n\n1,1000,1000\n2,1200,1000\n"
    result = run("--pair", "1=A", "--pair", "2=B", "--to", "national", "--json", national=national)
    assert "heights are left out" in result.stderr and "add a third" in result.stderr
    assert json.loads(result.stdout)["points"][-1]["e"] == 1040


@pytest.mark.parametrize(
    "arguments, code, cause",
    [
        (["--pair", "A"], 1, "two are needed"),
        (["--pair", "A", "--pair", "X=B"], 1, "n.csv: there is no point X"),
        (["--pair", "A", "--pair", "B=A"], 2, "twice"),
        (["-o", "out.csv"], 2, "--to"),
        (["--to", "site", "-o", "s.csv"], 1, "also an input"),
    ],
)
def test_refusals(run, arguments, code, cause):
    result = run(*arguments)
    assert result.exit_code == code and cause in result.stderr


def test_residuals_are_judged_without_being_asked(run):
    national = NATIONAL.replace("32500100,5400000,304", "32500100.2,5400000,304")
    result = run("--to", "site", national=national)
    assert result.exit_code == 3 and not result.stdout and "0.020 m" in result.stderr


def test_a_wrong_scale_and_the_wrong_way_draw_warnings(run):
    assert "Warning" not in run("--to", "national").stderr + run("--to", "site").stderr
    assert "is --to right" in run("n.csv", "--to", "national").stderr
    assert "off by 10000 ppm" in run(national="id,e,n\nA,0,0\nB,101,0\n").stderr
