import pytest

from tests.exchange.actuals.small_pit import modelled
from workbench import api


@pytest.fixture(scope="session")
def pit_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("pit")


@pytest.fixture(scope="session")
def pit(pit_folder):
    """The small pit, planned."""
    return api.plan(modelled(pit_folder))
