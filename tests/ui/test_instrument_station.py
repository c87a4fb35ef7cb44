from support.field import Crew

FIRST = b"110001+0000000S 84..10+00100000 85..10+00200000 86..10+00010000 88..10+00001500 \r\n"
SECOND = b"110003+0000000T 84..10+00300000 85..10+00200000 86..10+00010000 88..10+00001500 \r\n"


def shot(id):
    return b"110002+%08d 21.322+10000000 22.322+10000000 31..00+00010000 \r\n" % id


def test_a_station_record_ends_the_call_for_a_setup(tmp_path):
    crew = Crew(tmp_path)
    crew.choose("Measure")
    assert "No setup yet" in crew.text
    crew.feed(FIRST)
    assert "No setup yet" not in crew.text


def test_no_shot_counts_from_the_station_before_a_damaged_record(tmp_path):
    crew = Crew(tmp_path)
    crew.choose("Measure")
    for line in (FIRST, FIRST[:20] + FIRST[22:], shot(1), SECOND[:20] + SECOND[22:]):
        crew.feed(line)
    assert "Send the station" in crew.text
    crew.power_cycle()
    crew.feed(shot(2))
    assert "No coordinates" in crew.text
    crew.feed(SECOND)
    crew.feed(shot(3))
    assert [crew.at(id) for id in "123"] == [(110, 200, None), None, (310, 200, None)]
    crew.assert_host_agrees()
