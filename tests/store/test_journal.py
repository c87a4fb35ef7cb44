import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tribrach.store.entry import DAMAGED, REPAIRED, encode, pack_line, unpack_line
from tribrach.store.journal import Journal

ENTRIES = [["J", "1", "", "A", "x"], ["P", "c", "Höhe", "1.5", "2", "", ""], ["M", "ht", "1.5"]]
DATA = b"".join(map(encode, ENTRIES))
fuzz = settings(derandomize=True, max_examples=200, deadline=None)


def read(path, data):
    path.write_bytes(data)
    return list(Journal(str(path)).entries())


@fuzz
@given(st.lists(st.binary(max_size=5) | st.sampled_from([b"0" * 4, b"0" * 7, b"~^\\", b"\\00"])))
def test_a_line_is_kept_byte_for_byte(parts):
    line = b"".join(parts)
    field = pack_line(line)
    assert field.isprintable() and unpack_line(field) == line


def test_a_ref_is_the_offset_across_chunks(tmp_path):
    journal = Journal(str(tmp_path / "j"))
    refs = [journal.append(["N", str(i), "x" * i]) for i in range(0, 2500, 37)]
    journal.commit()
    assert [ref for ref, _ in journal.entries()] == refs
    assert [ref for ref, _ in journal.entries(refs[5], refs[9])] == refs[5:9]
    journal.close()


def test_text_cannot_forge_an_entry():
    for text in ("a\nb", "a\tb", "x" * 5000):
        with pytest.raises(ValueError):
            encode(["N", text])


def test_any_flipped_bit_is_reported_and_costs_one_entry_at_most(tmp_path):
    whole, lost = read(tmp_path / "j", DATA), 0
    for at in range(len(DATA)):
        for bit in range(8):
            found = read(tmp_path / "j", DATA[:at] + bytes([DATA[at] ^ 1 << bit]) + DATA[at + 1 :])
            good = [entry for entry in found if entry[1][0] not in (DAMAGED, REPAIRED)]
            assert len(found) > len(good) >= len(whole) - 1
            assert all(entry in whole for entry in good)
            lost += len(good) < len(whole)
    assert lost < len(DATA) * 8 // 50


def test_a_torn_end_does_not_spoil_the_next_entry(tmp_path):
    (tmp_path / "j").write_bytes(DATA[:-4])
    journal = Journal(str(tmp_path / "j"))
    ref = journal.append(["M", "code", "A"])
    journal.close()
    found = list(journal.entries())
    assert [fields[0] for _, fields in found] == ["J", "P", DAMAGED, "M"]
    assert found[-1][0] == ref


@fuzz
@given(st.binary(max_size=200), st.integers(1, 100))
def test_entries_after_any_garbage_are_found_at_their_refs(tmp_path_factory, garbage, times):
    junk = garbage * times + b"\n"
    found = read(tmp_path_factory.getbasetemp() / "fuzz", junk + DATA)
    assert [fields for _, fields in found[-3:]] == ENTRIES
    assert found[-3][0] == len(junk)


@pytest.mark.parametrize("data", [DATA, DATA[:-4]], ids=["whole", "torn"])
def test_preparing_an_append_changes_nothing(tmp_path, data):
    (tmp_path / "j").write_bytes(data)
    journal = Journal(str(tmp_path / "j"))
    journal.prepare()
    journal.close()
    assert (tmp_path / "j").read_bytes() == data
    for _ in range(2):
        journal.prepare()
        ref = journal.append(ENTRIES[2])
        journal.commit()
        assert list(journal.entries())[-1] == (ref, ENTRIES[2])
    journal.close()
