"""The jobs in a folder. Each is a folder of its own with a `journal`; all else in it is cache."""

import os

from tribrach.core import SurveyError
from tribrach.job.entries import FORMAT
from tribrach.job.options import options, setting
from tribrach.store import files
from tribrach.store.entry import encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Settings

MAX_NAME = 20
_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_"


def checked_name(name: str) -> str:
    """A job's name is a folder's name on the controller and on any host."""
    if not 0 < len(name) <= MAX_NAME or name.strip(_LETTERS) or name[0] == "-":
        raise SurveyError("a job name is 1 to %d of A to Z, digits, - or _" % MAX_NAME)
    upper = name.upper()
    if upper in ("CON", "PRN", "AUX", "NUL") or (len(name) == 4 and upper[:3] in ("COM", "LPT")):
        raise SurveyError("Windows cannot store a job named %s" % name)
    return name


def names(folder: str) -> list[str]:
    if files.size(folder) < 0:
        return []
    return sorted([n for n in os.listdir(folder) if files.size(folder + "/" + n + "/journal") > 0])


def create(folder: str, name: str, time: str, origin: str, like: "Settings | None" = None) -> str:
    """Start a job, with the settings of another if given; returns its folder.

    origin is the serial of the controller, or what the host calls itself.
    """
    if checked_name(name).upper() in [n.upper() for n in names(folder)]:
        raise SurveyError("there is a job %s already" % name)
    data = encode(("J", str(FORMAT), time, name, origin))
    if like:
        for option in options():
            text = option.text(like[option.key])
            if text != option.default:
                data += encode(setting(time, option.key, text))
    path = folder + "/" + name
    files.make_folder(folder)
    files.make_folder(path)
    for stale in os.listdir(path):
        files.remove(path + "/" + stale)
    with open(path + "/journal", "wb") as file:
        file.write(data)
        files.sync(file)
    return path
