"""Choosing the target."""

from tribrach.core.units import format_decimal
from tribrach.job.checks import WARN
from tribrach.job.entries import optional_length
from tribrach.job.options import find, setting
from tribrach.job.recent import recent
from tribrach.job.targets import NAMES, REFLECTORLESS, air_field, air_ppm
from tribrach.ui import TICK
from tribrach.ui.menu import Item, Menu
from tribrach.ui.shell import Shell


class Targets(Menu):
    modal, resumes = True, False

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._shots = self.job.shots

    def items(self) -> list[Item]:
        settings, items = self.job.settings, []
        self.title = "Added by " + settings["prism_by"]
        for target in find("target").allowed:
            listed = settings.get("prism_" + target)
            value = "" if listed is None else listed + "mm" if listed else "?"
            label = NAMES[target] + TICK * (target == settings["target"])
            items.append(Item(label, self._choose, target, value=value))
        air = air_field(settings)
        ppm = air_ppm(air)
        value = "Air ?" if ppm is None else "Air %sppm" % format_decimal(ppm, 0, 10)
        group = "settings.menu.Group", "Prisms and air"
        return items + [Item("Settings", self.shell.go, *group, value=value if air else "")]

    def _set(self, key: str, text: str) -> None:
        if text != self.job.settings[key]:
            self.shell.book.write(*setting("", key, text))

    def _choose(self, target: str) -> None:
        key = "prism_" + target

        def given(text: str) -> None:
            self._set(key, text)
            if text:
                self._use(target)

        if self.job.settings.get(key) == "":
            from tribrach.ui.field import Field

            option, hint = find(key), "As you would set it on this instrument."
            self.shell.push(Field(self.shell, option.label, "", option.parse, given, False, hint))
        else:
            self._use(target)

    def _use(self, target: str) -> None:
        """Another target seldom stands at the same height, so that is asked next."""
        from tribrach.ui.ask import ask_target_height

        shell, job = self.shell, self.job
        old, listed = job.settings["target"], job.settings.get("prism_" + target)
        self._set("target", target)
        if target == REFLECTORLESS:
            shell.book.write("M", "ht", "0")
        elif old == REFLECTORLESS and optional_length(job.typed["ht"]) == 0:
            shell.book.write("M", "ht", (recent(job.typed, "ht") + [""])[0])
        shell.pop()
        ask_target_height(shell.top)
        if listed:
            wanted = listed if job.settings["prism_by"] == "instrument" else "0"
            shell.top.hint = "Have %s mm set on the instrument." % wanted
        elif target == REFLECTORLESS:
            shell.top.hint = "Set the instrument to reflectorless."
        if job.shots > self._shots and target != old:
            shell.tell(WARN, "Shot had old target", "It came in as you chose.")
