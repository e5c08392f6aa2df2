"""Other programs' files and ordinary tables, read by the command. The pictures are 200 x 150."""
import json

import numpy as np
import pytest

import project
from command import output, run

FILES = project.TOP / "tests" / "fixtures" / "points"
FOUR = ["100,20 110,25", "40,30 50,35", "60,90 70,95", "170,80 180,85"]
TPS = "--image-height 500"


def files(words):
    first, *rest = words.split()
    if rest and not rest[0].startswith("--"):
        rest[:1] = ["--target-file", FILES / rest[0]]
    return ["--points-file", FILES / first, *rest]


def rows_in(text):
    return [line.partition(" name=")[0] for line in text.splitlines()]


@pytest.mark.parametrize("words, rows, said", [
    ("pandas-index.csv", FOUR, "sources in columns “0”, “1”"),
    ("pandas.csv", FOUR, "targets in columns “2”, “3”"),
    ("envi.pts", FOUR, "ENVI"),
    ("xenium.csv", FOUR, "sources in columns “alignmentX”"),
    ("a-b.csv", FOUR[:3], "“xA”, “yA”"),
    ("index-score.txt napari-b.csv --columns 2,3;",
     ["100,20 160.5,20.5", "40,30 50.5,30.5", "60,90 70.5,90.5", "170,80 180.5,80.5"], "napari"),
    ("rectangle.csv rectangle.csv", [f"{p} {p}" for p in (
        "0.5,0.5", "600.5,0.5", "0.5,400.5", "600.5,400.5")], "as in ImageJ"),
    ("counted.tem elastix-bare.txt",
     ["100,20 10.5,20.5", "40,30 100.5,21.5", "60,90 15.5,200.5"], "WebMorph"),
    ("imagej-centroids.csv elastix-bare.txt",
     [f"{p} {p}" for p in ("10.5,20.5", "100.5,21.5", "15.5,200.5")], "centroids"),
    ("labels-a.csv labels-b.csv",
     ["100.5,60.5 102.5,60.5", "60.5,30.5 62.5,30.5", "140.5,30.5 142.5,30.5"], "by label"),
    ("labelme.json labels-b.csv",
     ["140.5,30.5 142.5,30.5", "100.5,60.5 102.5,60.5", "60.5,30.5 62.5,30.5"], "1 shape"),
    ("whole.roi sub-pixel.roi",
     ["100.5,20.5 110.75,26", "40.5,30.5 50.5,35.5", "60.5,90.5 70.5,96.25"], "ImageJ point"),
    ("slicer.fcsv slicer.mrk.json",
     ["100.5,20.5 110.5,25.5", "40.5,30.5 50.5,35.5", "60.5,90.5 ?,?"], "3D Slicer"),
    ("bigwarp.json",
     ["100.5,20.5 110.5,25.5", "40.5,30.5 50.5,35.5", "60.5,90.5 70.5,95.5"], "BigWarp"),
    ("transformix.txt", ["30.7,40.6 10.5,20.5", "31.7,41.6 11.5,21.5", "32.7,44.6 12.5,24.5",
                         "33.7,49.6 13.5,29.5"], "transformix"),
    ("nan.csv", ["10,20 12,21", "30,40 ?,?"], "1 pair has a side that is not placed"),
    (f"na.tps {TPS}", ["10.5,20.5 30.5,140.5", "100.5,21.5 110.5,145.5", "?,? 38.5,340.5"],
     "1 pair has"),
    (f"nan-elsewhere.tps {TPS} --records a,b",
     ["10.5,479.5 12.5,478.5", "30.5,459.5 33.5,457.5"], "tpsDig"),
    (f"negative.tps {TPS}",
     ["?,? ?,?", "30.5,487.5 33.5,487.5", "?,? ?,?", "5.5,459.5 6.5,455.5"], "2 landmarks"),
])
def test_a_file_gives_its_pairs_and_says_what_it_was_taken_for(words, rows, said):
    done = run("convert", *files(words))
    assert rows_in(done.stdout) == rows, done.stderr
    assert ": read as " in done.stderr.splitlines()[0] and said in done.stderr


@pytest.mark.parametrize("words, said", [
    ("index-score.txt", "column 1 counts up"), ("index-score.txt", "\n  4: 0.98  0.91  0.87"),
    ("qgis-not-pixels.points", "not pixels"), ("counted.tem", "one image"),
    ("xenium.csv --columns fixedX,fixedY,x,y", "“x” is not the name"),
    ("xenium.csv --columns 1,2,3", "four columns"),
])
def test_what_is_left_open_is_refused(words, said):
    done = run("convert", *files(words))
    assert done.returncode == 1 and said in done.stderr and not done.stdout


def test_fractions_are_noticed_and_then_scaled_without_a_half_pixel():
    pair = files("unit-a.csv unit-b.csv")
    for command in ["convert"], ["check", "--size", "200x150"]:
        assert "points-size=1x1" in run(*command, *pair).stderr
    report = json.loads(output("check", "--json", "--size", "200x150", "--points-size", "1x1",
                               *pair))
    assert report["rows"][0]["source"] + report["rows"][0]["target"] == [80, 60, 76, 60]
    assert report["notices"] == [] and "unit-b.csv: read as" in report["read_as"]


def test_pairs_are_checked_against_the_picture(picture, tmp_path):
    def said(*arguments):
        return run("warp", picture, "-o", tmp_path / "out.png", *arguments).stderr
    assert "3 sources of 4 lie outside" in said(*files("rectangle.csv rectangle.csv"))
    assert "result is empty" in said("--points", "10,10 900,10")
    assert not said("--points", "10,10 900,10", "--extent", "fit")
    assert not said("--points", "10,10 205,10")


@pytest.mark.parametrize("words, positions, to, expected", [
    ("imagej-a.csv imagej-b.csv", "imagej-a.csv", "target", [[40, 40], [360, 40], [40, 360]]),
    ("imagej-a.csv imagej-b.csv", "imagej-b.csv", "source", [[10, 10], [90, 10], [10, 90]]),
    ("napari-a.csv napari-b.csv", "napari-a.csv", "target",
     [[20, 160], [30, 50], [90, 70], [80, 180]]),
    ("index-score.txt counted.tem --columns 2,3; --model affine", "index-score.txt", "target",
     [[100, 20], [40, 30], [60, 90], [170, 80]]),
    (f"nan-elsewhere.tps {TPS} --target-height 300 --records a,b", "nan-elsewhere.tps", "target",
     [[12, 21], [33, 42]]),
])
def test_a_files_own_landmarks_land_on_their_targets(words, positions, to, expected):
    text = output("map", "--to", to, *files(words), stdin=(FILES / positions).read_text())
    np.testing.assert_allclose(np.loadtxt(text.splitlines()), expected, atol=1e-6)


def test_a_missing_position_keeps_its_line():
    done = run("map", "--to", "target", "--points", "0,0 1,1", stdin="NA NA\n5 5\n")
    assert done.stdout == "nan nan\n6 6\n" and done.returncode == 1
