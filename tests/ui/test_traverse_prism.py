"""A traverse that was measured with the wrong prism constant."""

from support.frames import assert_recorded
from support.traversing import Party, shifted
from support.unix_port import assert_same_on_micropython
from tribrach_host.record import Record

STRICT = {"traverse_rule": "own", "traverse_ratio": 30_000, "tol_distance": 0.05}


def test_it_is_named_and_no_leg_is_and_one_correction_closes_it(tmp_path):
    party = Party(tmp_path / "flash", **STRICT)
    party.instrument.true_constant = 34.4
    party.connected()
    party.press("1")
    assert party.rows[:2] == ["Wrong prism", "All legs"]
    assert_recorded("traverse-prism", party.frame)
    ((kind, ids, size),) = party.sheet().suspects
    assert (kind, ids) == ("prism", []) and abs(size - 3440) < 200
    (told,) = [p.message for p in Record(party.journal).problems() if "Suspect" in p.message]
    assert "the prism constant on all legs (+34 mm" in told and "the leg" not in told
    party.press("1BD")
    party.choose("Prism from here")
    party.enter("34.4")
    party.press("D")
    assert party.sheet().verdict == "pass"
    assert_same_on_micropython(party, tmp_path)


def test_good_distances_to_the_known_points_clear_the_prism(tmp_path):
    party = Party(tmp_path, **STRICT)
    wrong = {}
    for at, to in zip(("702", "T1", "T2", "T3"), ("T1", "T2", "T3", "703"), strict=True):
        wrong[at, to], wrong[to, at] = shifted(at, to, 0.03), shifted(to, at, 0.03)
    del wrong["703", "T3"]
    party.connected(wrong=wrong)
    assert party.sheet().verdict == "fail"
    assert "prism" not in [kind for kind, _, _ in party.sheet().suspects]
