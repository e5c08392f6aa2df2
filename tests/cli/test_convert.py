import os
import resource
import subprocess

import numpy as np
import pytest

import project
from command import output, run

FILES = project.TOP / "tests" / "fixtures" / "points"
# Every fixture describes these three pairs, each in its own format's convention.
PAIRS = [[10.5, 20.5, 30.5, 40.5], [100.5, 21.5, 110.5, 45.5], [15.5, 200.5, 38.5, 240.5]]


def in_use(*arguments):
    text = output("convert", "--format", "imagemagick", "--points-file", *arguments)
    return [[float(v) for v in line.replace(",", " ").split()] for line in text.splitlines()]


@pytest.mark.parametrize("name, arguments", [
    ("imagemagick.txt", []), ("bigwarp.csv", []), ("bunwarpj.txt", []),
    ("hugin.pto", ["--records", "1,2"]), ("hugin.pto", ["--records", "b b.jpg, c.jpg"]),
    ("tpsdig.tps", ["--records", "1,2", "--image-height", 500, "--target-height", 400]),
    ("ibug.pts", ["--target-file", FILES / "elastix.pts"]),
    ("imagej.csv", ["--target-file", FILES / "elastix.pts"]),
])
def test_each_format_lands_in_our_convention(name, arguments):
    assert in_use(FILES / name, *arguments) == PAIRS


def test_qgis_keeps_the_images_size_and_reports_the_scale():
    pairs = np.array(in_use(FILES / "qgis.points"))
    np.testing.assert_allclose(pairs, [[10, 20] * 2, [100, 20] * 2, [10, 200] * 2], atol=1e-6)
    notice = run("convert", "--points-file", FILES / "qgis.points").stderr
    figures = [float(word.strip("(),")) for word in notice.split() if word.strip("(")[0].isdigit()]
    assert figures == pytest.approx([2, 500000, 7000000])


def test_a_missing_choice_is_asked_for():
    done = run("convert", "--points-file", FILES / "hugin.pto")
    assert done.returncode == 1 and "1,2  b b.jpg to c.jpg, 3 pairs" in done.stderr
    assert "image-height" in run("convert", "--points-file", FILES / "tpsdig.tps",
                                 "--records", "1,2").stderr


def test_files_of_unequal_length_warn():
    done = run("convert", "--points-file", FILES / "imagej.csv",
               "--target-file", FILES / "elastix.pts")
    assert "sources (4) and targets (3)" in done.stderr and len(done.stdout.splitlines()) == 3


def test_an_error_names_the_file_and_the_line(tmp_path):
    (tmp_path / "größe.csv").write_text("sx,sy,tx,ty\n\n1,2,3,four\n")
    assert "größe.csv: line 3: “four”" in run("convert", "--points-file",
                                              tmp_path / "größe.csv").stderr


def test_only_ordinary_files_are_read(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path, reason in [(tmp_path, "folder"), (tmp_path / "pipe", "pipe"), (os.devnull, "device")]:
        done = run("convert", "--points-file", path)
        assert done.returncode == 1 and reason in done.stderr


def test_running_out_of_memory_is_an_error(tmp_path):
    grid = np.mgrid[:100, :100].reshape(2, -1).T * 10.0
    (tmp_path / "p.txt").write_text(project.points_text(grid, grid + np.sin(grid)))
    done = subprocess.run(
        [project.COMMAND, "check", "--points-file", tmp_path / "p.txt"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (400 << 20,) * 2),
        capture_output=True, text=True, env={"LC_ALL": "C"})
    assert done.returncode == 1 and "not enough memory" in done.stderr


@pytest.mark.parametrize("name, arguments, count", [
    ("formats/bigwarp-2d.csv", [], 5), ("formats/imagemagick.txt", [], 81),
    ("formats/hugin.pto", ["--records", "0,1"], 12), ("matches/planar-city.txt", [], 27),
    ("formats/tpsdig.tps", ["--records", "1,3", "--image-height", 500], 12),
    ("formats/ibug.pts", ["--target-file", project.DATA / "formats/elastix.pts"], 12),
    ("kidney/Rat-Kidney_PanCytokeratin.csv",
     ["--target-file", project.DATA / "kidney/Rat-Kidney_HE.csv"], 69),
])
def test_public_samples(name, arguments, count):
    assert len(in_use(project.public_data(name), *arguments)) == count
