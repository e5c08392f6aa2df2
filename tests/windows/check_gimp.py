"""The installed plug-in and operations, in the cross-built gimp-console. See driver.cc."""
import shutil

import numpy as np
import pytest

import jobs
import project
from pixels import difference, load

WARP = "call", "plug-in-rubbersheet"


@pytest.fixture(scope="module")
def console(installed):
    folder = installed.profiles / "3.0" / "plug-ins" / "rubbersheet-driver"
    folder.mkdir()
    shutil.copy(project.BUILD / "tests" / "rubbersheet-driver.exe", folder)
    script = installed.drive / "script"

    def run(*steps, env=None):
        script.write_text("".join("\t".join(
            word if isinstance(word, str) else installed.name_of(word) for word in step) + "\n"
            for step in steps))
        log = installed.run_host(
            "gimp-console-3.0.exe", "--no-fonts", "--no-data", "--quit", "--batch-interpreter",
            "rubbersheet-driver", "-b", installed.name_of(script), env=env)
        print(log)
        assert "rubbersheet-gimp" not in log
        answers = script.with_suffix(".answers").read_text().splitlines()
        script.with_suffix(".answers").unlink()
        return answers
    return run


@pytest.fixture
def pairs(wine):
    return "points-file=" + wine.name_of(jobs.FOLDER / jobs.PAIRS)


def linux(name):
    return load(jobs.FOLDER / "linux" / f"{name}.png")


@pytest.mark.parametrize("merge, filters", [(0, "rubbersheet:warp;"), (1, "")])
def test_a_warp_agrees_with_linux_and_survives_xcf(console, pairs, tmp_path, merge, filters):
    xcf = tmp_path / "Жук é.xcf"
    answers = console(("new", jobs.FOLDER / "in.png"), (*WARP, pairs, f"merge-filter={merge}"),
                      ("export", tmp_path / "a.png"), ("save", xcf), ("open", xcf),
                      ("export", tmp_path / "b.png"), ("filters", "top"))
    assert answers == ["done"] * 6 + [filters]
    for name in "a.png", "b.png":
        assert difference(load(tmp_path / name), linux("spline")) <= 1.5


@pytest.mark.parametrize("xcf, graph", [("format-1/filter.xcf", "format-1"),
                                        ("format-2/filter.xcf", "format-1"),
                                        ("format-2/region.xcf", "format-2")])
def test_an_xcf_from_linux_opens(console, tmp_path, xcf, graph):
    assert console(("open", project.TOP / "tests" / "fixtures" / xcf),
                   ("export", tmp_path / "out.png")) == ["done"] * 2
    assert difference(load(tmp_path / "out.png"), linux(graph)) <= 1.5


def test_layers_are_aligned(console, tmp_path):
    reference = jobs.FOLDER / "scene-reference.png"
    assert console(("new", jobs.FOLDER / "scene-moved.png", reference),
                   ("call", "plug-in-rubbersheet-align", "reference-layer=1"),
                   ("export", tmp_path / "out.png")) == ["done"] * 3
    out = load(tmp_path / "out.png")
    opaque = out[..., 3] == 255
    assert opaque.mean() > 0.5
    assert np.corrcoef(out[opaque, 0], load(reference)[opaque, 0])[0, 1] > 0.99


def test_a_morph_ends_at_the_second_picture(console, pairs, tmp_path):
    second = jobs.FOLDER / "scene-reference.png"
    assert console(("new", jobs.FOLDER / "in.png", second),
                   ("call", "plug-in-rubbersheet-morph", "second-layer=1", "frames=3", pairs),
                   ("export", tmp_path / "out.png")) == ["done"] * 3
    assert difference(load(tmp_path / "out.png"), load(second)) <= 1.5


def test_errors_are_told_in_the_users_language(console):
    _, error = console(("new", jobs.FOLDER / "in.png"), (*WARP, "points-file=C:\\нет.txt"),
                       env={"LANGUAGE": "de", "LANG": "en_US.UTF-8", "LC_CTYPE": "C.UTF-8"})
    assert "нет.txt" in error and "Datei" in error


def test_a_missing_operation_is_told_with_its_folder(console, installed):
    aside = installed.operation.rename(installed.local / "aside")
    _, error = console(("new", jobs.FOLDER / "in.png"), (*WARP, "points=0,0 1,1"))
    aside.rename(installed.operation)
    folder = installed.name_of(installed.operation.parent)
    assert f"rubbersheet-warp.dll in the folder {folder}" in error
