"""The codes beside the errors and notices in the command's JSON."""
import json

import numpy as np
import pytest

from command import check, output, run
from drawn_stars import frame, turned
from picture_files import store, store_fits


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    store(frame()[..., None], tmp_path / "reference.png")
    return tmp_path


def moved_sky():
    return frame(turned(25, (12, -7)))[..., None]


def aligned(*arguments):
    done = run("align", "reference.png", "--output-dir", "out", "--json", *arguments)
    return json.loads(done.stdout)["frames"]


@pytest.mark.parametrize("arguments, codes", [
    ([], []),
    (["--degree", 3], ["unused-option"]),
    (["--points-size", "9x9", "--degree", 3], ["points-not-scaled", "unused-option"]),
    (["--size", "40x20", "--amount", 100], ["empty-result"]),
    (["--size", "3x3"], ["doubtful-points"]),
    (["--reject-outliers"], ["too-few-pairs"]),
])
def test_check_has_a_code_for_each_notice(arguments, codes):
    report = check("10,10 12,10  30,10 32,10", *arguments)
    assert report["notice_codes"] == codes and len(report["notices"]) == len(codes)


def test_match_has_a_code_for_each_notice(folder):
    store(moved_sky(), folder / "a.png")
    for name, codes in ("a.png", []), ("reference.png", ["nothing-moved"]):
        report = json.loads(output("match", "--json", name, "reference.png"))
        assert report["notice_codes"] == codes and len(report["notices"]) == len(codes)


def test_align_has_a_code_for_each_failure(folder):
    store(frame(sky=2)[..., None], folder / "other.png")
    store(moved_sky(), folder / "a.png").rename(folder / "nameless")
    (folder / "huge.pgm").write_bytes(b"P5 600000 1 255\n" + bytes(600000))
    frames = aligned("reference.png", "absent.png", "nameless", "huge.pgm", "other.png")
    assert [row["code"] for row in frames] == [
        None, "cannot-read", "cannot-write", "too-large", "no-match"]
    assert [row["reason"] is None for row in frames] == [True] + [False] * 4


def test_align_has_a_code_for_each_notice(folder):
    store_fits(moved_sky(), folder / "a.fits",
               ["CRPIX1  =                 25.0", "BAYERPAT= 'RGGB    '"])
    levels = (moved_sky() >> 4).astype(">u2")
    (folder / "b.pgm").write_bytes(b"P5 %d %d 4095\n" % levels.shape[1::-1] + levels.tobytes())
    store(np.float32(moved_sky() / 65535), folder / "c.tif")
    frames = aligned("a.fits", "b.pgm", "c.tif", "--extent=fit", "--extension=tif")
    assert [row["notice_codes"] for row in frames] == [
        ["stale-metadata", "bayer-mosaic", "left-out", "own-origin"],
        ["values-scaled", "own-origin"], ["assumed", "own-origin"]]
    assert [len(row["notices"]) for row in frames] == [4, 2, 2]
