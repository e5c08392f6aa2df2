"""The whole GIMP on a virtual screen. It is slow to start, so all modules share one."""
import pytest

from desktop import Desktop, wait_until_idle
from editor_driver import EditorDriver
from gimp_process import Gimp


@pytest.fixture(scope="session")
def desktop(needs_gimp):
    with Desktop() as screen:
        yield screen


@pytest.fixture(scope="session")
def shared_gimp_on_screen(desktop):
    with Gimp(desktop.display) as process:
        yield process


@pytest.fixture(scope="module")
def gimp_on_screen(desktop, shared_gimp_on_screen):
    """It starts with no image open. A module that drives it makes this its `gimp`."""
    logged_before = len(shared_gimp_on_screen.log.read_text())
    yield shared_gimp_on_screen
    wait_until_idle()
    if desktop.find("Message"):
        desktop.focus("Message")
        desktop.keys("Escape")
    shared_gimp_on_screen.close_all()
    wait_until_idle()
    logged = shared_gimp_on_screen.log.read_text()[logged_before:]
    # On a busy machine, GIMP can close the pipe before any plug-in has said goodbye.
    assert not [line for line in logged.splitlines()
                if "(rubbersheet-gimp:" in line
                and not line.endswith("gimp_flush(): error: Broken pipe")]


@pytest.fixture
def editor(desktop):
    yield EditorDriver(desktop)
    desktop.keys("Escape")
