"""The map: moving and zooming it, and picking a point. It is drawn between the keys."""

from tribrach.core.units import parse_length
from tribrach.job.checks import Outcome
from tribrach.job.point import KINDS, STAKED, Point
from tribrach.ui import INVERSE, TITLE, fit, mark, spread
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.map.rules import crew
from tribrach.workflows.map.rules.plot import GIVEN, LINES, Plot, grow
from tribrach.workflows.map.rules.sheet import MIDDLE_X, MIDDLE_Y, TOP, WIDTH, Sheet

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tribrach.workflows.gnss.screens.watch import Watch
    from tribrach.workflows.map.rules.sheet import At

_BAR = 25  # pixels
_ZOOMS = 20  # the bar is 1, 2, 5, 10 and so on, in the job's unit
_PANS = {"2": (0, 16), "8": (0, -16), "4": (-32, 0), "6": (32, 0)}
_TURN_MS, _TURN_STEPS = 30, 100  # of drawing, before the main loop looks for a key or a shot
_SHOW_MS = 500
_GONE_MS = 10_000  # of silence, after which a receiver is taken to be unplugged
_TICKS = 0x3FFFFFFF
_RING, _DIAMOND = b"\x1c\x22\x41\x49\x41\x22\x1c", b"\x08\x1c\x3e\x7f\x3e\x1c\x08"
_TICK_MARK = b"\x38"
_BRACKETS, _SIGHT = b"\x7f\x41\0\0\0\0\0\0\0\x41\x7f", b"\x08\x08\0\x63\0\x08\x08"


class Map(Screen):
    picked: Point | None = None
    _steps: "Iterator[None] | None" = None  # those that are left of the drawing
    _watch: "Watch | None" = None  # of a receiver
    _basis: object = None
    _shots = True  # they are drawn
    _fitting = False  # the window follows the extent of what has been read
    _shown = 0

    def __init__(self, shell: Shell) -> None:
        self.shell, self.plot = shell, Plot(shell.book)
        at = crew.station(self.job)
        self._fitting = not at
        self._look_at(at or (0, 0), 4 if self.job.settings["length"] == "m" else 5)

    def _bar(self, zoom: int) -> str:
        return "125"[zoom % 3] + "0" * (zoom // 3)

    def _pixel(self, zoom: int) -> int:
        return parse_length(self._bar(zoom), self.job.settings["length"]) // _BAR

    def _look_at(self, at: "At", zoom: int) -> None:
        self.zoom = zoom
        self._draw_on(Sheet(at[0], at[1], self._pixel(zoom)))

    def _draw_on(self, sheet: Sheet) -> None:
        self.sheet, self.plot.near, self.plot.stage, self.plot.percent = sheet, [], GIVEN, 0
        self._steps, self._begun = self.plot.steps(sheet, self._shots), False

    def _redraw(self) -> None:
        self._look_at((self.sheet.e, self.sheet.n), self.zoom)

    def _fit(self) -> None:
        box, sheet, zoom = self.plot.extent(), self.sheet, 0
        for at in (self._station, self._pole):
            if at:
                grow(box, at)
        if box:
            need = max((box[2] - box[0]) // 120, (box[3] - box[1]) // 46)
            while self._pixel(zoom) < need and zoom < _ZOOMS:
                zoom += 1
            at = (box[0] + box[2]) // 2, (box[1] + box[3]) // 2
            if (zoom, sheet.place(at)) != (self.zoom, (MIDDLE_X, MIDDLE_Y)):
                self._look_at(at, zoom)

    def _follow_job(self, keep: bool) -> bool:
        """Start again if the job has changed, or a mark has moved records within the index."""
        job = self.job
        basis = job, self.shell.book.journal.size, len(job.index.pending)
        if basis == self._basis:
            return False
        self._basis, self.plot = basis, Plot(self.shell.book)
        self._station, self._pole = crew.station(job), None if self._watch else crew.pole(job)
        self.picked = job.points.get(self.picked.id) if self.picked else None
        if self.picked and self.picked.e is None:
            self.picked = None
        if keep:
            self._draw_on(self.sheet)
        else:
            self._redraw()
        return True

    def foreground(self) -> None:
        self._follow_job(False)

    def prepare(self) -> bool:
        from tribrach.job.side_shots import side_shot

        self.shell.ready = [side_shot]
        return False

    def shot(self, outcome: Outcome) -> bool:
        point = self.job.points.get(outcome.id or "") if outcome.kind == "shot" else None
        self._follow_job(bool(point and point.ref == outcome.ref))  # a new point moves no other
        return False

    def tick(self, now: int) -> bool:
        if not self._begun:  # the key's own result comes first
            self._begun, self._shown = True, now
            return False
        if self._follow_job(self.plot.job is self.job):
            return True
        due = (now - self._shown) & _TICKS >= _SHOW_MS
        if due:
            self._shown = now
        moved = due and self._follow_rover(now)
        if not self._steps:
            return moved
        stage = self.plot.stage
        for count, _ in enumerate(self._steps):
            if count == _TURN_STEPS or (self.shell.board.ticks() - now) & _TICKS > _TURN_MS:
                break
        else:
            self._steps = None
        if self._fitting and (stage != self.plot.stage or not self._steps):
            self._fit()
        return due or not self._steps

    def _hears_receiver(self) -> bool:
        now, newest = self.shell.board.ticks(), self.shell.line.sentences.values()
        return bool([when for _, when in newest if (now - when) & _TICKS < _GONE_MS])

    def _follow_rover(self, now: int) -> bool:
        if not self._hears_receiver():
            if self._watch:
                self._watch = self._pole = None
                return True
        elif not self._watch:
            from tribrach.workflows.gnss.screens.watch import Watch

            self._watch = Watch(self.shell)
        elif self._watch.update(now):
            self._pole = self._watch.tracker.at
            return True
        return False

    def view(self) -> list[str]:
        sheet, point, plot = self.sheet, self.picked, self.plot
        over = Sheet(sheet.e, sheet.n, sheet.pixel, sheet.bits)
        marks = {} if point else {(MIDDLE_X, MIDDLE_Y): _SIGHT}
        for at, symbol in ((self._station, _RING), (self._pole, _DIAMOND)):
            if at:
                marks[over.place(at)] = symbol
        for (x, y), symbol in marks.items():
            over.stamp(x, y, symbol)
        self.picture, last = over.bits, ""
        if point:
            x, y = over.place(point.at)
            over.stamp(x, y, _BRACKETS)
            kind = "staked" if point.flags & STAKED else KINDS[point.kind]
            sign = mark(0, point.standing) + " " if point.standing else ""
            title = spread(sign + fit(point.id, 20 - len(sign + kind)), kind)
            last = INVERSE + spread("D Stake * Look", "..." if self._steps else "")
        else:
            for x in (WIDTH - 2 - _BAR, WIDTH - 2):
                over.stamp(x, TOP, _TICK_MARK)
            title, watch = "Map  # Keys", self._watch
            if watch and not watch.good:
                title = watch.status() if self._pole else watch.tracker.trouble
            title = spread(title, self._bar(self.zoom) + self.job.settings["length"][-2:])
            if self._steps:
                percent = "" if plot.stage == LINES else "%d%%" % plot.percent
                last = INVERSE + spread("Drawing " + plot.stage, percent)
        return [TITLE + title] + [""] * 6 + [last]

    def press(self, key: str) -> None:
        sheet, point, shell = self.sheet, self.picked, self.shell
        self._fitting = key == "0" or (self._fitting and key in "#9")
        if key in _PANS:
            self.picked = None
            self._draw_on(sheet.moved(*_PANS[key]))
        elif key in "13":
            zoom = min(max(self.zoom + (1 if key == "1" else -1), 0), _ZOOMS)
            self._look_at(point.at if point else (sheet.e, sheet.n), zoom)
        elif key == "5":
            self._go_to_crew()
        elif key == "0":
            self._fit()
        elif key == "7":
            from tribrach.ui.ask import ask_point

            ask_point(shell, "Find point", "", self._find)
        elif key == "9":
            self._shots = not self._shots
            self._redraw()
            shell.toast("Shots shown" if self._shots else "Shots hidden")
        elif key == "#":
            shell.go("map.keys.Keys")
        elif key == "C":
            self.picked = None
            if not point:
                shell.pop()
        elif key in "AB" or not point:
            self._pick(-1 if key == "A" else 1)
        elif key == "*":
            shell.go("points.Card", point.id)
        else:
            self._stake(point)

    def _go_to_crew(self) -> None:
        """To the pole, and from there to the station."""
        places = [at for at in (self._pole, self._station) if at]
        if not places:
            self.shell.toast("No station, no pole")
            return
        there = self.sheet.place(places[0]) == (MIDDLE_X, MIDDLE_Y)
        self.picked = None
        self._look_at(places[-1 if there else 0], self.zoom)

    def _find(self, point: Point) -> None:
        self.picked = point
        self._look_at(point.at, self.zoom)

    def _pick(self, step: int) -> None:
        ids = [id for _, id in self.plot.near]
        if not ids:
            self.shell.toast("No point yet" if self._steps else "No point in view")
            return
        self.job.settle()
        old = self.picked.id if self.picked else ""
        self.picked = self.job.points.get(
            ids[(ids.index(old) + step) % len(ids) if old in ids else 0]
        )

    def _stake(self, point: Point) -> None:
        live = self._hears_receiver()

        def begin() -> None:
            self.shell.switch("map.handover.Handover", point.id, live)

        if live and not self.job.typed.get("antenna"):
            from tribrach.workflows.gnss.screens.watch import ask_antenna

            ask_antenna(self, begin)
        else:
            begin()
