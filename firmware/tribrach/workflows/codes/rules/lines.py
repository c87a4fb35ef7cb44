"""How coded points join into lines, in the order in which they were measured.

A point's code is a name from the list, perhaps with a number that keeps strings apart. After a
blank, B begins a new line, E ends it, C closes it, and A puts an arc through the point. Another
name may follow, for a point on two lines: "KERB1 E WALL B".
"""

from tribrach.workflows.codes.rules import LINE, Code

_MARKS = "B", "E", "C", "A"


class Step:
    """What a point adds to one string, such as KERB1."""

    begins = arc = ends = closes = False

    def __init__(self, code: Code, string: str) -> None:
        self.code, self.string = code, string


class Strings:
    def __init__(self, codes: list[Code]) -> None:
        self._codes = {code.name.upper(): code for code in codes}
        self._open: set[str] = set()

    def code(self, word: str) -> Code | None:
        word = word.upper()
        return self._codes.get(word) or self._codes.get(word.rstrip("0123456789"))

    def steps(self, text: str) -> list[Step]:
        """For the next point, which has this code."""
        steps: list[Step] = []
        step = None
        for i, word in enumerate(text.upper().split()):
            if not (i and word in _MARKS):
                code = self.code(word)
                step = Step(code, word) if code and code.kind == LINE else None
                steps += [step] if step else []
            elif step:
                step.begins, step.arc = step.begins or word == "B", step.arc or word == "A"
                step.closes, step.ends = step.closes or word == "C", step.ends or word in "EC"
        for step in steps:
            step.begins = step.begins or step.string not in self._open
            (self._open.discard if step.ends else self._open.add)(step.string)
        return steps
