"""What a job holds, in a form that can be compared. Runs on MicroPython too."""

import json

from tribrach.app.workflows import WORKFLOWS
from tribrach.job.book import FieldBook
from tribrach.job.job import SETUPS
from tribrach.job.setup import Setup
from tribrach.job.state import pack, unpack
from tribrach.store.index import LISTS


def _closed_setup(record):
    """Its `checks` are only remembered if a screen has asked for them since they last changed."""
    setup = unpack(Setup, json.loads(record))
    setup.checks = None
    return pack(setup)


def holdings(job):
    """Every point, every other record of the index, and what the next shot will get."""
    job.settle()
    job.follow_up()
    found = {None: (job.settings, job.typed, job.shots, job.ht, job.setup and job.setup.ref)}
    for key in job.index.keys(b"\n", lambda key, value: True):
        point = job.points.get(key)
        if point:
            found[key] = point.e, point.n, point.h, point.kind, point.code, point.flags
            found[key] += (point.standing,)
        elif key < " " and key not in LISTS and (record := job.index.get(key)):
            found[key] = _closed_setup(record) if key[0] == SETUPS else record
    return found


def from_the_top(path):
    """By the journal alone, with no mark and no index file."""
    book = FieldBook(WORKFLOWS, path)
    book.recompute()
    return holdings(book.job)


def assert_same(got, wanted):
    keys = [key for key in set(got) | set(wanted) if got.get(key) != wanted.get(key)]
    assert not keys, [(key, got.get(key), wanted.get(key)) for key in keys[:3]]
