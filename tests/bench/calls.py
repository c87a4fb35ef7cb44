"""The two figures that no pin shows by itself, timed on the chip around a call."""

import json

from bench import job, scenes
from bench.chip import Chip
from tribrach_host import build

_CODE = """
import gc, json, time
from tribrach.instruments import nmea
from tribrach.workflows.gnss.rules import fixes as gnss
job = controller.book.job
grid = gnss.grid(job.settings)
def timed(call, argument):
    gc.collect()
    start = time.ticks_us()
    result = call(argument)
    return time.ticks_diff(time.ticks_us(), start) / 1000, result
def project(sentence):
    return gnss.position(job.settings, grid, nmea.parse(sentence), 200000).at
def find(id):
    point = job.points.get(id)
    return point and (point.e, point.n, point.h)
print(json.dumps([[timed(project, s) for s in %r], [timed(find, id) for id in %r]]))
"""
_LAST_SHOT = job.FIRST_SHOT + job.SHOTS - 1
IDS = {
    "old": [str(job.FIRST_SHOT + 100 * i) for i in range(0, 44, 4)],
    "new": [str(_LAST_SHOT)],
    "design": [str(job.FIRST_DESIGN + 100 * i) for i in range(11)],
    "control": ["1"],
    "missing": ["NAIL", "0" + str(job.FIRST_SHOT), str(_LAST_SHOT + 1)],
}


def measure(crew):
    """{name: milliseconds} for each sentence, and for the worst id of each kind."""
    crew.power_on()
    chip = Chip(build.device_files("pico") | crew.flash)
    chip.boot(crew.first_rows)
    sentences = [sentence.strip() for sentence in scenes.fixes(job.CENTRE, 60)]
    ids = [id for some in IDS.values() for id in some]
    code = build.linked().script(_CODE % (sentences, ids))
    projected, found = json.loads(chip.exec(code, 30_000))
    assert all(abs(at[0] / 1e5 - job.CENTRE[0]) < 7 for _, at in projected)
    times = {}
    for id, (ms, at) in zip(ids, found, strict=True):
        point = crew.job.points.get(id)
        assert abs(at[0] - point.e) < 20 if point else at is None
        times[id] = ms
    lookups = {kind: max(times[id] for id in some) for kind, some in IDS.items()}
    return [ms for ms, _ in projected], lookups
