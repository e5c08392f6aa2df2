"""The archive's `install`, in made-up homes. archive.sh tries it with the real parts and GIMP."""
import os
import re
import shutil
import subprocess

import pytest

import project

OPERATION = "gegl-0.4/plug-ins/rubbersheet-warp.so"
PLUG_IN = "plug-ins/rubbersheet-gimp/rubbersheet-gimp"
FLATPAK, SNAP = ".var/app/org.gimp.GIMP", "snap/gimp/17"


def script(path, body):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)


class User:
    def __init__(self, folder):
        self.home, self.archive, self.bin = (folder / name for name in ("Zoë M", "unpacked", "bin"))
        self.home.mkdir()
        for part in "rubbersheet", "rubbersheet.1", "rubbersheet-warp.so", "rubbersheet-gimp":
            script(self.archive / part, f'echo {part} "$@"')
        script(self.archive / "locale/de/LC_MESSAGES/rubbersheet.mo", "")
        for name in "install", "appimage-launcher":
            shutil.copy(project.TOP / "tools" / "lib" / "linux" / name, self.archive)
        script(self.bin / "gegl", "echo rubbersheet:warp")
        self.has_gimp("2.10.34")

    def has_gimp(self, version):
        script(self.bin / "gimp", f"echo GNU Image Manipulation Program version {version}")

    def has(self, *folders):
        for folder in folders:
            (self.home / folder).mkdir(parents=True)

    def run(self, *words, program=None, status=0, **env):
        done = subprocess.run(
            [program or self.archive / "install", *words], capture_output=True, encoding="utf-8",
            cwd=self.home.parent,
            env={"HOME": str(self.home), "PATH": f"{self.bin}:{os.environ['PATH']}", **env})
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    def files(self):
        return {os.path.relpath(os.path.join(top, name), self.home)
                for top, folders, files in os.walk(self.home) for name in folders + files}

    def holders_of(self, part):
        return {name.removesuffix("/" + part) for name in self.files() if name.endswith(part)}


@pytest.fixture
def user(tmp_path):
    return User(tmp_path)


def test_each_kind_of_gimp_is_found_and_left_as_it_was(user):
    profiles = {".config/GIMP/3.0", ".config/GIMP/3.2", f"{FLATPAK}/config/GIMP/3.0",
                f"{SNAP}/.config/GIMP/3.10"}
    user.has(*profiles, ".config/GIMP/2.10", ".config/GIMP/2.99", ".config/GIMP/3.0.bak")
    (user.home / "snap/gimp/current").symlink_to("17")
    before = user.files()
    user.run("--native")
    assert user.holders_of(OPERATION) == {".local/share"}
    user.run()
    assert user.holders_of(PLUG_IN) == profiles
    data = {".local/share", f"{FLATPAK}/data", f"{SNAP}/.local/share"}
    assert user.holders_of(OPERATION) == data
    assert user.holders_of("rubbersheet/locale/de/LC_MESSAGES/rubbersheet.mo") == data

    theirs = ".config/GIMP/3.0/plug-ins/theirs"
    script(user.home / theirs, "")
    shutil.rmtree(user.archive)
    user.run(program=user.home / ".local/share/rubbersheet/uninstall")
    assert user.files() == before | {theirs, ".config/GIMP/3.0/plug-ins"}


def test_a_profile_is_made_only_where_gimp_has_no_settings_to_take_over(user):
    assert "Start GIMP 3 once" in user.run() and not user.holders_of(PLUG_IN)
    user.has_gimp("3.2.6")
    user.run()
    assert user.holders_of(PLUG_IN) == {".config/GIMP/3.2"}
    user.run("--uninstall")
    user.has(".config/GIMP/2.10")
    assert "GIMP 3.2 has not been started" in user.run()
    assert ".config/GIMP/3.2" not in user.files()


def test_the_environment_moves_the_folders(user):
    user.has("c/GIMP/3.0")
    user.run(XDG_CONFIG_HOME=f"{user.home}/c", XDG_DATA_HOME=f"{user.home}/d")
    assert (user.holders_of(PLUG_IN), user.holders_of(OPERATION)) == ({"c/GIMP/3.0"}, {"d"})
    user.run(GIMP3_DIRECTORY="p", XDG_DATA_HOME=f"{user.home}/d")
    assert user.holders_of(PLUG_IN) == {"p"}
    user.run(program=user.home / "d/rubbersheet/uninstall")
    assert user.files() == {"c", "c/GIMP", "c/GIMP/3.0"}
    assert "XDG_DATA_HOME=~/d must begin with a slash" in user.run(XDG_DATA_HOME="~/d", status=1)


def test_it_can_be_started_in_any_way(user):
    (user.bin / "link").symlink_to(user.archive / "install")
    user.run(program=user.bin / "link")
    user.run("unpacked/install", program="sh", CDPATH=".")
    assert user.holders_of(OPERATION) == {".local/share"}


def test_what_a_newer_gimp_copied_goes_too(user):
    profiles = user.home / ".config/GIMP"
    user.has(".config/GIMP/3.0")
    user.run()
    for name in "3.2", "3.0.bak":
        shutil.copytree(profiles / "3.0", profiles / name)
    script(profiles / "3.4" / PLUG_IN, "echo their own build")
    user.run("--uninstall")
    assert user.holders_of(PLUG_IN) == {".config/GIMP/3.0.bak", ".config/GIMP/3.4"}
    assert not list((profiles / "3.2/plug-ins").iterdir())


def test_a_folder_that_cannot_be_written_leaves_the_old_copy(user):
    user.has(".config/GIMP/3.0", ".config/GIMP/3.2")
    user.run("--native")
    shutil.rmtree(user.home / ".config/GIMP/3.2/plug-ins")
    (user.home / ".config/GIMP/3.2/plug-ins").symlink_to("/unmounted")
    before = user.files()
    assert "3.2/plug-ins is not a folder that you can write to" in user.run(status=1)
    assert user.files() == before


@pytest.mark.parametrize("end, status", [("exit 1", 1), ("kill $PPID", -15), ("kill -9 $PPID", -9)])
def test_an_interrupted_installation_leaves_no_part_behind(user, end, status):
    script(user.bin / "install", f'/usr/bin/install "$@"; case "$*" in *warp.so) {end};; esac')
    user.run(status=status)
    if status == -9:
        user.run("--uninstall")
    assert not user.files()


def test_it_speaks_the_users_language(user, tmp_path):
    source = (user.archive / "install").read_text()
    template = (project.TOP / "po" / "rubbersheet.pot").read_text()
    for english in re.findall(r'(?:say|fail) "([^$"\n]+)', source):
        assert english in template
    subprocess.run(["msgfmt", project.TOP / "po" / "de.po", "-o",
                    user.archive / "locale/de/LC_MESSAGES/rubbersheet.mo"], check=True)
    (tmp_path / "de_DE.UTF-8").symlink_to("/usr/lib/locale/C.utf8")
    german = {"LOCPATH": str(tmp_path), "LANG": "de_DE.UTF-8"}
    assert f"{user.home}/.local/bin/rubbersheet wurde installiert" in user.run(**german)
    uninstall = user.home / ".local/share/rubbersheet/uninstall"
    assert "entfernt" in user.run(program=uninstall, **german)
    script(user.bin / "gettext", "exit 127")
    assert "Nothing is installed" in user.run("--uninstall", **german)


def test_an_appimage_is_noticed_and_gets_the_operation_once_unpacked(user):
    inside = "squashfs-root/usr/lib/x86_64-linux-gnu/gegl-0.4"
    user.has(".config/GIMP/3.0", inside)
    for name in "Applications/GIMP-3.0.4-x86_64.AppImage", "squashfs-root/AppRun":
        script(user.home / name, "")
    before = user.files()
    assert "--appimage-extract" in user.run()
    assert "--appimage needs" in user.run("--appimage", user.home, status=1)
    user.run("--appimage", user.home / "squashfs-root")
    assert f"{inside}/rubbersheet-warp.so" in user.files()
    started = user.run("-gimp", program=user.home / ".config/GIMP/3.0" / PLUG_IN)
    assert started == "rubbersheet-gimp -gimp\n"
    user.run("--uninstall")
    assert user.files() == before


def test_an_archive_that_cannot_work_leaves_the_old_copy(user):
    user.run()
    before = user.files()
    script(user.archive / "rubbersheet", "exit 1")
    assert "do not run here" in user.run(status=1)
    (user.archive / "rubbersheet").unlink()
    assert "is missing" in user.run(status=1)
    assert "Usage" in user.run("--remove", status=2)
    assert user.files() == before
