"""Starting, stopping and logging: what the controller seldom needs, kept out of RAM."""

import json
import os
import sys

from tribrach import BUILD
from tribrach.core import SurveyError
from tribrach.resident import unload
from tribrach.store import files
from tribrach.store.index import StaleIndex
from tribrach.survey.book import FieldBook
from tribrach.survey.checks import FAIL, WARN
from tribrach.ui import BIG_INVERSE, INVERSE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.app import Controller

_LOG_BYTES = 3000


def _open_any(controller: "Controller", wanted: str) -> None:
    """There is always an open job, so that no shot is turned away."""
    if wanted and files.size("%s/%s/journal" % (controller.folder, wanted)) > 0:
        try:
            controller.open_job(wanted)
            return
        except (OSError, SurveyError) as error:
            controller.tell(FAIL, "Cannot open " + wanted, "%s." % error)
        except Exception as error:
            controller.tell(FAIL, "Cannot open " + wanted, log(controller, error))
    from tribrach.survey import jobs

    taken = [name.upper() for name in jobs.names(controller.folder) + [wanted]]
    number = 1
    while wanted and "JOB%d" % number in taken:
        number += 1
    name = "JOB%d" % number
    try:
        if name not in jobs.names(controller.folder):
            jobs.create(controller.folder, name, "", controller.board.serial)
        controller.open_job(name)
    except OSError:
        # A book that takes nothing keeps the controller running, so that a sync can make room.
        book = controller.book = FieldBook(controller.folder + "/-/journal")
        book.restart(None)
        book.room, controller.name = 0, wanted or name
        controller.tell(FAIL, "No job is open", "The flash is full. Sync, then remove a job.")


def resume(controller: "Controller") -> None:
    """Back to the job and the screens that were open."""
    try:
        # Even if there is none: this makes littlefs finish a rename that a power cut broke off.
        # Until then it can hide the folder of jobs.
        os.remove(controller.board.root + "/incoming")
    except OSError:
        pass
    name, routes = json.loads(files.load(controller.board.root + "/state") or '["", []]')
    _open_any(controller, name)
    settings = controller.book.job.settings
    controller.configure(settings["baud"], settings["framing"])
    alerts = [screen for screen in controller.stack if screen.warns]
    del controller.stack[1:]
    controller.top.foreground()
    unload()  # what starting needed
    try:
        for route, kept in routes if name == controller.name else ():
            screen = controller.make(route, kept)
            try:
                controller.push(screen)
            except StaleIndex:
                controller.book.recompute(True)
                controller.top.foreground()
    except Exception as error:
        del controller.stack[1:]
        log(controller, error)
    controller.stack.extend(alerts)
    controller.unsaved = name != controller.name


def suspend(controller: "Controller") -> None:
    """The host has taken over. Lines wait in the port's buffer until the loop runs again."""
    controller.show(
        [BIG_INVERSE + "NOT", BIG_INVERSE + "RECORDING"]
        + [INVERSE + row for row in ("", "The computer has the", "controller. Wait.", "")]
    )
    controller.book.journal.close()
    try:
        controller.save()
    except OSError:
        pass  # a full flash is a reason to sync


def take_in(controller: "Controller") -> None:
    """A sync has changed or removed a journal. The same screens stay open if they can."""
    try:
        if files.size(controller.book.journal.path) > 0:
            # Not open_job: an open question or warning may hold on to this field book.
            controller.recover()
            controller.measure_room()
            settings = controller.book.job.settings
            controller.configure(settings["baud"], settings["framing"])
            for screen in controller.stack[:]:
                screen.foreground()
            controller.toast("Synced")
            return
    except Exception as error:
        controller.log(error)
    # No shot may be computed with the job as it was.
    controller.tap = None
    name = controller.name
    del controller.stack[1:]
    try:
        _open_any(controller, name)
    except Exception:
        controller.board.resume()  # nothing will feed the watchdog, so the board starts afresh
        raise
    controller.top.foreground()
    if name != controller.name:
        controller.save()
        controller.tell(WARN, "Job removed", "Shots now go to %s." % controller.name)


def log(controller: "Controller", error: BaseException) -> str:
    """Add the traceback to errors.log, which never grows past a block."""
    path = controller.board.root + "/errors.log"
    try:
        with open(path, "w" if files.size(path) > _LOG_BYTES else "a") as file:
            file.write("Build %s\n" % BUILD)
            if sys.implementation.name == "micropython":
                sys.print_exception(error, file)  # type: ignore[attr-defined]
            else:
                __import__("traceback").print_exception(error, file=file)
    except OSError:
        pass
    return "Out of memory." if isinstance(error, MemoryError) else repr(error)[:42] + "."
