import pytest

from gimp_process import Gimp
from pixels import save, waves


def pytest_addoption(parser):
    parser.addoption("--without-gimp", action="store_true",
                     help="leave out the tests that need GIMP 3; otherwise its absence fails them")
    parser.addoption("--only-gimp", action="store_true", help="leave out all the others")


def runs_gimp(item):
    return "needs_gimp" in item.fixturenames or item.nodeid.startswith("tests/plugin/gimp/")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--without-gimp"):
        items[:] = [item for item in items if not runs_gimp(item)]
    if config.getoption("--only-gimp"):
        items[:] = filter(runs_gimp, items)


@pytest.fixture(scope="session")
def needs_gimp():
    """Marks a test outside plugin/gimp as one that runs GIMP."""


@pytest.fixture(scope="session")
def gimp(needs_gimp):
    with Gimp() as process:
        yield process


@pytest.fixture
def show(gimp):
    """Shows an image, and closes it after the test."""
    displays = {}
    yield lambda image: displays.update({image: gimp.show(image)})
    for image, display in displays.items():
        gimp.evaluate(f"Image({image}).clean_all(), Gimp.Display.get_by_id({display}).delete()")


@pytest.fixture
def picture(tmp_path):
    return save(waves(200, 150)[..., :3], tmp_path / "in.png")
