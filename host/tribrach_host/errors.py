"""Failures that the user can act on."""

from pathlib import Path


class UserError(Exception):
    """The command line prints the message, without a traceback, and exits with 1."""


class FileError(UserError):
    """Something is wrong in a file; the message names the file, the line and the cause."""

    def __init__(self, path: Path | str, line: int | None, cause: str) -> None:
        super().__init__(locate(path, line, cause))
        self.line = line


def locate(path: Path | str, line: int | None, cause: str) -> str:
    return f"{path}: {cause}" if line is None else f"{path}, line {line}: {cause}"
