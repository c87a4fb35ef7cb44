import random

import pytest

from tribrach.app.workflows import WORKFLOWS
from tribrach.core import M
from tribrach.job.book import FieldBook
from tribrach.job.entries import point_entry
from tribrach.job.nearest import nearest
from tribrach.job.point import CONTROL, DESIGN, STAKED

EAST, NORTH = 32_392_000 * M, -5_000 * M


@pytest.mark.parametrize("size", [3, 200, 90_000])
def test_it_is_the_nearest_after_any_change(tmp_path, size):
    """Points are sent again, moved, made control, renamed and ticked off, around marks."""
    rng, open_points = random.Random(size), {}
    book = FieldBook(WORKFLOWS, str(tmp_path / "journal"), str(tmp_path))
    book.recompute()
    book.write("J", "1", "", "JOB1", "")

    def somewhere():
        return EAST + rng.randrange(size * M), NORTH + rng.randrange(size * M)

    def give(id, at, kind=DESIGN):
        book.write(*point_entry(kind, id, (*at, 0)))
        open_points.pop(id, None)
        open_points.update({id: at} if kind == DESIGN else {})

    def rename(id):
        new = book.job.free_id(str(rng.randrange(400)))
        book.write("R", "", id, new)
        open_points[new] = open_points.pop(id)

    def tick_off(id):
        point = book.job.points.get(id)
        point.flags |= STAKED
        book.job.points.put(point)
        del open_points[id]

    changes = [
        lambda id: give(id, open_points[id]), lambda id: give(id, somewhere()), tick_off, tick_off,
        lambda id: give(id, open_points[id], CONTROL), rename,
    ]  # fmt: skip
    for number in range(150):
        give(str(number), somewhere())
    e, n = somewhere()
    while open_points:
        if rng.random() < 0.2:
            book.mark()
            e, n = somewhere()
        best = min(
            open_points,
            key=lambda id: (open_points[id][0] - e) ** 2 + (open_points[id][1] - n) ** 2,
        )
        assert nearest(book, e, n).id == best
        rng.choice(changes[: 5 + (len(open_points) < 75)])(best)
    assert nearest(book, e, n) is None
