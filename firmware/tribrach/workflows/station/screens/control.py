"""A list of control points, over the question that it answers."""

from tribrach.core.units import format_length
from tribrach.ui import fit
from tribrach.ui.field import Field
from tribrach.ui.menu import Item, Menu
from tribrach.workflows.station.rules.control import offered


def offer_control(field: Field, station: str = "") -> None:
    """Backsights nearest the station come first, and stations nearest the last one."""
    shell, job = field.shell, field.job

    def chosen(id: str) -> None:
        shell.pop()
        field.text = id
        field.press("D")

    near, unit = job.setup.given if job.setup else None, job.settings["length"]
    items = []
    for distance, id in offered(job, job.points.known(station).at if station else near, station):
        away = format_length(distance, unit, 0) + unit[-2:] if station else ""
        items.append(Item(fit(id, 18 - len(away)), chosen, id, value=away))
    menu = Menu(shell, field.title, items + [Item("Another point", shell.pop)])
    menu.modal = True
    shell.push(menu)
