from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tribrach.core import GON, M, SurveyError
from tribrach.core.mercator import DEGREE
from tribrach.instruments import fix, nmea
from tribrach.instruments.reading import FIX, OTHER
from tribrach_host.sim.receiver import sentence

GGA = "GNGGA,101530.25,4530.0000001,S,00915.0,W,4,18,0.7,-5.123,M,47.9,M,1.5,0000"
GST = "GPGST,101530.25,0.1,0.2,0.1,12.0,0.011,0.012,0.03"
RMC = "GPRMC,235958.90,A,4530.0,N,00915.0,E,0.0,,290224,,,R"
LLQ = "GNLLQ,091503.00,041525,412305.118,M,5603871.442,M,3,17,0.014,98.273,M"
PJK = "PTNL,PJK,091504.00,041525,+5603871.442,N,+412305.118,E,3,17,1.4,EHT+143.610,M"
PLTIT = "PLTIT,HV,24.90,M,0.00,D,-4.50,D,25.00,M"
PSEUDO = b"$GPGGA,091502.40,5120.35,N,2044.81,E,1,05,1.0,98.27,M,0.0,M,0.0,0001*99"
RECORD = b"110007+000000K4 21.324+12345067 22.324+08830150 31..00+00052318 "


def line(body):
    return sentence(body).rstrip()


def read(body):
    return nmea.parse(line(body))


def test_gga():
    got = read(GGA)
    assert (got.kind, got.quality, got.time) == (FIX, fix.RTK_FIXED, 36_930_250)
    assert (got.latitude, got.longitude) == (-91 * DEGREE // 2 - 10, -37 * DEGREE // 4)
    assert (got.satellites, got.dop, got.age) == (18, 70, 1500)
    assert (got.height(fix.SEA_LEVEL), got.height(fix.ELLIPSOID)) == (-512_300, 4_277_700)
    assert read(GGA.replace("47.9,M", ",")).height(fix.ELLIPSOID) is None


@pytest.mark.parametrize(
    ("body", "scale"),
    [
        (GGA.replace(",4,18", ",%d,18"), "0 1 2 1 4 3 0 0 0 2 0"),
        (LLQ.replace(",3,17", ",%d,17"), "0 1 2 4 0"),
        (PJK.replace(",3,17", ",%d,17"), "0 1 3 4 2 2 3 4 3 4 3 2 3 2 3 3 0"),
    ],
)
def test_one_quality_scale(body, scale):
    for code, expected in enumerate(map(int, scale.split())):
        got = read(body % code)
        assert got.quality == expected
        assert ((got.latitude, got.e, got.h) == (None, None, None)) == (expected == fix.NO_FIX)


@pytest.mark.parametrize(
    "body",
    ["GPGGA,,,,,,,,,,,,,,", "GPGGA,,,,,,4,,,,,,,,", "GPLLQ,034137.00,210712,,M,,M,3,15,0.011,,M"],
)
def test_no_position_is_no_fix(body):
    assert read(body).quality == fix.NO_FIX


@pytest.mark.parametrize(
    "body",
    [
        "GPGSV,1,1,00",
        "PTNL,GGK,1",
        "PLTIT,ML,8.10,Y",
        "PGRMC,A",
        "GPLLQ,154119.00,111414,,,,,,09,,,",
    ],
)
def test_other_sentences_say_nothing(body):
    assert (read(body).kind, vars(read(body))) == (OTHER, {})


def test_grid_sentences():
    for got in (read(LLQ), read(LLQ.replace("LLQ", "LLK")), read(PJK)):
        assert (got.e, got.n, got.satellites) == (41_230_511_800, 560_387_144_200, 17)
    assert (read(LLQ).sigma, read(LLQ).surface, read(LLQ).h) == (1400, fix.LOCAL, 9_827_300)
    assert (read(PJK).height(fix.ELLIPSOID), read(PJK).height(fix.SEA_LEVEL)) == (14_361_000, None)
    assert read(PJK.replace("EHT+", "GHT-")).height(fix.SEA_LEVEL) == -14_361_000
    assert read(PJK.replace(",3,17", ",9,17")).h is None


def test_gst():
    got = read(GST)
    assert (got.time, got.sigma_n, got.sigma_e, got.sigma_h) == (36_930_250, 1100, 1200, 3000)


@pytest.mark.parametrize("date", ["010100", "290224", "010324", "010325", "311279"])
def test_rmc_gives_the_clock(date):
    moment = datetime(2000 + int(date[4:]), int(date[2:4]), int(date[:2]), 23, 59, 58)
    seconds = (moment - datetime(2000, 1, 1)).total_seconds()
    assert read(RMC.replace("290224", date)).seconds == seconds


def test_an_unsure_rmc_does_not():
    assert read(RMC.replace(",A,", ",V,")).seconds is None
    assert read(RMC.replace("290224", "060180")).seconds is None


def test_pseudo_gga():
    got = nmea.parse(PSEUDO)
    assert (got.e, got.n, got.h) == (204_481_000, 512_035_000, 9_827_000)
    assert (got.quality, got.latitude) == (fix.TOTAL_STATION, None)
    feet = PSEUDO.replace(b"98.27,M", b"98.27,F").replace(b"2044.81", b"3937.00")
    assert nmea.parse(feet, "usft").e == 1200 * M


@pytest.mark.parametrize(
    "bad", [line(GGA)[:-2] + b"99", PSEUDO[:-2] + b"98", PSEUDO.replace(b"2044.81", b"2044.8")]
)
def test_a_wrong_checksum_is_never_a_pseudo_gga(bad):
    with pytest.raises(SurveyError, match="checksum"):
        nmea.parse(bad)


def test_rangefinder():
    got = read(PLTIT)
    assert (got.hz, got.zenith, got.slope, got.weak) == (None, 105 * GON, 25 * M, False)
    got = read("PLTIT,HV,10.01,Y,90.00,D,0.00,D,10.01,Y")
    assert (got.hz, got.slope, got.weak) == (100 * GON, 915_314, True)
    assert nmea.parse(b"$PLTIT,HV,,,0.00,D,29.10,D,,*5D").slope is None
    for finer in ("24.87,M,0.00,D,-6.10,D,25.01,M", "25.01,M,0.00,D,0.37,D,25.01,M"):
        assert not read("PLTIT,HV," + finer).weak


def test_noise_lower_case_and_length():
    assert nmea.parse(b"\xb5b\0$\xff*" + line(GGA)).quality == fix.RTK_FIXED
    assert nmea.parse(line(LLQ)[:-2] + b"2c").quality == fix.RTK_FIXED
    assert read(GGA.ljust(252, "0")).quality == fix.RTK_FIXED
    with pytest.raises(SurveyError, match="too long"):
        read(GGA.ljust(253, "0"))


@pytest.mark.parametrize(
    "body",
    [
        GGA.replace("4530.", "4560."),
        GGA.replace("4530.", "9030."),
        GGA.replace("4530.", "-4530."),
        GGA.replace("4530.", "45_30."),
        GGA.replace(",S,", ",,"),
        GGA.replace("-5.123,M", "-5.123,F"),
        GGA.replace("101530", "251530"),
        GGA.replace("0000", "00\0"),
        GGA[:45],
        RMC.replace("290224", "290225"),
        LLQ.replace("118,M", "118,F"),
        PJK.replace("EHT", "XHT"),
        PLTIT.replace("-4.50", "94.50"),
    ],
)
def test_bad_fields(body):
    with pytest.raises(SurveyError):
        read(body)


def test_no_changed_byte_gets_through():
    good = line(GGA)
    for at in range(len(good) - 2):
        for byte in b"\0\xff,.7$*":
            if byte != good[at]:
                with pytest.raises(SurveyError):
                    nmea.parse(good[:at] + bytes([byte]) + good[at + 1 :])


def test_split():
    gga, text = line(GGA), line("GPTXT,01,01,02,ANTENNA OK")
    wide = b"*110001+000000000000A$,1 71....+000000000000A*12 "
    assert nmea.split(RECORD + gga) == [RECORD, gga]
    assert nmea.split(gga + wide) == [gga, wide]
    assert nmea.split(b"\xb5$\x01" + gga + b"\xd3\0" + text + b"\xff") == [gga, text]
    assert nmea.split(RECORD[:30] + gga) == [RECORD[:30], gga]
    for whole in (RECORD, wide, gga, gga[:30], b"\xff"):
        assert nmea.split(whole) == [whole]


@st.composite
def mangled(draw):
    fields = draw(st.sampled_from([GGA, GST, RMC, LLQ, PJK, PLTIT, PSEUDO[1:-3].decode()])).split(
        ","
    )
    for _ in range(draw(st.integers(1, 3))):
        fields[draw(st.integers(1, len(fields) - 1))] = draw(
            st.text("0123456789.+-MFNE_ é", max_size=12)
        )
    good = line(",".join(fields[: draw(st.integers(1, 30))]))
    return draw(st.sampled_from([good, good[:-2] + b"99"]))


@settings(derandomize=True, max_examples=600, deadline=None, database=None)
@given(mangled() | st.binary(max_size=300))
def test_fuzz(data):
    for part in nmea.split(data):
        assert part in data
        try:
            reading = nmea.parse(part)
        except SurveyError as error:
            assert len(str(error)) <= 60
        else:
            assert not any(isinstance(value, float) for value in vars(reading).values())
