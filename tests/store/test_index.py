import copy
import random

import pytest

from tribrach.job.job import idle
from tribrach.store.index import PARTS, Index, StaleIndex


def scanned(index):
    found = {}
    for part in PARTS:
        index.scan(part, b"\n", found.__setitem__)
    return found


def test_it_behaves_as_a_dict_and_an_earlier_state_undoes_later_writes(tmp_path):
    rng, index, model, saved = random.Random(1), Index(str(tmp_path)), {}, None
    keys = [
        f"{stem}{n}" for stem in ["", "ö", "\x01", *"ABCDEFGHIJKLMNOPQRS"] for n in range(0, 400, 9)
    ]
    for step in range(200):
        for key in rng.sample(keys, 12):
            model[key] = bytes(rng.choices(b"\n\t\x1bne1", k=rng.randrange(40)))
            index.put(key, model[key])
        index.flush(idle)
        if step == 50:
            saved = copy.deepcopy(index.state), dict(model)
        elif step == 120:
            index, model = Index(str(tmp_path), saved[0]), saved[1]
        assert not index.pending
    assert {key: index.get(key) for key in keys} == {key: model.get(key, b"") for key in keys}
    assert scanned(index) == model


@pytest.mark.parametrize("harm", [lambda data: data[:-1], lambda data: data.replace(b"v", b"w")])
def test_damage_is_never_taken_for_a_record(tmp_path, harm):
    index = Index(str(tmp_path))
    index.put("K1", b"value")
    index.flush(idle)
    (path,) = tmp_path.iterdir()
    path.write_bytes(harm(path.read_bytes()))
    with pytest.raises(StaleIndex):
        index.get("K1")
    with pytest.raises(StaleIndex):
        index.keys(b"\n", lambda key, value: pytest.fail("a damaged record was handed out"))


def test_records_longer_than_the_buffer_are_found(tmp_path):
    index = Index(str(tmp_path))
    model = {f"\x02{size}": b"x" * size for size in (10, 4090, 4096, 9000, 1)}
    for key, value in model.items():
        index.put(key, value)
    index.flush(idle)
    assert {key: index.get(key) for key in model} == scanned(index) == model


def test_a_number_between_two_runs_needs_no_file(tmp_path):
    index = Index(str(tmp_path))
    for number in [*range(1, 3000), *range(7000, 9000)]:
        index.put(str(number), b"v")
    index.flush(idle)
    index.read = pytest.fail
    assert not index.get("3000")
    index.put("3000", b"w")
    del index.read
    index.flush(idle)
    assert index.get("3000") == b"w"
