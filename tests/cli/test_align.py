"""`rubbersheet match` and `align`, on skies whose motion is known."""
import gzip
import json

import numpy as np
import pytest

from command import mapped, output, rms, run
from picture_files import fetch, fetch_fits, store, store_fits

PLACES = np.random.default_rng(1).uniform(60, 240, (30, 2))


def moved(points, degrees):
    turn = np.radians(degrees)
    matrix = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    return (points - 150) @ matrix + 150 + degrees / 7


def sky(degrees=0, size=(320, 300), seed=1):
    """Gaussian stars in 16-bit counts."""
    random = np.random.default_rng(seed)
    stars, peaks = random.uniform(-60, 380, (200, 2)), random.uniform(2000, 30000, 200)
    across, down = (np.exp(-np.square(np.arange(side) + 0.5 - centres[:, None]) / (2 * 1.6 ** 2))
                    for side, centres in zip(size, moved(stars, degrees).T))
    grain = np.random.default_rng([seed, degrees]).normal(1000, 10, size[::-1])
    return np.uint16(np.minimum((down.T * peaks) @ across + grain, 65535))[..., None]


@pytest.fixture
def night(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    store_fits(sky(), tmp_path / "reference.fits")
    store_fits(sky(20, (340, 280)), tmp_path / "a.fits", ["OBJECT  = 'frame a '"])
    store(sky(100), tmp_path / "b.png")
    store_fits(sky(seed=2), tmp_path / "other.fits")
    return tmp_path


def aligned(*arguments):
    done = run("align", "reference.fits", "--output-dir", "out", "--json", *arguments)
    return done.returncode, json.loads(done.stdout)["frames"]


def assert_is_the_reference(path):
    """Within a hundredth of a bright star, which a twentieth of a pixel would exceed."""
    out = fetch(path)
    assert out.dtype == np.uint16 and out.shape[:2] == (300, 320)
    assert np.abs(out[..., :1].astype(int) - sky())[70:230, 70:230].max() < 500


def test_match_prints_pairs_that_give_the_motion(night):
    done = run("match", "a.fits", "reference.fits", "--subject", "stars")
    assert done.returncode == 0 and "of the overlap" in done.stderr
    assert rms(mapped(done.stdout, PLACES, "source", "--model", "auto") - moved(PLACES, 20)) < 0.05
    assert output("match", "a.fits", "reference.fits", "--format", "csv") == output(
        "convert", "--points", done.stdout, "--format", "csv")
    report = json.loads(output("match", "--json", "a.fits", "reference.fits"))
    assert report["points"] == done.stdout and report["pairs"] == len(report["rows"]) > 30
    assert report["error"] < 0.1 and 0.5 < report["coverage"] <= 1
    row = report["rows"][0]
    assert row["source"] == pytest.approx(moved(np.array(row["target"]), 20), abs=0.2)


@pytest.mark.parametrize("source", ["other.fits", "absent.fits"])
def test_match_gives_a_reason_and_no_pairs(night, source):
    done = run("match", source, "reference.fits")
    assert (done.returncode, done.stdout) == (1, "") and source in done.stderr


def test_align_goes_on_past_failures(night):
    names = ["other.fits", "a.fits", "absent.fits", "b.png", "reference.fits"]
    done = run("align", "reference.fits", *names, "--output-dir", "out/deep", "--no-linear-light")
    rows = [line.split() for line in done.stdout.splitlines()[1:]]
    assert done.returncode == 1 and [row[0] for row in rows] == names
    assert [row[-1] == "failed" for row in rows] == [True, False, True, False, False]
    assert int(rows[1][1]) > 30 and float(rows[1][2]) < 0.1
    for said in "4 of 5: b.png", "absent.fits: there is no such file", "2 pictures of 5":
        assert said in done.stderr
    out = night / "out" / "deep"
    assert sorted(path.name for path in out.iterdir()) == ["a.fits", "b.png", "reference.fits"]
    assert_is_the_reference(out / "a.fits")
    assert_is_the_reference(out / "b.png")
    assert np.array_equal(fetch(out / "reference.fits"), sky())
    assert "OBJECT  = 'frame a '" in fetch_fits(out / "a.fits")[1]


def test_saved_pairs_repeat_the_alignment(night):
    status, (frame, failed) = aligned("a.fits", "other.fits", "--save-pairs")
    assert status == 1 and frame["aligned"] and frame["reason"] is None
    assert frame["model"] in ("similarity", "affine", "perspective") and frame["pairs"] > 30
    assert not failed["aligned"] and failed["output"] is None and "other.fits" in failed["reason"]
    output("warp", "a.fits", "-o", "again.fits", "--points-file", frame["points_file"],
           "--model=auto", "--extent=custom", "--width=320", "--height=300")
    assert np.array_equal(fetch(night / "again.fits"), fetch(night / frame["output"]))


def test_align_takes_the_options_of_the_fit_and_the_renderer(night):
    status, (frame,) = aligned("--model", "polynomial", "--degree", 3, "a.fits", "--extent=custom",
                               "--width=100", "--extension", "tif[compression=deflate]")
    assert (status, frame["settings"], frame["output"]) == (0, "polynomial degree=3", "out/a.tif")
    assert fetch(night / "out" / "a.tif").shape[:2] == (300, 100)


def test_a_fitted_extent_says_where_it_lies(night):
    status, (frame,) = aligned("a.fits", "--extent=fit")
    x, y = frame["origin"]
    assert status == 0 and f"({x}, {y})" in frame["notices"][0] and max(x, y) < 0
    inside = fetch(night / "out" / "a.fits")[70 - y:230 - y, 70 - x:230 - x]
    assert np.abs(inside.astype(int) - sky()[70:230, 70:230]).max() < 500


def test_compressed_fits_is_written_plain_and_other_formats_need_an_extension(night):
    (night / "z.fits.gz").write_bytes(gzip.compress((night / "a.fits").read_bytes()))
    (night / "b.png").rename(night / "b")
    _, (packed, nameless) = aligned("z.fits.gz", "b")
    assert packed["output"] == "out/z.fits" and "--extension" in nameless["reason"]
    assert_is_the_reference(night / "out" / "z.fits")
    assert "OBJECT  = 'frame a '" in fetch_fits(night / "out" / "z.fits")[1]


def test_frames_of_one_name_keep_their_folders(night):
    for folder, degrees in ("monday", 10), ("tuesday", 50):
        (night / "all" / folder).mkdir(parents=True)
        store_fits(sky(degrees), night / "all" / folder / "1.fits")
    status, frames = aligned("all/monday/1.fits", night / "all/tuesday/1.fits", "a.fits")
    assert status == 0
    assert [frame["output"] for frame in frames] == [
        "out/monday/1.fits", "out/tuesday/1.fits", "out/a.fits"]
    assert_is_the_reference(night / "out" / "tuesday" / "1.fits")


def test_no_output_replaces_another_or_an_input(night):
    (night / "b.png").rename(night / "a.png")
    status, frames = aligned("a.fits", "a.png", "--extension", ".tif")
    assert status == 1 and frames[0]["aligned"] and "made from a.fits" in frames[1]["reason"]
    before = (night / "a.fits").read_bytes()
    status, frames = aligned("a.fits", "--output-dir", ".")
    assert status == 1 and "would overwrite the input" in frames[0]["reason"]
    assert (night / "a.fits").read_bytes() == before


def test_a_name_may_start_with_a_dash_after_two(night):
    (night / "a.fits").rename(night / "-a.fits")
    assert aligned("--", "-a.fits")[0] == 0


@pytest.mark.parametrize("words, reason", [
    (["warp", "-o", "out.png", "--points", "0,0 1,1"], "takes PICTURE, but 0 pictures"),
    (["warp", "in.png", "--points", "0,0 1,1"], "--output FILE is required"),
    (["warp", "in.png", "-o"], "--output must be followed by FILE"),
    (["warp", "in.png", "-ho"], "--output must be followed by FILE"),
    (["warp", "in.png", "-o", "out.png"], "--points-file"),
    (["warp", "in.png", "-x"], "has no option -x"),
    (["match", "a.png"], "takes SOURCE TARGET, but 1 picture was"),
    (["match", "a.png", "b.png", "--subject", "cats"], "auto|stars|picture"),
    (["match", "a.png", "b.png", "--model", "auto"], "has no option --model"),
    (["align", "a.png", "b.png"], "--output-dir FOLDER is required"),
    (["align", "a.png", "b.png", "--points", "0,0 1,1"], "has no option --points"),
])
def test_wrong_usage(words, reason):
    done = run(*words)
    assert (done.returncode, done.stdout) == (2, "") and reason in done.stderr
