"""Mistakes with a total station. Each starts on Measure, on a checked setup with a few points.

A mistake is a generator. It yields once the data has shown it, and then makes the repair that
docs/mistakes.md gives.
"""

from mistakes.day import CONTROL
from tribrach.core import M
from tribrach.instruments import gsi_words

CATALOGUE = []


def mistake(function):
    CATALOGUE.append(function)
    return function


def go_on(day, *said):
    """The crew reads nothing, and measures and stakes on."""
    day.exposed = True
    told = day.read_alerts()
    assert all(text in told for text in said), told
    day.open("Measure")
    ids = day.topo()
    assert "Setup in doubt" in day.said
    day.stake("701")
    day.shoot(day.designs["701"], day.ht)
    assert day.signal == "warn" and "✓" not in day.text
    return ids


def station_record(day, id, coordinates=True):
    words = [gsi_words.text_word(11, id, True, 1)]
    values = {
        **dict(zip((84, 85, 86), day.truth[id] if coordinates else (), strict=False)),
        88: day.hi,
    }
    for index, value in values.items():
        words.append(gsi_words.value_word(index, round(value * M), gsi_words.MM, True, ".1"))
    return gsi_words.line(words) + b"\r\n"


def forgotten_setup(day, first, station):
    """The repair: a shot to a known point, and a setup before the first shot."""
    day.open("Measure")
    backsight = next(id for id in CONTROL if id != station)
    day.shoot(day.truth[backsight], day.ht)
    day.insert_setup(first, station, day.job.last.id, backsight)
    day.station, day.backsight = station, backsight


@mistake
def goes_on_after_a_failed_check(day):
    day.check_backsight()
    assert day.rows[0].startswith("✓")
    day.bump()
    day.open("Measure")
    early = day.topo()
    day.check_backsight()
    go_on(day, "Orientation drifted", ", ".join(early))
    day.open("Points", "In doubt")
    assert set(early) <= set(day.words.split())
    yield
    day.insert_setup(early[0], day.station, "Check", day.backsight)


@mistake
def misses_a_control_point(day):
    day.bump()
    early, control = day.topo(), day.other_control()
    day.check_on(control)
    go_on(day, "Off the control")
    yield
    day.insert_setup(early[0], day.station, control, control)
    day.backsight = control


@mistake
def undoes_a_failed_check(day):
    day.bump()
    early = day.topo()
    day.check_on(day.other_control())
    day.press("1")
    go_on(day)
    yield
    forgotten_setup(day, early[0], day.station)


@mistake
def gives_a_failed_check_another_id(day):
    day.bump()
    early, control = day.topo(), day.other_control()
    day.check_on(control)
    day.press("21")
    day.enter("5003")
    day.truth["5003"] = day.truth[control]
    go_on(day)
    yield
    forgotten_setup(day, early[0], day.station)


@mistake
def replaces_a_point_that_measures_differently(day):
    first = day.measure(day.around(0, 40, day.truth[day.station]))
    day.bump()
    early = day.topo()
    day.check_on(first)
    day.press("2")
    day.choose("Replace")
    day.press("D")
    go_on(day)
    yield
    forgotten_setup(day, early[0], day.station)


@mistake
def undoes_a_failed_check_and_turns_the_circle_back(day):
    zero = day.instrument.zero_bearing
    day.bump()
    early = day.topo()
    day.check_on(day.backsight)
    day.press("1")
    day.instrument.zero_bearing = zero
    day.check_on(day.backsight)
    assert day.rows[0].startswith("✓")
    yield
    for id in early:
        day.repair(f"Shot {id}", "Withdraw")
        day.press("#")
        del day.truth[id]


@mistake
def turns_the_circle_some_shots_before_it_shows(day):
    day.bump()
    early = day.topo()
    day.exposed = True
    del day.truth[day.measure(day.truth[day.backsight])]
    go_on(day, "Circle moved?")
    yield
    day.open("Measure")
    day.press("6")
    day.choose("Circle was turned")
    day.turn_to("Shot", early[0])
    day.press("D")


@mistake
def shoots_a_failed_backsight_again_by_angle_alone(day):
    day.carry_to(day.station)
    day.ask_setup(day.station, round(day.hi + 0.35, 3), day.backsight)
    day.shoot(day.truth[day.backsight], day.ht)
    day.press("1")
    day.shoot(day.truth[day.backsight], day.ht, distance=False)
    assert "Left out" in day.read_alerts()
    day.exposed = True
    day.open("Measure")
    day.topo()
    yield
    day.open("Setup", "Correct HI")
    day.enter(day.hi)
    day.check_backsight()


@mistake
def orients_anew_after_a_failed_check(day):
    day.bump()
    early = day.topo()
    day.check_backsight()
    day.read_alerts()
    day.press("5#")
    day.open("Measure")
    day.topo()
    assert not day.said
    yield
    day.insert_setup(early[0], day.station, "Check", day.backsight)


@mistake
def backs_out_at_an_unknown_backsight(day):
    station = day.other_control()
    day.carry_unseen(station)
    day.ask_setup(station, day.hi, "999")
    ids = go_on(day)
    yield
    forgotten_setup(day, ids[0], station)


@mistake
def backs_out_at_an_unknown_station(day):
    station = day.other_control()
    day.carry_unseen(station)
    day.open("Setup", "Known point")
    day.enter("999")
    ids = go_on(day)
    yield
    forgotten_setup(day, ids[0], station)


@mistake
def loses_power_in_the_questions(day):
    station = day.other_control()
    day.carry_unseen(station)
    day.open("Setup", "Known point")
    day.enter(station)
    day.power_cycle()
    ids = go_on(day)
    yield
    forgotten_setup(day, ids[0], station)


@mistake
def switches_on_at_another_station(day):
    station = day.other_control()
    day.carry_unseen(station)
    day.power_cycle(confirm=False)
    assert day.rows[0].startswith("Still on")
    day.exposed = True
    first = day.topo(1)[0]
    go_on(day)
    yield
    forgotten_setup(day, first, station)


@mistake
def leaves_it_on_overnight(day):
    station = day.other_control()
    day.carry_unseen(station)
    day.board.now += 14 * 3600_000
    day.wait(100)
    assert day.rows[0].startswith("Still on")
    ids = go_on(day)
    yield
    forgotten_setup(day, ids[0], station)


@mistake
def zeroes_the_circle(day):
    day.instrument.aim(*day.truth[day.backsight], day.ht)
    day.instrument.zero_bearing += day.instrument.hz
    day.exposed = True
    id = day.measure(day.truth[day.backsight])
    go_on(day, "Circle moved?")
    yield
    day.open("Measure")
    day.press("6")
    day.choose("Circle was turned")
    day.press("D")
    del day.truth[id]


def moves_and_shoots_back(day, station):
    day.carry_unseen(station)
    day.exposed = True
    id = day.measure(day.truth[day.station])
    go_on(day, "moved?")
    yield
    day.open("Measure")
    day.press("6")
    day.choose("Moved to")
    day.enter(day.hi)
    del day.truth[id]
    day.station, day.backsight = station, day.station


@mistake
def moves_to_the_last_point(day):
    id = day.measure(day.somewhere())
    # On flat ground, a shot back that is in almost the same direction looks like the next point.
    turn = day.instrument.hz
    while True:
        state = day.draw.getstate()
        day.carry_unseen(id)
        day.instrument.aim(*day.truth[day.station], day.ht)
        if 70 < (day.instrument.hz - turn) % 400 < 330:
            day.draw.setstate(state)
            yield from moves_and_shoots_back(day, id)
            return


@mistake
def moves_to_the_backsight(day):
    yield from moves_and_shoots_back(day, day.backsight)


@mistake
def keys_a_new_height_into_the_instrument(day):
    station, old = day.other_control(), day.hi
    day.carry_to(station, round(old + 0.08, 3))
    ids = go_on(day)
    yield
    forgotten_setup(day, ids[0], station)


@mistake
def sends_a_station_record_that_is_cut_short(day):
    station = day.other_control()
    day.carry_unseen(station)
    line = station_record(day, station)
    day.feed(line[: day.draw.choice((10, 24, 26, 30, 40, 60, 90, 110))] + b"\r\n")
    ids = go_on(day)
    yield
    forgotten_setup(day, ids[0], station)


@mistake
def sends_a_station_by_its_height_alone(day):
    station = day.other_control()
    day.carry_to(station)
    day.feed(station_record(day, station, False))
    day.read_alerts()
    day.exposed = True
    mark = day.somewhere()
    day.instrument.aim(*mark, day.ht)
    day.feed(day.instrument.record("5001"))
    day.truth["5001"] = mark
    assert "No coordinates" in day.read_alerts()
    yield
    day.instrument.aim(*day.truth[day.station], day.ht)
    day.feed(day.instrument.record(day.station))
    assert day.at("5001")


@mistake
def changes_the_prism_constant(day):
    day.instrument.constant = day.draw.choice((-34, 30, 34))
    day.exposed = True
    day.topo(4)
    assert "Other prism constant" in day.said and "3 more before it" in day.said
    day.stake("701")
    day.shoot(day.designs["701"], day.ht)
    assert day.signal == "warn"
    yield
    day.press("1")  # Why
    day.choose("Prism +0")
    day.instrument.constant = 0


@mistake
def changes_the_target_height_on_the_instrument_alone(day):
    day.press("3")
    day.enter(1.5)
    day.ht, day.exposed = 1.8, True
    ids = day.topo()
    assert "Target height?" in day.said
    yield
    day.repair(f"Shot {ids[0]}", "HT from here")
    day.enter(1.8)
    day.press("D")
    day.open("Measure")
    last = day.topo(1)[0]
    assert "Target height?" in day.said  # the typed height is still the old one
    day.press("52")
    day.enter(1.8)
    day.assert_true(last)
    day.press("3")
    day.enter("")


@mistake
def raises_the_pole_and_tells_nobody(day):
    shoot = day.shoot
    day.shoot = lambda mark, ht: shoot((*mark[:2], mark[2] + 0.3), ht)
    ids = day.topo()
    day.check_backsight()
    go_on(day, "Height changed")
    del day.shoot
    yield
    day.repair(f"Shot {ids[0]}", "HT from here")
    day.enter(day.ht + 0.3)
    day.press("D")


def overrides(day, station, hi, backsight):
    """The true ones are the day's."""
    day.ask_setup(station, hi, backsight)
    day.shoot(day.truth[day.backsight], day.ht)
    day.read_alerts()
    day.press("5#")
    day.exposed = True
    day.open("Measure")
    day.topo()
    assert day.rows[0].startswith("‼") or "No coordinates" in day.said


@mistake
def types_the_wrong_station(day):
    wrong = day.other_control()
    day.carry_to(day.station)
    overrides(day, wrong, day.hi, day.backsight)
    yield
    day.repair(f"Setup {wrong} HI", "Station")
    day.enter(day.station)


@mistake
def types_the_wrong_backsight(day):
    wrong = day.other_control()
    day.carry_to(day.station)
    overrides(day, day.station, day.hi, wrong)
    yield
    day.repair(f"Backsight {wrong}", "It is a backsight")
    day.enter(day.backsight)


@mistake
def overrides_a_wrong_instrument_height(day):
    day.carry_to(day.station)
    overrides(day, day.station, round(day.hi + 0.1, 3), day.backsight)
    assert not day.said
    yield
    day.open("Setup", "Correct HI")
    day.enter(day.hi)


@mistake
def switches_off_the_backsight_that_disagrees(day):
    """It was the right one: the circle had been knocked since the first."""
    station, good = day.station, day.other_control()
    day.carry_to(station)
    day.ask_setup(station, day.hi, day.backsight)
    day.shoot(day.truth[day.backsight], day.ht)
    day.bump()
    day.press("1")
    day.enter(good)
    day.shoot(day.truth[good], day.ht)
    day.read_alerts()
    day.press("221CC")
    assert "Left out" in day.words
    day.exposed = True
    day.open("Measure")
    day.topo()
    yield
    day.open("Setup", "This setup")
    day.press("221C11CC1")
    third = next(id for id in CONTROL if id not in (station, good, day.backsight))
    day.enter(third)
    day.shoot(day.truth[third], day.ht)
    day.backsight = good


@mistake
def withdraws_the_backsight_and_types_it_again(day):
    ids = day.topo()
    day.open("Points", "Search")
    day.enter(day.backsight)
    day.press("1D")
    day.choose("Withdraw")
    assert "needed by the setup" in day.words and day.station in day.words
    day.press("#")
    assert not day.at(ids[0])
    yield
    day.enter_point(day.backsight, day.truth[day.backsight])
    day.assert_true(*ids)


@mistake
def withdraws_the_setup(day):
    ids = day.topo()
    day.repair(f"Setup {day.station} HI", "Withdraw")
    assert "loses its coordinates" in day.words
    day.press("#")
    assert not day.at(ids[0])
    yield
    day.repair(f"Setup withdrawn {day.station}", "Restore")
    day.assert_true(*ids)


@mistake
def corrects_what_was_right(day):
    ids = day.topo()
    day.open("Setup", "Correct HI")
    day.enter(round(day.hi + 0.2, 3))
    day.read_alerts()
    day.exposed = True
    day.open("Measure")
    day.topo()
    yield
    day.repair("Correction HI", "Undo")
    day.assert_true(*ids)


@mistake
def takes_topo_shots_in_stake_out(day):
    day.stake("702")
    day.shoot(day.designs["702"], day.ht)
    assert day.signal == "target"
    day.press("5")
    day.truth["702S"] = day.designs["702"]
    marks = [day.around(130 * i, day.draw.uniform(8, 20), day.designs["702"]) for i in range(3)]
    for mark in marks:
        day.shoot(mark, day.ht)
        assert day.signal == "warn" and "Still staking out" in day.text
    yield
    first = int(day.job.typed["next"])
    day.press("1")
    day.truth |= {str(first + i): mark for i, mark in enumerate(marks)}
    day.assert_true(*map(str, range(first, first + 3)))


@mistake
def shoots_during_the_questions(day):
    station, mark = day.other_control(), day.somewhere()
    day.carry_to(station)
    day.open("Setup", "Known point")
    day.enter(station)
    day.shoot(mark, day.ht)
    assert "Shot not used" in day.read_alerts()
    yield
    day.repair("Only logged", "Make it a point")
    day.enter("5002")
    day.truth["5002"] = mark
    forgotten_setup(day, "5002", station)
    day.assert_true("5002")
