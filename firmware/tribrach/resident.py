"""Which modules stay in RAM."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# The modules that every shot needs. All others are dropped from RAM when a workflow is left.
_RESIDENT = """ core core.units core.geometry core.reduction instruments instruments.lines
 instruments.reading instruments.gsi store store.files store.journal store.index survey
 survey.checks survey.points survey.setup survey.shots survey.job survey.book survey.recorder ui
 ui.font ui.canvas ui.screen ui.alert ui.shell ui.field ui.home app intake resident """
PINNED: list[str] = []  # and those that the serial line has come to need


def unload(keep: "Sequence[str]" = ()) -> None:
    """Forget the modules that are loaded on demand. Code that is still in use lives on."""
    if sys.implementation.name != "micropython":
        return
    for name in [n for n in sys.modules if n.startswith("tribrach.")]:
        short = name[9:]
        if short not in keep and short not in _RESIDENT.split() + PINNED and short[:7] != "drivers":
            del sys.modules[name]
            parent, _, child = name.rpartition(".")
            try:
                delattr(sys.modules[parent], child)
            except (AttributeError, KeyError):
                pass
