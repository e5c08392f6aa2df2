"""tools/lib/windows/check.sh runs these checks. Their names keep them out of tools/test."""
import shutil

import pytest


@pytest.fixture(scope="session")
def wine(tmp_path_factory):
    from wine import Wine
    prefix = tmp_path_factory.mktemp("wine")
    with Wine(prefix) as windows:
        yield windows
    shutil.rmtree(prefix)


@pytest.fixture(scope="module")
def installed(wine):
    """All checks of our three files are of the copies that the installer made."""
    (wine.profiles / "3.0" / "plug-ins").mkdir(parents=True)
    assert wine.install() == 0
    yield wine
    wine.uninstall()
    shutil.rmtree(wine.profiles)
