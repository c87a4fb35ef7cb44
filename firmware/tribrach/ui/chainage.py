"""Showing a chainage, in the job's style of stationing."""

from tribrach.core.notation import format_chainage
from tribrach.ui.screen import Screen


def chainage_text(screen: Screen, value: int) -> str:
    settings = screen.job.settings
    return format_chainage(value, settings["length"], settings["stationing"])
