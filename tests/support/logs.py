"""Logs of a simulated total station that runs its own stations."""

import random

from tribrach.instruments import gsi_words
from tribrach_host.sim.total_station import TotalStation


class Log:
    def __init__(self, truth, **errors):
        self.instrument = TotalStation(**{"sigma_angle": 0, "sigma_distance": 0} | errors)
        self.truth, self.random, self.lines = truth, random.Random(1), []

    def station(self, id, *targets, zero=None, record=None):
        """A target is an id, or (id, face), or (id, face, where the pole really was)."""
        zero = self.random.uniform(0, 400) if zero is None else zero
        self.instrument.set_up(*self.truth[id], 1.6, zero)
        if record:
            words = [gsi_words.text_word(11, id, True, 1)] + [
                gsi_words.value_word(84 + i, round(v * 1e5), gsi_words.MM, True, ".1")
                for i, v in enumerate(record)
            ]
            self.lines.append(gsi_words.line(words))
        else:
            self.lines.append(f"410001+00000002 42....+{id:0>8} 43....+00001600 ".encode())
        return self.shots(*targets)

    def shots(self, *targets):
        """An id that ends in ~ is sighted without a distance."""
        for target in targets:
            id, face, *where = (target, 1) if isinstance(target, str) else target
            self.instrument.aim(*(where[0] if where else self.truth[id.rstrip("~")]), 1.3, face)
            words = self.instrument.record(id.rstrip("~")).rstrip(b"\r\n").split(b" ")
            kept = [word for word in words if not (id[-1] == "~" and word[:2] == b"31")]
            self.lines.append(b" ".join(kept))
        return self

    def turn(self, gon):
        self.instrument.zero_bearing -= gon
        return self

    @property
    def text(self):
        return b"\r\n".join([*self.lines, b""]).decode()
