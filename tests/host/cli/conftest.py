import pytest

from support.office import Office


@pytest.fixture
def office(tmp_path):
    """With the empty job A."""
    office = Office(tmp_path)
    office.run("job", "create", "A")
    return office
