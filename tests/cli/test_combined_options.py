"""Options that are each right alone, used together, on the small files in fixtures/fits."""
import json

import numpy as np
import pytest
from scipy.interpolate import RBFInterpolator

import project
from command import check, mapped, output, rms, run

FOLDER = project.TOP / "tests" / "fixtures" / "fits"


def text(name):
    return (FOLDER / f"{name}.txt").read_text()


def numbers(name):
    rows = np.array([line.replace(",", " ").split()[:4] for line in text(name).splitlines()], float)
    return rows[:, :2], rows[:, 2:]


@pytest.mark.parametrize("centres, least_move", [(30, 32), (12, 15)])
def test_border_pins_leave_the_centres_to_the_pairs(centres, least_move):
    smile = (project.TOP / "examples" / "smile.txt").read_text()
    places = np.array([(236, 256), (404, 256), (0, 0), (320, 0), (640, 240)], float)
    moves = np.linalg.norm(mapped(smile, places, "source", "--size", "640x480", "--pin", "edges",
                                  "--centres", centres) - places, axis=1)
    assert least_move < moves[:2].max() < 33 and moves[2:].max() < 0.1


@pytest.mark.parametrize("kernel", ["gaussian", "multiquadric"])
def test_a_shape_by_rule_is_narrowed_to_suit_border_pins_among_few_centres(kernel):
    smile = (project.TOP / "examples" / "smile.txt").read_text()
    options = "--size", "640x480", "--pin", "edges", "--centres", 10, "--kernel", kernel
    assert "usual shape" in check(smile, *options)["notices"][0]
    places = np.array([(236, 256), (404, 256), (0, 0), (333, 0), (640, 251)], float)
    moves = np.linalg.norm(mapped(smile, places, "source", *options) - places, axis=1)
    assert 10 < moves[:2].max() < 33 and moves[2:].max() < 0.1


def test_a_fold_is_found_wherever_the_targets_lie():
    sources, targets = numbers("fold-far-away")
    y, x = np.mgrid[:300, 1000:1400] + 0.5
    across = RBFInterpolator(targets, sources)(np.column_stack([x.flat, y.flat]))[:, 0]
    share = np.mean(np.gradient(across.reshape(x.shape), axis=1) < 0)  # No point moves along y.
    for scale, shift in (1, 0), (1, -1000), (7, 0), (1e-4, 11):
        report = check(project.points_text(sources, scale * targets + shift), "--size", "400x300")
        assert report["folded_fraction"] == pytest.approx(share, abs=0.005)
        assert report["folds"][0] == pytest.approx(scale * np.array([1200, 150]) + shift,
                                                   abs=10 * scale)


def test_one_fold_among_thousands_of_pairs_is_found_and_prevented():
    def report(*more):
        return json.loads(output(
            "check", "--json", "--points-file", FOLDER / "one-fold-among-many.txt", "--size",
            "4000x3000", "--kernel", "wendland-c2", "--no-affine-part", "--shape", 20, *more))
    sources, targets = numbers("one-fold-among-many")
    # The kernel is steepest at a quarter of its radius, with the slope 135 / 64.
    least = 1 - 135 / 64 * np.linalg.norm(sources - targets, axis=1).max() / 20
    assert report()["min_jacobian"] == pytest.approx(least, abs=0.01)
    unfolded = report("--prevent-folds")
    assert unfolded["min_jacobian"] > 0 and unfolded["rms"] < 1e-6


@pytest.mark.parametrize("options", [
    "--centres 17", "--centres 19", "--centres 8 --smoothing 0.01", "--model spline-perspective",
    "--model surface --centres 17", "--kernel wendland-c2", "--model perspective"])
def test_leave_one_out_agrees_with_refitting(options):
    sources, targets = numbers("twenty")
    errors = [np.linalg.norm(mapped(
        project.points_text(np.delete(sources, i, 0), np.delete(targets, i, 0)), targets[[i]],
        "source", *options.split()) - sources[i]) for i in range(20)]
    rows = check(text("twenty"), *options.split())["rows"]
    assert [row["loo_error"] for row in rows] == pytest.approx(errors, rel=0.02)


def test_a_sheet_whose_surface_meets_a_pole_keeps_its_depth():
    sources, targets = numbers("bent-sheet-truth")

    def error(model):
        return rms(mapped(text("bent-sheet"), targets, "source", "--model", model) - sources)
    assert error("surface-perspective") < 0.9 * min(error("perspective"), error("spline"))
    assert check(text("bent-sheet"), "--model", "surface-perspective")["smoothing"] <= 0.1


def test_a_noisy_plane_has_no_depth():
    for model in "surface", "surface-perspective":
        report = check(text("noisy-plane"), "--model", model)
        assert report["depths"] is None and "plane" in report["notices"][0]


def test_the_perspective_spline_meets_an_exact_pair():
    for smoothing in 0, 1:
        report = check(text("one-exact"), "--model", "spline-perspective", "--smoothing", smoothing)
        assert report["rows"][-1]["residual"] < 1e-6


def test_the_report_names_the_model_that_prevented_the_folds():
    swap = "0,0 0,0  400,0 400,0  0,300 0,300  400,300 400,300  150,150 250,150  250,150 150,150"
    report = check(swap, "--model", "mls-rigid", "--prevent-folds")
    assert (report["model"], report["kernel"]) == ("spline", "thin-plate")
    assert "a spline took its place" in report["notices"][-1]


def test_a_real_clash_mentions_smoothing():
    clash = "0,0 8,50  2000,0 8.01,50  0,2000 8,50.01  900,900 8.005,50.005  50,1000 8.005,50.005"
    refused = run("check", "--points", clash)
    assert "Pairs 4 and 5" in refused.stderr and "(8.005, 50.005)" in refused.stderr
    assert "With smoothing" in refused.stderr
    assert check(clash, "--smoothing", 0.1)["pairs"] == 5
