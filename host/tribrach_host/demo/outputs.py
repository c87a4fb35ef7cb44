"""Leaves the demo's files in a folder, replacing only what an earlier run left there unchanged."""

import hashlib
from itertools import count
from pathlib import Path

from tribrach_host.jobs import disk

LEDGER = ".tribrach-demo"
_HEADING = "Files that 'tribrach demo' wrote here, and may replace:"


def _line(name: str, data: bytes) -> str:
    return f"{hashlib.sha256(data).hexdigest()}  {name}"


def _ledger(folder: Path) -> list[str]:
    path = folder / LEDGER
    return path.read_text("utf-8", "replace").splitlines() if path.is_file() else [_HEADING]


def _is_ours(path: Path, folder: Path, ledger: list[str]) -> bool:
    if path.is_symlink():
        return False
    if path.is_dir():
        return all(_is_ours(inner, folder, ledger) for inner in path.iterdir())
    name = path.relative_to(folder).as_posix()
    return path.is_file() and _line(name, path.read_bytes()) in ledger


def _has_room(folder: Path, names: list[str]) -> bool:
    """Names are compared as on a disk that ignores case."""
    if not folder.is_dir():
        return not (folder.exists() or folder.is_symlink())
    ledger, wanted = _ledger(folder), {name.split("/")[0].upper() for name in names}
    taken = [path for path in folder.iterdir() if path.name.upper() in wanted]
    return (
        ledger[:1] == [_HEADING]
        and not any((folder / name).is_dir() for name in names)
        and all(_is_ours(path, folder, ledger) for path in taken)
    )


def leave(out: Path, files: dict[str, bytes]) -> Path:
    """Write the files into out, or else into its first free run-N. Returns the folder used."""
    folders = (out / f"run-{number}" if number > 1 else out for number in count(1))
    folder = next(folder for folder in folders if _has_room(folder, list(files)))
    lines = [_line(name, data) for name, data in files.items()]
    # Until every file is replaced, the ledger must vouch for the old ones too.
    disk.replace(folder / LEDGER, "\n".join([*_ledger(folder), *lines, ""]).encode())
    for name, data in files.items():
        disk.replace(folder / name, data)
    disk.replace(folder / LEDGER, "\n".join([_HEADING, *lines, ""]).encode())
    return folder
