from tribrach.store.entry import encode
from tribrach_host.jobs.copies import mend

LINES = [encode(("J", "1", "", "A", "x")), encode(("M", "ht", "1.5")), encode(("M", "code", "X"))]
GOOD = b"".join(LINES)
MORE = encode(("M", "next", "7"))


def flipped(data, bit):
    return (int.from_bytes(data) ^ 1 << bit).to_bytes(len(data))


def test_any_flipped_bit_on_either_side_is_mended():
    for bit in range(8 * len(GOOD)):
        bad = flipped(GOOD, bit)
        for side, office, controller in (("office", bad, GOOD), ("controller", GOOD, bad)):
            mended = mend(office, controller + MORE)
            assert (mended.data, list(mended.damaged)) == (GOOD + MORE, [side])


def test_each_side_mends_the_other():
    mended = mend(flipped(GOOD, 20), flipped(GOOD, 8 * len(GOOD) - 20))
    assert (mended.data, mended.damaged) == (GOOD, {"controller": [1], "office": [3]})


def test_another_journal_is_not_mended():
    assert mend(GOOD, LINES[0]) is None
    assert mend(GOOD, LINES[0] + MORE * 3) is None
