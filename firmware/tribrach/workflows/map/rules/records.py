"""The points of the index, a run of records at a time, so that a key never waits for them all."""

from tribrach.store.index import PARTS, Index

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    Run = tuple[int, int]  # a part of the index, and the number of a run in it


def _read(index: Index, part: int, number: int) -> tuple[bytes, int]:
    """One run of a part, or with -1 its last; and how many it has."""
    found, count = b"", 0

    def take(chunk: bytearray, size: int) -> None:
        nonlocal found, count
        if number in (count, -1):
            found = bytes(memoryview(chunk)[:size])
        count += 1

    index.read(part, take)
    return found, count


def runs(index: Index) -> "Iterator[tuple[Run, Iterator[tuple[bytes, bytes]]]]":
    """Each run with its (id, record) pairs. Go through all of one before taking the next.

    The newest come first, so a record that is out of date is known by an id that has been seen.
    """
    waiting: dict[bytes, bytes] = {}  # the ids of the last part, which outdate those of any other
    for part in reversed(PARTS):
        seen = waiting if part == PARTS[-1] else dict(waiting)
        data, count = _read(index, part, -1)
        for number in range(count - 1, -1, -1):
            yield (part, number), _newest(data or _read(index, part, number)[0], seen)
            data = b""


def _newest(data: bytes, seen: dict[bytes, bytes]) -> "Iterator[tuple[bytes, bytes]]":
    """`seen` holds the last two bytes of ids under the rest: 3 bytes of RAM for each of a part."""
    end = len(data)
    while end:
        start = data.rfind(b"\n", 0, end)
        tab = data.find(b"\t", start)
        id, record, end = data[start + 1 : tab], data[tab + 1 : end], start
        stem, ending = id[:-2], id[-2:] + b"\n"
        endings = seen.get(stem, b"\n")
        if id >= b" " and b"\n" + ending not in endings:
            seen[stem] = endings + ending
            if record:
                yield id, record.replace(b"\x1bn", b"\n").replace(b"\x1be", b"\x1b")
