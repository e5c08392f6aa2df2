"""Matching pictures whose truth is exact, and ones that must not match."""
import itertools
import re

import numpy as np
import pytest
from scipy import ndimage

import project
from command import mapped, rms, run
from drawn_views import about_the_middle, leaves, page, save_grey, stained, view


@pytest.fixture
def match(tmp_path):
    def work(source, target, *arguments, border=None):
        return run("match", save_grey(tmp_path / "source.png", source),
                   save_grey(tmp_path / "target.png", target, border), *arguments)
    return work


def error(done, sources, targets):
    assert done.returncode == 0, done.stderr
    value = rms(mapped(done.stdout, targets, "source", "--model", "auto") - sources)
    print(f"{value:.3f} px")
    return value


def relit(picture):
    slope = np.linspace(0.7, 1.1, picture.shape[1])
    noise = np.random.default_rng(0).normal(0, 3, picture.shape)
    return 220 * (picture.clip(0) / 255) ** 0.7 * slope + noise


def in_a_circle(picture):
    y, x = np.indices(picture.shape)
    return np.where(np.hypot(x - 320, y - 240) < 230, picture, 0)


VIEWS = {
    "turned": dict(degrees=131),
    "mirrored": dict(degrees=-50, mirrored=True),
    "half": dict(degrees=20, scale=2),
    "double": dict(degrees=200, scale=0.5),
    "a quarter shared": dict(shift=(320, 240)),
    "perspective": dict(degrees=10, tilt=1e-3),
    "bent by 5%": dict(bend=32),
    "bent by 1%": dict(bend=6),
    "bent by a pixel": dict(bend=1),
}


@pytest.mark.parametrize("name", VIEWS)
def test_a_view_in_other_light_comes_back(match, name):
    source = leaves(1)
    target, *truth = view(source, about_the_middle(**VIEWS[name]))
    done = match(source, relit(target))
    assert error(done, *truth) <= 0.3
    assert len(done.stderr.splitlines()) == 1


def pairs_in(done):
    return np.hsplit(np.loadtxt(done.stdout.replace(",", " ").splitlines(), usecols=range(4)), 2)


@pytest.mark.parametrize("light", [np.asarray, relit], ids=["same light", "other light"])
def test_a_bend_of_half_a_pixel_is_measured_and_its_error_is_not_understated(match, light):
    bend, middle = about_the_middle(bend=0.5), (320, 240)
    target, sources, targets = view(leaves(1), bend)
    done = match(leaves(1), light(target))
    assert rms(sources - targets) > 0.2 and error(done, sources, targets) <= 0.08
    sources, targets = pairs_in(done)
    actual = np.median(np.linalg.norm(bend(targets - middle) + middle - sources, axis=1))
    reported = float(re.search(r"median error of ([\d.]+) px", done.stderr)[1])
    print(f"The pairs are off by {actual:.3f} px, and {reported} px is reported.")
    assert actual / 2 <= reported <= 2 * actual


@pytest.mark.parametrize("border", [0, 255])
def test_a_negative_of_another_size_in_a_plain_border(match, border):
    source = leaves(2)
    target, *truth = view(source, about_the_middle(75, 0.8, mirrored=True), (900, 700))
    assert error(match(source, 255 - target, border=border), *truth) <= 0.3


def test_a_round_border_that_stays_does_not_hold_the_picture(match):
    source = leaves(3)
    target, sources, targets = view(source, about_the_middle(25, shift=(30, 0)))
    inside = np.linalg.norm(targets - (320, 240), axis=1) < 190
    done = match(in_a_circle(source), in_a_circle(target), border=0)
    assert error(done, sources[inside], targets[inside]) <= 0.3


def test_two_scans_of_a_page(match):
    target, *truth = view(page(1), about_the_middle(182, 1.3))
    assert error(match(page(1), relit(target), border=255), *truth) <= 0.3


@pytest.mark.parametrize("pose", [dict(degrees=4, bend=10), dict(degrees=140, scale=1.3,
                                                                 mirrored=True, bend=10)])
def test_sections_that_share_only_their_regions(match, pose):
    target, *truth = view(stained(1, 2), about_the_middle(**pose))
    assert error(match(stained(1, 1), target), *truth) <= 2


def test_a_large_picture_is_refined_at_full_resolution(match):
    source = leaves(4, (3000, 2000), 30_000)
    target, *truth = view(source, about_the_middle(3, bend=2), (2800, 1900))
    assert error(match(source, target), *truth) <= 0.3


def test_a_part_that_matches_gets_a_warning_and_the_only_pairs(match):
    source = leaves(5)
    target = np.hstack([source[:, 5:255], leaves(6)[:, 250:]])
    done = match(source, target)
    assert "Only a part" in done.stderr
    sources, targets = pairs_in(done)
    assert np.abs(sources - targets - (5, 0)).max() < 1


def test_a_pattern_that_repeats_gets_a_warning_and_rough_pairs_settle_it(match):
    wall = np.tile(leaves(7)[:90, :70], (7, 10))
    source, target = wall[:560, :600], wall[50:, 100:]
    assert "more than one way" in match(source, target).stderr
    done = match(source, target, "--points", "153,98 50,50  548,152 450,100  301,453 200,400")
    assert error(done, np.array([[400, 350]]), [(300, 300)]) <= 0.3
    assert "more than one way" not in done.stderr


def test_a_fine_pattern_is_refused_and_not_matched_at_random(match):
    cell = np.random.default_rng(2).random((18, 22))
    wall = np.tile(ndimage.gaussian_filter(cell, 1.5, mode="wrap") * 1000 - 370, (70, 70))
    done = match(wall[:1200, :1400], wall[50:, 100:])
    assert (done.returncode, done.stdout) == (1, "") and "do not match" in done.stderr


@pytest.mark.parametrize("axes, pose", [((0, 1), dict(degrees=175)),
                                        ((1,), dict(degrees=5, mirrored=True, bend=8))])
def test_a_nearly_symmetric_picture_is_not_turned_over(match, axes, pose):
    source = leaves(8).copy()
    source[:, 320:] = np.flip(source[:, :320], axes)
    source[100:220, 100:220] = leaves(9)[:120, :120]
    target, *truth = view(source, about_the_middle(**pose))
    done = match(source, relit(target))
    assert error(done, *truth) <= 0.3
    assert "more than one way" in done.stderr


def test_two_pictures_in_one_ornate_frame_get_a_warning(match):
    first, second = leaves(9), leaves(9).copy()
    second[60:-60, 60:-60] = leaves(10)[60:-60, 60:-60]
    assert "Only a part" in match(first, second).stderr


def spots(seed, count, width=1.2, size=(640, 480)):
    random = np.random.default_rng(seed)
    field = np.zeros(size[::-1])
    field[random.integers(0, size[1], count), random.integers(0, size[0], count)] = (
        20 + 200 * random.random(count) ** 3)
    return 20 + ndimage.gaussian_filter(field, width) * 2 * np.pi * width ** 2


def noisy(*pictures):
    return [picture + np.random.default_rng(seed).normal(0, 2, picture.shape)
            for seed, picture in enumerate(pictures)]


def test_a_few_stars_that_move_above_much_ground_are_not_passed_over_in_silence(match):
    source = spots(1, 40)
    target = np.nan_to_num(view(source, about_the_middle(5, shift=(14, 6)))[0], nan=20)
    source[216:] = target[216:] = leaves(3)[216:] / 2
    assert "bright points have moved" in match(*noisy(source, target)).stderr


def test_spots_that_hardly_move_are_matched(match):
    source = spots(5, 500, 2.5)
    target, *truth = view(source, about_the_middle(bend=2))
    assert error(match(*noisy(source, target)), *truth) <= 0.3


def test_a_picture_with_highlights_in_one_part_is_matched_all_over(match):
    grain = ndimage.gaussian_filter(np.random.default_rng(3).normal(size=(480, 640)), 2)
    source = 60 + 8 * grain / grain.std()
    source[:260, :260] += spots(2, 120, size=(260, 260))
    target, *truth = view(source, about_the_middle(bend=15))
    done = match(source, target)
    assert error(done, *truth) <= 0.3
    assert len(done.stderr.splitlines()) == 1


def specks(seed, side, blur):
    field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(side, side)), blur)
    return 128 + 40 * field / field.std()


UNRELATED = {
    "scenes": leaves,
    "sections": lambda seed: stained(seed, 1),
    "pages of one book": page,
    "in one circle": lambda seed: in_a_circle(leaves(seed)),
    "in one frame": lambda seed: np.pad(np.pad(leaves(seed), 8), 30, constant_values=255),
    "noise": lambda seed: specks(seed, 400, 0),
    "clouds": lambda seed: specks(seed, 400, 12),
    "small": lambda seed: specks(seed, 64, 1),
    "tiny": lambda seed: specks(seed, 12, 1),
    "blank": lambda seed: np.full((200, 200), 50.0 * seed),
}


@pytest.mark.parametrize("name", UNRELATED)
def test_unrelated_pictures_are_refused(match, name):
    done = match(UNRELATED[name](1), UNRELATED[name](2))
    assert (done.returncode, done.stdout) == (1, "")
    assert {"tiny": "too small", "blank": "is blank"}.get(name, "do not match") in done.stderr


SETS = "boat4", "graf3", "infrared", "kidney", "leuven5", "lung", "map", "retina"


def public_picture(name, side):
    if name == "kidney":
        stain = "PanCytokeratin" if side == "source" else "HE"
        return project.public_data(f"kidney/Rat-Kidney_{stain}.jpg")
    return project.public_data(f"pairs/{name}/{side}.jpg")


@pytest.mark.parametrize("first, second", itertools.combinations(SETS, 2))
def test_the_public_sets_do_not_match_each_other(first, second):
    done = run("match", public_picture(first, "source"), public_picture(second, "target"))
    assert (done.returncode, done.stdout) == (1, "") and "do not match" in done.stderr
