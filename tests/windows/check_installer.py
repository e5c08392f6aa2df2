import shutil
import subprocess
import zipfile

import pytest

from wine import ZIP

KEYS = r"Software\Microsoft\Windows\CurrentVersion\Uninstall"
STORE = "Packages/GIMP.43237F745459_x/LocalCache/Roaming/GIMP/3.0"


def files_in(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes()
            for path in folder.rglob("*") if "Temp" not in path.relative_to(folder).parts}


def is_listed(wine):
    return wine.run("reg", "query", rf"HKCU\{KEYS}\Rubbersheet").returncode == 0


@pytest.fixture
def profile(wine):
    """As GIMP leaves things after its first start."""
    for folder in wine.profiles / "3.0" / "plug-ins", wine.operation.parent:
        folder.mkdir(parents=True, exist_ok=True)
    yield wine.profiles / "3.0"
    if wine.command.exists():
        wine.uninstall()
    for folder in wine.profiles, wine.local / "Packages", wine.local / "rubbersheet":
        shutil.rmtree(folder, ignore_errors=True)


def test_it_installs_the_zips_files_in_every_profile_and_removes_them(wine, profile, tmp_path):
    zipfile.ZipFile(ZIP).extractall(tmp_path)
    unpacked = tmp_path / ZIP.stem
    profiles = [profile, wine.profiles / "3.2", wine.profiles / "3.10", wine.local / STORE]
    others = [wine.profiles / "2.10", wine.profiles / "3.0 old"]
    for folder in profiles + others:
        (folder / "plug-ins" / "other").mkdir(parents=True)
    before = files_in(wine.drive / "users")
    for _ in range(2):
        assert wine.install() == 0
    for folder in profiles:
        plug_in = folder / "plug-ins" / "rubbersheet-gimp"
        assert files_in(plug_in) == files_in(unpacked / plug_in.name)
    assert not [path for folder in others for path in folder.rglob("rubbersheet*")]
    assert files_in(wine.local / "gegl-0.4") == files_in(unpacked / "gegl-0.4")
    assert files_in(unpacked / "rubbersheet").items() < files_in(wine.command.parent).items()
    assert is_listed(wine)
    wine.uninstall()
    assert files_in(wine.drive / "users") == before
    assert not is_listed(wine)


def test_it_removes_what_a_newer_gimp_copied_and_keeps_the_users_files(wine, profile):
    assert wine.install() == 0
    shutil.copytree(profile, wine.profiles / "3.2")
    own = wine.command.with_name("my points.txt")
    own.touch()
    wine.uninstall()
    assert not list(wine.profiles.rglob("rubbersheet*"))
    assert list(own.parent.iterdir()) == [own]


def test_it_honours_the_variables_that_gimp_does(wine, profile, tmp_path):
    (tmp_path / "my profile").mkdir()
    # Wine passes on no XDG variable of its own environment.
    wine.output("reg", "add", r"HKCU\Environment", "/v", "XDG_DATA_HOME",
                "/d", wine.name_of(tmp_path / "data"))
    status = wine.install({"GIMP3_DIRECTORY": wine.name_of(tmp_path / "my profile")})
    wine.output("reg", "delete", r"HKCU\Environment", "/f", "/v", "XDG_DATA_HOME")
    assert status == 0
    assert (tmp_path / "my profile/plug-ins/rubbersheet-gimp/rubbersheet-gimp.exe").exists()
    assert (tmp_path / "data/gegl-0.4/plug-ins/rubbersheet-warp.dll").exists()
    wine.uninstall(tmp_path / "data")
    assert not list(tmp_path.rglob("rubbersheet*"))


def test_it_asks_for_a_profile(wine):
    assert wine.install() == 2
    assert "Start GIMP 3 once" in wine.setup_log()
    assert not wine.profiles.exists() and not wine.command.parent.exists()


def test_it_changes_nothing_while_a_part_is_running(wine, profile):
    assert wine.install() == 0
    before = files_in(wine.drive / "users")
    # It tells what the file was read as, and then waits for positions.
    points = wine.local / "Temp" / "pairs.csv"
    points.parent.mkdir(exist_ok=True)
    points.write_text("0,0,1,1\n")
    with wine.start(wine.command, "map", "--to", "target", "--points-file", wine.name_of(points),
                    stdin=subprocess.PIPE, stderr=subprocess.PIPE) as running:
        assert b"pairs.csv" in running.stderr.readline()
        assert wine.install() == 2
        assert "rubbersheet.exe is in use" in wine.setup_log()
    assert files_in(wine.drive / "users") == before


@pytest.mark.parametrize("gimp, root", [("Program Files/GIMP 3", None), ("Apps é/G", "HKCU"),
                                        ("Program Files/GIMP 3", "HKLM")])
def test_it_names_a_second_copy(wine, profile, gimp, root):
    folder = wine.drive / gimp
    copies = (folder / "lib/gegl-0.4/rubbersheet-warp.dll",
              folder / "lib/gimp/3.0/plug-ins/rubbersheet-gimp")
    key = rf"{root}\{KEYS}\GIMP-3_is1"
    if root:
        wine.output("reg", "add", key, "/f", "/v", "InstallLocation",
                    "/d", wine.name_of(folder) + "\\")
    copies[0].parent.mkdir(parents=True)
    assert wine.install() == 0
    copies[0].touch()
    copies[1].mkdir(parents=True)
    status, log = wine.install(), wine.setup_log()
    kept = [copy.exists() for copy in copies]
    shutil.rmtree(folder)
    if root:
        wine.output("reg", "delete", key, "/f")
    assert status == 3 and all(kept) and wine.operation.exists()
    assert "Delete the following" in log
    assert [log.count(wine.name_of(copy)) for copy in copies] == [1, 1]
