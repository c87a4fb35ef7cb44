"""Back to the job and the screens that were open: after power-on, and after a sync."""

import json
import os

from tribrach.app.desk import Desk
from tribrach.app.workflows import WORKFLOWS
from tribrach.core import SurveyError
from tribrach.job.book import FieldBook
from tribrach.job.checks import FAIL, WARN
from tribrach.store import files
from tribrach.store.index import StaleIndex


def _open_any(desk: Desk, wanted: str) -> None:
    """There is always an open job, so that no shot is turned away."""
    if wanted and files.size("%s/%s/journal" % (desk.folder, wanted)) > 0:
        try:
            desk.open_job(wanted)
            return
        except (OSError, SurveyError) as error:
            desk.tell(FAIL, "Cannot open " + wanted, "%s." % error)
        except Exception as error:
            desk.tell(FAIL, "Cannot open " + wanted, desk.log(error))
    from tribrach.job import jobs

    taken = [name.upper() for name in jobs.names(desk.folder) + [wanted]]
    number = 1
    while wanted and "JOB%d" % number in taken:
        number += 1
    name = "JOB%d" % number
    try:
        if name not in jobs.names(desk.folder):
            jobs.create(desk.folder, name, "", desk.board.serial)
        desk.open_job(name)
    except OSError:
        # A book that takes nothing keeps the controller running, so that a sync can make room.
        book = desk.book = FieldBook(WORKFLOWS, desk.folder + "/-/journal")
        book.restart(None)
        book.room, desk.name = 0, wanted or name
        desk.tell(FAIL, "No job is open", "The flash is full. Sync, then remove a job.")


def resume(desk: Desk) -> None:
    try:
        # Even if there is none: this makes littlefs finish a rename that a power cut broke off.
        # Until then it can hide the folder of jobs.
        os.remove(desk.board.root + "/incoming")
    except OSError:
        pass
    state = json.loads(files.load(desk.board.root + "/state") or '{"job": "", "screens": []}')
    if isinstance(state, list):
        from tribrach.app.upgrade import upgraded

        state = upgraded(*state)
    _open_any(desk, state["job"])
    desk.configure_port()
    alerts = [screen for screen in desk.stack if screen.warns]
    desk.close_screens()
    desk.top.foreground()
    desk.release()  # what the replay has loaded
    try:
        for route, kept in state["screens"] if state["job"] == desk.name else ():
            try:
                desk.go(route, *kept)
            except StaleIndex:
                desk.book.recompute(True)
                desk.top.foreground()
    except Exception as error:
        desk.close_screens()
        desk.log(error)
    desk.question_setup()
    desk.stack.extend(alerts)
    desk.unsaved = state["job"] != desk.name


def take_in(desk: Desk) -> None:
    """A sync has changed or removed a journal. The same screens stay open if they can."""
    try:
        if files.size(desk.book.journal.path) > 0:
            # Not open_job: an open question or warning may hold on to this field book.
            desk.recover()
            desk.measure_room()
            desk.configure_port()
            for screen in desk.stack[:]:
                screen.foreground()
            desk.toast("Synced")
            return
    except Exception as error:
        desk.log(error)
    # No shot may be computed with the job as it was.
    name = desk.name
    desk.close_screens()
    try:
        _open_any(desk, name)
    except Exception:
        desk.board.resume()  # nothing will feed the watchdog, so the board starts afresh
        raise
    desk.top.foreground()
    if name != desk.name:
        desk.save()
        desk.tell(WARN, "Job removed", "Shots now go to %s." % desk.name)
