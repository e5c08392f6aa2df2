"""points-size in the operation and the command. A shift of whole pixels is its own reference."""
import numpy as np
import pytest

from command import check, run
from graphs import Buffer, run_gegl, warp
from pixels import load, noise, save

IMAGE = noise(120, 90) | np.uint8([0, 0, 0, 255])


def is_shifted(pixels, x, y):
    return np.array_equal(pixels[y:, x:], IMAGE[:-y, :-x]) and not pixels[:y, :, 3].any()


@pytest.mark.parametrize("size, points, shift", [
    ("40x30", "5,5 7,6", (6, 3)), ("1x1", "0.5,0.5 0.75,0.6", (30, 9)),
    ("40x40", "5,5 7,6", (2, 1))])
def test_the_operation_and_the_command_scale_alike(tmp_path, size, points, shift):
    source = save(IMAGE, tmp_path / "in.png")
    logged = run_gegl(source, "-o", tmp_path / "gegl.png", "--", "rubbersheet:warp",
                      f"points={points}", f"points-size={size}")
    done = run("warp", source, "-o", tmp_path / "own.png", "--points", points,
               "--points-size", size)
    for name, messages in (("gegl.png", logged), ("own.png", done.stderr)):
        assert is_shifted(load(tmp_path / name), *shift)
        assert ("other proportions" in messages) == (size == "40x40")


def test_the_points_follow_an_input_that_changes():
    node = warp(Buffer(IMAGE[:30, :40]), points="5,5 7,6", points_size="40x30", extent="custom",
                x=2, y=1, width=10, height=20)
    assert node.bounds() == (2, 1, 10, 20)
    node.connect(Buffer(IMAGE, origin=(100, -7)), "input")
    assert node.bounds() == (106, -4, 30, 60)
    assert np.array_equal(node.pixels(), IMAGE[:60, :30])


def test_check_reports_the_scaled_pairs_and_says_when_it_cannot():
    row, = check("5,5 7,6", "--points-size", "40x30", "--size", "120x90")["rows"]
    assert (row["source"], row["target"]) == ([15, 15], [21, 18])
    assert "not known" in check("5,5 7,6", "--points-size", "40x30")["notices"][0]
