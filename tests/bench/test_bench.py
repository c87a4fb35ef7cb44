from bench import figures, job
from tribrach_host import results
from tribrach_host.record import Record


def test_the_job_has_its_shots_and_its_caches(tmp_path):
    crew = job.build(tmp_path, shots=50, design_points=20)
    assert len(results.points(Record(crew.journal).job)) == 50 + 20 + len(job.CONTROL)
    crew.power_cycle()
    assert not crew.controller.book.unmarked and f"Next {job.FIRST_SHOT + 50}" in crew.text
    crew.assert_host_agrees()


def test_only_a_figure_over_its_budget_is_marked():
    found = {"shot_ms": 27.1, "any_key_ms": 250, "shot_worst_ms": 99}
    assert figures.over_budget(found) == ["shot_ms"]
    assert [row.endswith("OVER") for row in figures.table(found).split("\n")] == [0, 1, 0, 0]
    assert figures.percentile(range(1, 41), 95) == 38
