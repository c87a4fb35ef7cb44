"""A day on site, played through the simulator's keys and serial line."""

from collections.abc import Callable
from pathlib import Path

from tribrach_host.demo import (
    detail,
    drawing,
    free_station,
    levelling,
    site_map,
    stakeout,
    traverse,
)
from tribrach_host.demo.stage import Stage

SCENES: list[Callable[[Stage], None]] = [
    detail.new_job,
    detail.set_up,
    detail.measure,
    *free_station.SCENES,
    *traverse.SCENES,
    *stakeout.SCENES,
    *levelling.SCENES,
    *drawing.SCENES,
    *site_map.SCENES,
]


def play(flash: Path, tell: Callable[[str, bytes], None]) -> Stage:
    """tell gets each caption with the frame that is on the display."""
    stage = Stage(flash, tell)
    for scene in SCENES:
        scene(stage)
    stage.wait(500)
    stage.controller.book.journal.close()
    return stage
