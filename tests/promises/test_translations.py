import gettext
import os
import re
import shutil
import subprocess
import sys

import pytest

import project
from command import output, run
from gimp_process import Gimp
from graphs import run_gegl
from pixels import load, noise, save

LANGUAGES = (project.TOP / "po" / "LINGUAS").read_text().split()
POINTS = '10.5,20.25 12.5,21.25 name="Größe" weight=0.5\n'


@pytest.fixture(scope="module")
def german(tmp_path_factory):
    folder = tmp_path_factory.mktemp("german")
    project.install_translations(folder)
    return {**project.german(folder), "XDG_DATA_HOME": str(folder)}


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_string_is_translated_with_its_blanks(language):
    subprocess.run(["msgcmp", f"{language}.po", "rubbersheet.pot"], cwd=project.TOP / "po",
                   check=True)
    catalogue = gettext.translation("rubbersheet", project.BUILD / "po", [language])._catalog
    for key, translation in catalogue.items():
        english = key[0] if isinstance(key, tuple) else key
        assert set(re.findall(r"\{\d\}", translation)) == set(re.findall(r"\{\d\}", english))


@pytest.mark.parametrize("language", LANGUAGES)
def test_gimps_search_for_rubber_finds_the_editor_before_the_operation(language):
    # A label that has the word beats any description; equal labels come in no fixed order.
    catalogue = gettext.translation("rubbersheet", project.BUILD / "po", [language])._catalog
    assert "rubber" in catalogue["R_ubber Sheet Warp…"].replace("_", "").lower()
    assert "rubber" not in catalogue["Settings of a Point Warp"].lower()
    if "rubber" in catalogue["Rubber Sheet Morph…"].lower():
        assert catalogue["R_ubber Sheet Warp…"].startswith("R_ubber")


def test_the_command_speaks_german_and_writes_the_same_numbers(german):
    assert output("convert", "--points", POINTS, env=german) == POINTS
    moved = output("map", "--points", POINTS, "--to", "target", stdin="0.5 1", env=german)
    assert moved == "2.5 2\n"
    one, many = (run("check", "--points", p, env=german).stderr for p in ("1", "1 2"))
    assert "1 Zahl." in one and "2 Zahlen." in many


def test_the_operation_has_german_labels_in_a_host_that_sets_the_locale(german):
    host = """
import ctypes, locale
locale.setlocale(locale.LC_ALL, "")
from graphs import gegl
gegl.gegl_operation_find_property.restype = ctypes.c_void_p
gegl.g_param_spec_get_nick.restype = ctypes.c_char_p
spec = gegl.gegl_operation_find_property(b"rubbersheet:warp", b"smoothing")
print(gegl.g_param_spec_get_nick(ctypes.c_void_p(spec)).decode())
"""
    label = subprocess.check_output(
        [sys.executable, "-c", host], encoding="utf-8",
        env={**os.environ, **german, "PYTHONPATH": str(project.TOP / "tests" / "lib")})
    assert label == "Glättung\n"


def test_a_german_gegl_reads_the_same_numbers(german, tmp_path):
    image = noise(20, 10)
    (tmp_path / "p.txt").write_text(POINTS)
    run_gegl(save(image, tmp_path / "in.png"), "-o", "out.png", "--", "rubbersheet:warp",
             "points-file=p.txt", cwd=tmp_path, env=german)
    assert (load(tmp_path / "out.png")[1:, 2:] == image[:-1, :-2]).all()


@pytest.mark.usefixtures("needs_gimp")
def test_a_german_gimp_stores_the_same_points(german, tmp_path):
    with Gimp(env={**german, "XDG_DATA_HOME": None}) as gimp:
        image, layer = gimp.open_image(save(noise(20, 10), tmp_path / "in.png"))
        assert "Quellpfad" in gimp.warp(image, layer)
        assert gimp.warp(image, layer, points=POINTS) is None
        assert gimp.filters(layer)[0]["points"] == "# layer 20 10 pin none\n" + POINTS


@pytest.mark.parametrize("program, catalogues", [
    ("own", "own/locale"), ("bin", "share/rubbersheet/locale"), ("bin", "share/locale"),
    ("gegl-0.4/plug-ins", "rubbersheet/locale")])
def test_translations_are_found_near_the_program(german, tmp_path, program, catalogues):
    top = tmp_path / "Zoë’s files"
    (top / program).mkdir(parents=True)
    shutil.copy(project.COMMAND, top / program)
    (tmp_path / "rubbersheet").symlink_to(top / program / "rubbersheet")

    def usage():
        env = {**german, "XDG_DATA_HOME": str(tmp_path / "none"), "PATH": str(tmp_path)}
        return subprocess.check_output(["rubbersheet", "--help"], env=env, encoding="utf-8")

    (top / program / "locale" / "de").mkdir(parents=True)  # Another program's.
    assert usage().startswith("Usage:")
    shutil.copytree(project.BUILD / "po", top / catalogues, dirs_exist_ok=True)
    assert usage().startswith("Aufruf:")
