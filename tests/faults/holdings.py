"""What a job holds, in a form that can be compared. Runs on MicroPython too."""

import json


def holdings(job):
    """Every point, every other record of the index, and what the next shot will get."""
    found = {None: (job.settings, job.typed, job.shots, job.ht, job.setup and job.setup.ref)}
    for key in {key for key, _ in job.index.scan(b"\n")}:
        point = job.points.get(key)
        if point:
            found[key] = point.e, point.n, point.h, point.kind, point.code, point.flags
        elif key < " " and (record := job.index.get(key)):
            found[key] = json.loads(record) if record[:2] in (b'{"', b"[{") else record
    return found


def from_the_top(path):
    """By the journal alone, with no mark and no index file."""
    from tribrach.survey.book import FieldBook

    book = FieldBook(path)
    book.recompute()
    return holdings(book.job)


def assert_same(got, wanted):
    keys = [key for key in set(got) | set(wanted) if got.get(key) != wanted.get(key)]
    assert not keys, [(key, got.get(key), wanted.get(key)) for key in keys[:3]]
