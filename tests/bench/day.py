"""A whole day in one job and without a restart, through every workflow."""

from bench import crowded, job, scenes


def _calibrate(crew):
    """Two control points are logged, and paired with their twins on the site grid."""
    for id in "14":
        scenes.open_gnss(crew, "1")
        crowded.average(crew, job.CONTROL[id])
        crew.press("C4D")
        crew.enter("9" + id)
    assert "2 pairs" in crew.rows[0]
    scenes.open_gnss(crew, "1")
    crowded.average(crew, job.CENTRE)
    assert "Site grid" in crew.text


def _command_by_geocom(crew):

    crew.home()
    crew.press("0913")
    assert crew.job.settings["protocol"] == "geocom"


def _correct_the_first_shot(crew, id):
    """This replays the day."""
    scenes.begin(crew, "5")
    crew.press("2")
    crew.enter(id)
    crew.press("DD4")
    crew.enter("1.6")
    assert "Corrected" in crew.text


def day(crew):
    crowded.prepare(crew)
    crew.controller.book.mark()
    crew.power_on()
    crew.restarts = False
    scenes.measure_keys(crew)
    first = crew.job.last.id
    for scene in (
        scenes.repairs, scenes.free_station, scenes.stake_out, crowded.road, scenes.points,
        scenes.site_map, scenes.geometry, scenes.levelling, scenes.gnss_stake_out,
        crowded.gnss_road, _calibrate, scenes.settings, scenes.codes_and_targets,
        _command_by_geocom, crowded.failed_traverse,
    ):  # fmt: skip
        crew.wait(5000)
        scene(crew)
    _correct_the_first_shot(crew, first)
    scenes.begin(crew, "1")
    crew.shoot(job.CENTRE)
