"""The M5 lines that a DiNi level sends as it runs a line. Lengths are in metres."""

from tribrach_host.sim.makes import m5_line

_SWAPPED = str.maketrans("BF", "FB")


class Dini:
    """Each method returns the bytes for one thing that the surveyor does."""

    def __init__(self) -> None:
        self._address = self._setups = 0
        self._method, self._at, self._height = "BF", "", 0.0

    def _line(self, kind: str, text: str, *values: tuple[str, str, str] | None) -> bytes:
        self._address += 1
        return m5_line(self._address, kind, f"{text:<26}1", *values).encode()

    def note(self, text: str) -> bytes:
        return self._line("TO", text)

    def _level(self) -> bytes:
        return self._line("KD1", f"{self._at:>8}", None, None, ("Z", f"{self._height:.5f}", "m"))

    def start(self, id: str, height: float, method: str = "BF") -> bytes:
        """The method is the order of the readings, after an "a" if that alternates."""
        self._method, self._at, self._height, self._setups = method, id, height, 0
        return self.note(f"Start-Line{method:>11}") + self._level()

    def reading(
        self, name: str, id: str, staff: float, distance: float, struck: bool = False
    ) -> bytes:
        """In a dump, one that was measured again is struck out."""
        values = (name, f"{staff:.5f}", "m"), ("HD", f"{distance:.3f}", "m")
        return self._line("KD1", f"{id:>8}" + "#####" * struck, *values)

    def result(self, id: str, rise: float) -> bytes:
        self._at, self._height, self._setups = id, self._height + rise, self._setups + 1
        return self._level()

    def setup(self, back: float, fore: float, id: str, distance: float) -> bytes:
        order = self._method.lstrip("a")
        if self._method[0] == "a" and self._setups % 2:
            order = order.translate(_SWAPPED)
        sights = {"B": ("Rb", self._at, back), "F": ("Rf", id, fore)}
        readings = b"".join(self.reading(*sights[letter], distance) for letter in order)
        return readings + self.result(id, back - fore)

    def end(self, rise: float, length: float) -> bytes:
        at, height = f"{self._at:>8}", ("Z", f"{self._height:.5f}", "m")
        total = self._line("KD1", at, ("Sh", f"{rise:.5f}", "m"), ("dz", "0.00000", "m"), height)
        sums = [(name, f"{length / 2:.2f}", "m") for name in ("Db", "Df")]
        return total + self._line("KD2", at, *sums, height) + self.note("End-Line")
