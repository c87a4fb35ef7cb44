import pytest

from tribrach_host.formats.importing import read_points


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes to a file whose name says nothing of its format."""

    def save(content):
        path = tmp_path / "points.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def imported(saved):
    """The (id, e, n, h, code) that a file's content gives."""

    def read(content, columns=None, unit="m"):
        return [(p.id, p.e, p.n, p.h, p.code) for p in read_points(saved(content), columns, unit)]

    return read
