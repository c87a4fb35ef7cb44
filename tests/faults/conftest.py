import pytest

from faults.day import work
from support import micropython
from tribrach_host import build


@pytest.fixture(scope="session")
def day(tmp_path_factory):
    return work(tmp_path_factory.mktemp("day"))


@pytest.fixture(scope="session")
def firmware():
    return build.linked()


@pytest.fixture(scope="session")
def modules():
    """Each compiled by itself, so that a test can import any of them."""
    return build.modules()


@pytest.fixture
def unix(tmp_path, modules):
    """Runs code on the unix port, with the compiled firmware and tmp_path to import from."""
    if micropython.MISSING:
        pytest.skip(micropython.MISSING)
    for name, code in modules.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(code)

    def run(code, heap="16M"):
        path = [tmp_path, micropython.TESTS]
        return micropython.run(code, path=path, heap=heap, cwd=tmp_path, timeout=7200)

    return run
