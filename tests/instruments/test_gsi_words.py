import random

import pytest
from geocompy.gsi.gsiformat import GsiHorizontalAngleWord, GsiSlopeDistanceWord

from tribrach.core import FULL, GON, M, SurveyError
from tribrach.instruments import gsi
from tribrach.instruments import gsi_words as words


def test_a_line_as_leica_writes_it():
    assert words.line(
        [
            words.text_word(11, "K4", False, 10_007),
            words.value_word(21, 137_502_068, words.DMS, False, "32"),
            words.corrections_word(12, -34, False),
            words.value_word(331, -5_231_800, words.MM, False),
            words.value_word(87, None, words.MM, False),
            words.text_word(71, "KERB", False),
        ]
    ) == (
        b"110007+000000K4 21.324+12345067 51....+0012-034 331..0-00052318 87...0+000----- "
        b"71....+0000KERB "
    )


@pytest.mark.parametrize("gsi16", [False, True])
@pytest.mark.parametrize(
    ("unit", "step"),
    [(0, 100), (1, 31), (2, 10), (3, 12), (4, 31), (5, 7), (6, 10), (7, 4), (8, 1)],
)
def test_every_unit_reads_back(unit, step, gsi16):
    rng = random.Random(unit)
    angle = 2 <= unit <= 5
    for _ in range(100):
        value = rng.randrange(1000, FULL - 1000 if angle else 999 * M)
        word = words.value_word(21 if angle else 31, value, unit, gsi16)
        reading = gsi.parse(words.line([word]))
        assert abs((reading.hz if angle else reading.slope) - value) <= (step + 1) // 2
        if angle:
            theirs = GsiHorizontalAngleWord.parse(word).value.asunit("gon") * GON
        else:
            theirs = GsiSlopeDistanceWord.parse(word).value * M
        assert theirs == pytest.approx(value, abs=step * 0.51)


def test_rounding_carries():
    assert words.value_word(21, FULL - 1, words.GON, False) == "21...2+00000000 "
    assert words.value_word(22, 100 * GON - 1, words.DMS, False) == "22...4+09000000 "


def test_us_survey_foot():
    assert words.value_word(81, 1200 * M, words.FT_3, False, foot="usft") == "81...1+03937000 "


@pytest.mark.parametrize(
    "call",
    [
        lambda: words.value_word(81, 100_000 * M, words.MM, False),
        lambda: words.value_word(1000, 0, words.MM, False),
        lambda: words.text_word(11, "123456789", False, 1),
        lambda: words.text_word(71, "a b", True),
        lambda: words.text_word(71, "Süd", True),
        lambda: words.corrections_word(0, 1000, True),
        lambda: words.line([words.text_word(71, "a", wide) for wide in (True, False)]),
        lambda: words.line([]),
    ],
)
def test_what_does_not_fit_is_refused(call):
    with pytest.raises(SurveyError):
        call()
