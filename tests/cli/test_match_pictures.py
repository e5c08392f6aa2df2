"""`match` and `align` on pictures that are not star fields, and from given pairs."""
import json

import numpy as np
import pytest

from command import mapped, output, run
from drawn_scenes import PROBES, VIEW, half_changed, rough_clicks, scene
from drawn_stars import frame, likeness, turned
from pixels import load, save
from project import points_text

ROUGH = points_text(*rough_clicks())


@pytest.fixture(autouse=True)
def pictures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(scene(), "reference.png")
    save(255 - scene(VIEW), "negative.png")


def worst_error(pairs, view=VIEW):
    found = mapped(pairs, PROBES, "source", "--model", "auto")
    return np.linalg.norm(found - view(PROBES), axis=1).max()


def rows_of(points):
    return output("convert", "--points", points).splitlines()


@pytest.mark.parametrize("subject", [(), ("--subject", "picture")])
def test_a_turned_negative_is_matched(subject):
    assert worst_error(output("match", "negative.png", "reference.png", *subject)) < 0.3


def test_the_subject_is_obeyed():
    done = run("match", "negative.png", "reference.png", "--subject", "stars")
    assert (done.returncode, done.stdout) == (1, "")
    assert "do not show the same stars" in done.stderr


def test_align_goes_on_past_a_stranger():
    save(scene(seed=2), "stranger.png")
    done = run("align", "reference.png", "stranger.png", "negative.png", "--subject", "picture",
               "--output-dir", "out", "--json")
    assert done.returncode == 1 and "stranger.png" in done.stderr
    assert [row["aligned"] for row in json.loads(done.stdout)["frames"]] == [False, True]
    assert likeness(load("out/negative.png"), scene()) < -0.98


def test_a_partial_match_warns():
    save(half_changed(), "half.png")
    done = run("match", "half.png", "reference.png", "--json")
    notices = json.loads(done.stdout)["notices"]
    aligned = run("align", "reference.png", "half.png", "--output-dir", "out")
    assert notices and all(text in done.stderr and text in aligned.stderr for text in notices)


def test_given_pairs_are_kept_and_outweighed(tmp_path):
    given = rows_of(ROUGH)
    (tmp_path / "rough.txt").write_text(ROUGH)
    done = run("match", "negative.png", "reference.png", "--points-file", "rough.txt")
    assert done.stdout.splitlines()[:3] == given and "Pairs kept: 3." in done.stderr
    assert worst_error(ROUGH) > 5 and worst_error(done.stdout) < 0.5
    assert output("match", "negative.png", "reference.png", "--points", ROUGH) == done.stdout


@pytest.mark.parametrize("shift", [(7, 4), (87, 4)])
def test_three_clicks_say_which_repeat_of_a_pattern_is_meant(shift):
    view = turned(0, shift)
    save(scene(period=80), "tiles.png")
    save(scene(view, period=80), "moved.png")
    pairs = output("match", "moved.png", "tiles.png", "--points", points_text(*rough_clicks(view)))
    assert worst_error(pairs, view) < 0.5


@pytest.mark.parametrize("source, target, given", [
    (scene(VIEW), scene(), ()), (scene(VIEW), scene(), ("--points", ROUGH)),
    (frame(VIEW), frame(), ())], ids=["pictures", "from clicks", "stars"])
def test_matching_again_does_not_double_the_pairs(source, target, given):
    files = save(source, "source.png"), save(target, "target.png")
    first = output("match", *files, *given)
    second = output("match", *files, "--points", first)
    assert second.startswith(first) and len(second.splitlines()) < 1.2 * len(first.splitlines())
    assert worst_error(second) < 0.5


def test_bad_pairs_are_named_and_cannot_force_a_match():
    done = run("match", "negative.png", "reference.png", "--points-file", "absent.txt")
    assert (done.returncode, done.stdout) == (1, "") and "absent.txt" in done.stderr
    done = run("match", save(scene(seed=2), "stranger.png"), "reference.png", "--points", ROUGH)
    assert (done.returncode, done.stdout) == (1, "") and "that were given" in done.stderr
