"""rubbersheet morph"""
import numpy as np
import pytest
from PIL import Image, ImageSequence

from command import output, run
from pixels import load, noise, save, waves

PAIR = ("--points", "30.5,40.5 70.5,20.5")


@pytest.fixture
def two(tmp_path):
    return (save(noise(100, 80, 3), tmp_path / "a.png"),
            save(waves(100, 80)[..., :3], tmp_path / "b.png"))


def frames_of(path):
    with Image.open(path) as animation:
        return [(np.asarray(frame.convert("RGBA")), frame.info["duration"])
                for frame in ImageSequence.Iterator(animation)]


def test_numbered_frames_end_in_the_pictures_bit_for_bit(tmp_path):
    pictures = [noise(70, 50), noise(70, 50)[::-1].copy()]
    pictures[1][:9, :, 3] = 0
    names = [save(p, tmp_path / f"{i}.png") for i, p in enumerate(pictures)]
    output("morph", *names, *PAIR, "--frames", 3, "-o", tmp_path / "100%%-%02d.png")
    assert sorted(p.name for p in tmp_path.glob("100*")) == [f"100%-0{i}.png" for i in range(3)]
    assert np.array_equal(load(tmp_path / "100%-00.png"), pictures[0])
    assert np.array_equal(load(tmp_path / "100%-02.png"), pictures[1])


def test_without_movement_light_is_mixed(tmp_path):
    names = [save(np.full((8, 8), level, np.uint8), tmp_path / f"{level}.png")
             for level in (0, 255)]
    quarter_light = 255 * (1.055 * 0.25 ** (1 / 2.4) - 0.055)
    for flags, level in ((), quarter_light), (["--no-linear-light"], 64):
        output("morph", *names, "--points", "", "--frames", 5, *flags, "-o", tmp_path / "f%d.png")
        assert abs(load(tmp_path / "f1.png")[4, 4, 0] - level) <= 0.5


def test_pictures_may_differ_in_size_depth_and_colours(tmp_path):
    first = np.zeros((80, 100, 3), np.uint8)
    first[38:43, 28:33, 0] = 255
    second = np.zeros((160, 300), np.uint16)
    second[36:46, 186:196] = 65535
    done = run("morph", save(first, tmp_path / "a.png"), save(second, tmp_path / "b.png"),
               "--points", "30.5,40.5 191,41", "--frames", 3, "--no-linear-light",
               "-o", tmp_path / "f%d.png")
    assert done.returncode == 0 and "cropped" in done.stderr
    assert (tmp_path / "f1.png").read_bytes()[24:26] == bytes([16, 2])  # 16-bit RGB
    assert np.array_equal(load(tmp_path / "f0.png")[..., :3], first)
    assert np.abs(load(tmp_path / "f1.png")[30, 50] - np.array([255, 128, 128, 255])).max() <= 4
    assert load(tmp_path / "f2.png")[20, 70].min() > 250


@pytest.mark.parametrize("extension, most", [("webp", 0), ("gif", 25)])
def test_an_animation_has_the_same_frames(two, tmp_path, extension, most):
    for name in "f%d.png", f"all.{extension}":
        output("morph", *two, *PAIR, "--frames", 4, "--delay", 50, "-o", tmp_path / name)
    frames = frames_of(tmp_path / f"all.{extension}")
    assert [duration for _, duration in frames] == [50] * 4
    for number, (pixels, _) in enumerate(frames):
        assert np.abs(pixels.astype(int) - load(tmp_path / f"f{number}.png")).mean() <= most


@pytest.mark.parametrize("flags, status, cause", [
    (("-o", "out.png"), 1, "frame-%03d.png"),
    (("-o", "%d.png"), 1, "1.png"),
    (("-o", "f%d.png", "--frames", 1), 2, "2..10000"),
    (("-o", "f%d.png", "--model", "affine"), 1, "at least 3"),
    (("-o", "f%d.png", "--render", "jacobian"), 1, "render"),
])
def test_faults_are_named_before_anything_is_written(two, tmp_path, monkeypatch, flags, status,
                                                     cause):
    monkeypatch.chdir(tmp_path)
    done = run("morph", two[0], two[1].rename("1.png"), *PAIR, *flags)
    assert done.returncode == status and cause in done.stderr
    assert sorted(p.name for p in tmp_path.iterdir()) == ["1.png", "a.png"]


def test_fractions_in_tables_get_no_half_pixel(two, tmp_path):
    (tmp_path / "a.csv").write_text("x,y\n0.25,0.25\n0.75,0.5\n")
    (tmp_path / "b.csv").write_text("x,y\n0.5,0.25\n0.75,0.75\n")
    tables = ["--points-file", tmp_path / "a.csv", "--target-file", tmp_path / "b.csv"]
    done = run("morph", *two, "-o", tmp_path / "t%d.png", "--frames", 3, "--points-size", "1x1",
               *tables)
    assert done.returncode == 0 and "within one pixel" not in done.stderr
    output("morph", *two, "-o", tmp_path / "p%d.png", "--frames", 3,
           "--points", "25,20 50,20 75,40 75,60")
    np.testing.assert_array_equal(load(tmp_path / "t1.png"), load(tmp_path / "p1.png"))
    assert "points-size=1x1" in run("morph", *two, "-o", tmp_path / "t%d.png", "--frames", 2,
                                    *tables).stderr
