"""GSI Online and GeoCOM against the simulated instrument."""

import random
import textwrap

import pytest

from tribrach.core import GON, M, SurveyError
from tribrach.instruments import geocom, gsi, online
from tribrach.instruments.client import ANGLES, LATE, MEASURE, TURN, UNASKED
from tribrach.instruments.lines import LineReader
from tribrach_host.sim.total_station import TotalStation

TICKS = 1 << 30


class Link:
    def __init__(self, kind, gsi16=True, **settings):
        self.station = TotalStation(gsi16=gsi16, sigma_angle=0, sigma_distance=0)
        self.wire = self.station.wire
        self.now = TICKS - 3000
        self.client = kind(lambda data: self.station.receive(data, self.now), **settings)
        self.lines = LineReader()
        self.aside = []
        self.aim(50)

    def aim(self, distance):
        self.station.aim(distance, 0, 0, 0)

    def run(self, ms):
        """The first answer to a request within that time."""
        for _ in range(ms // 50):
            self.now = (self.now + 50) % TICKS
            lines = self.lines.feed(self.station.transmit(self.now))
            results = [self.client.feed(line, self.now) for line in lines]
            answer = None
            for result in filter(None, [*results, self.client.tick(self.now)]):
                if result.kind in (LATE, UNASKED):
                    self.aside.append(result)
                else:
                    answer = result
            if answer:
                return answer
        return None

    def ask(self, request, *arguments, **options):
        assert getattr(self.client, request)(*arguments, self.now, **options)
        result = self.run(40_000)
        assert self.client.pending is None
        assert len(textwrap.wrap(result.error or "", 21)) <= 3
        return result

    def slope(self):
        return round(self.ask("measure").reading.slope / M, 3)


@pytest.fixture(params=[online.Online, geocom.GeoCom])
def link(request):
    return Link(request.param)


def test_measure_and_read_the_line_again(link):
    result = link.ask("measure")
    assert (result.kind, result.error) == (MEASURE, None)
    assert (result.reading.hz, result.reading.slope) == (100 * GON, 50 * M)
    parse = geocom.parse if link.client.can_turn else gsi.parse
    assert vars(parse(result.line)) == vars(result.reading)


def test_live_angles_give_way_to_a_measurement(link):
    result = link.ask("angles")
    assert (result.kind, result.reading.hz, result.reading.slope) == (ANGLES, 100 * GON, None)
    assert link.client.angles(link.now)
    assert not link.client.angles(link.now)
    assert link.client.measure(link.now)
    assert not link.client.measure(link.now)
    assert not link.client.angles(link.now)
    assert link.run(3000).reading.slope == 50 * M


@pytest.mark.parametrize(
    ("fault", "value", "cause"),
    [
        ("no_prism", 0, "no distance"),
        ("empty", 0, "no values"),
        ("silent", 0, "no answer"),
        ("error", 999, "999"),
    ]
    + [("cut", size, "no answer") for size in (1, 9, 25, 49, 55)],
)
def test_a_fault_is_named_and_the_next_shot_is_right(link, fault, value, cause):
    link.aim(50.123456)
    link.wire.fail(fault, value)
    result = link.ask("measure")
    assert result.reading is None
    assert cause in result.error or fault == "cut" and result.error
    link.aim(70)
    assert link.slope() == 70


def test_a_late_reply_is_not_the_next_shot(link):
    link.wire.fail("late", 22_000)
    assert "no answer" in link.ask("measure").error
    link.aim(70)
    assert link.slope() == 70
    assert [result.kind for result in link.aside] == [LATE]


def test_a_cancelled_shot_is_not_the_next(link):
    link.client.measure(link.now)
    link.run(500)
    link.client.cancel()
    link.aim(70)
    assert link.slope() == 70


def test_pulled_cable(link):
    link.client.measure(link.now)
    link.run(500)
    link.wire.connected = False
    assert "cable" in link.run(20_000).error
    assert "cable" in link.ask("angles").error
    link.wire.connected = True
    link.aim(70)
    assert link.slope() == 70


def test_a_pushed_record_is_not_the_reply(link):
    link.aim(20)
    record = link.station.record("7")
    link.aim(50)
    link.client.measure(link.now)
    link.run(500)
    link.wire.push(record, link.now)
    assert link.run(5000).reading.slope == 50 * M
    assert [(result.kind, result.line) for result in link.aside] == [(UNASKED, record[:-2])]


@pytest.mark.parametrize("seed", range(5))
def test_no_mix_of_faults_misplaces_a_reading(link, seed):
    rng = random.Random(seed)
    good = 0
    for distance in range(10, 160):
        link.aim(distance)
        if rng.random() < 0.2:  # faults wait for a request that reaches the instrument
            fault = rng.choice(["late", "late", "cut", "silent", "empty", "error", "no_prism"])
            link.wire.fail(fault, rng.randrange(30_000 if fault == "late" else 70))
        link.wire.connected = rng.random() < 0.9
        if rng.random() < 0.3:
            link.client.angles(link.now)
        link.client.measure(link.now)
        result = link.run(rng.choice([100, 1000, 2000, 9000, 40_000, 40_000]))
        link.client.cancel()
        if result and result.reading:
            assert result.reading.slope == pytest.approx(distance * M, abs=10)
            good += 1
    assert good > 20


def test_an_old_probe_answer_does_not_clear_the_line():
    sent = []
    client = online.Online(sent.append, line_end=b"\r")
    client.measure(0)
    client.tick(2000)
    client.feed(b"21.322+00000000 ", 2100)
    client.cancel()
    client.measure(4000)
    client.feed(b"21.322+00000000 ", 4100)
    assert client.feed(b"21.322+00000000 22.322+10000000 31..00+00001000 ", 4200).kind == LATE
    assert sent == [b"GET/I/WI21\r"] * 2 + [b"GET/M/WI21/WI22/WI31\r", b"GET/I/WI22\r"]


def test_online_tells_why_a_probe_fails():
    client = online.Online(len)
    client.angles(0)
    client.feed(b"@E158", 100)
    assert "tilted" in client.tick(5000).error


def test_gsi_online_cannot_turn():
    link = Link(online.Online)
    with pytest.raises(SurveyError, match="GeoCOM"):
        link.client.turn(0, 0, link.now)


@pytest.mark.parametrize("acknowledge", [False, True])
def test_acknowledging_is_a_setting(acknowledge):
    sent = []
    online.Online(sent.append, acknowledge=acknowledge).feed(TotalStation().record("1")[:-2], 0)
    assert sent == [b"?\r\n"] * acknowledge


def test_turn():
    link = Link(geocom.GeoCom)
    result = link.ask("turn", 399_999_999, 95 * GON)
    assert (result.kind, result.error) == (TURN, None)
    assert link.ask("angles").reading.hz == 399_999_999
    assert "no prism" in link.ask("turn", 0, 95 * GON, find_prism=True).error
    assert link.ask("turn", 101 * GON, 100 * GON, find_prism=True).error is None
    assert link.ask("turn", 300 * GON, 300 * GON).error is None
    reading = link.ask("measure").reading
    assert (reading.hz, reading.slope) == (300 * GON, 50 * M)
    link.station.motorised = False
    assert "cannot do that" in link.ask("turn", 0, 100 * GON).error


def test_geocom_checksums():
    link = Link(geocom.GeoCom, checksum=True)
    assert link.slope() == 50
    sent = []
    client = geocom.GeoCom(sent.append, checksum=True)
    client.angles(0)
    client.feed(b"%R1P,0,1:0", 1)
    assert "no checksum" in client.feed(b"%R1P,0,2:0,1,1", 2).error
