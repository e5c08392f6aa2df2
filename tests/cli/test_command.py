import numpy as np
import pytest
from scipy.interpolate import RBFInterpolator

import project
from command import check, mapped, output, rms, run

CORNERS = "0,0 0,0  400,0 400,0  0,300 0,300  400,300 400,300 "
BENT = CORNERS + '200,150 230,160 name="nose"  9,9 9,9 off'
FOLDED = CORNERS + "150,130 250,130  250,170 150,170"


def test_help_and_version():
    assert output("--version").startswith("rubbersheet 0.")
    assert "check" in output("--help")
    assert "--kernel thin-plate|linear" in output("map", "--help")
    assert "--sampler" not in output("check", "--help")


@pytest.mark.parametrize("arguments, status, reason", [
    ([], 2, "Usage"),
    (["bend"], 2, "no command “bend”"),
    (["check"], 2, "--points-file"),
    (["check", "--points", BENT, "--colour"], 2, "no option --colour"),
    (["check", "--points", BENT, "--kernel", "tps"], 2, "thin-plate|linear"),
    (["check", "--points", BENT, "--smoothing", "-1"], 2, "smoothing is -1"),
    (["check", "--points", BENT, "--smoothing"], 2, "followed by NUMBER"),
    (["check", "--points", BENT, "--size", "800"], 2, "WxH"),
    (["map", "--points", BENT], 2, "--to source|target is required"),
    (["check", "--points", "1 2 3"], 1, "only 3 numbers"),
    (["check", "--points-file", "absent"], 1, "absent: there is no such file"),
    (["check", "--points", BENT, "--pin", "edges"], 1, "size"),
    (["check", "--points", BENT, "--kernel=power", "--exponent=2"], 1, "singular"),
])
def test_failures_have_a_status_and_a_reason(arguments, status, reason):
    done = run(*arguments)
    assert (done.returncode, done.stdout) == (status, "")
    assert reason in done.stderr


def test_the_table_marks_the_worst_pair_and_reports_folds():
    lines = output("check", "--points", BENT, "--size", "400x300").splitlines()
    assert sum("<- worst" in line for line in lines) == 1
    assert "nose" in lines[5] and lines[6].endswith("off")
    assert lines[-1].split() == ["Folds", "none"]
    assert "Try --prevent-folds" in output("check", "--points", FOLDED, "--size", "400x300")
    # x - x²/600 turns back at 300, far beyond the pairs.
    bent = "".join(f"{x - x * x / 600} {y} {x} {y}\n" for x in (0, 30, 60) for y in (0, 30, 60))
    job = "check", "--points", bent, "--size", "400x300", "--model", "polynomial"
    assert "Try --prevent-folds" in output(*job)
    assert output(*job, "--prevent-folds").splitlines()[-1].split() == ["Folds", "none"]


def test_a_fold_that_prevention_missed_gets_other_advice():
    knot = "8,1 12,4  9,3 5,0  7,4 3,3  1,11 0,13  6,1 8,2"
    line = output("check", "--points", knot, "--size", "12x12", "--model", "mls-rigid",
                  "--direction", "forward", "--prevent-folds").splitlines()[-1]
    assert line.endswith("Move or remove pairs there.")


def test_json():
    report = check(BENT)
    assert (report["pairs"], report["outliers"], report["min_jacobian"]) == (5, [], None)
    assert report["rms"] < 1e-9 and [row["used"] for row in report["rows"]] == [True] * 5 + [False]
    # Without the nose the warp is the identity.
    assert report["rows"][4]["loo_error"] == pytest.approx(np.hypot(30, 10))
    assert check(FOLDED, "--size", "400x300")["min_jacobian"] < 0
    assert check(FOLDED, "--size", "400x300", "--prevent-folds")["min_jacobian"] > 0
    assert check(BENT, "--kernel", "gaussian", "--shape", 90, "--no-affine-part")["shape"] == 90


@pytest.mark.parametrize("kernel, theirs, power", [
    ("thin-plate", "thin_plate_spline", 2), ("linear", "linear", 1), ("cubic", "cubic", 3)])
def test_map_agrees_with_scipy_and_round_trips(kernel, theirs, power):
    random = np.random.default_rng(1)
    targets = random.random((30, 2)) * 800
    sources = targets + random.normal(0, 2, targets.shape)
    points, places = project.points_text(sources, targets), random.uniform(-400, 1200, (50, 2))
    options = "--kernel", kernel, "--smoothing", 0.001
    found = mapped(points, places, "source", *options)
    smoothing = 0.001 * rms(targets - targets.mean(0)) ** power
    expected = RBFInterpolator(targets, sources, kernel=theirs, degree=1, smoothing=smoothing)
    assert np.abs(found - expected(places)).max() < 1e-5
    assert np.abs(mapped(points, found, "target", *options) - places).max() < 1e-6


def test_map_says_where_there_is_no_single_inverse():
    done = run("map", "--points", FOLDED, "--to", "target", stdin="5 5\n200 150\n")
    assert "point 2 (200, 150) lies in a fold" in done.stderr and "point 1" not in done.stderr


def test_tuned_smoothing_predicts_held_out_kidney_landmarks():
    sources, targets = project.kidney_landmarks()

    def held_out(*options):
        fold = np.arange(len(sources)) % 5
        return rms(np.vstack([
            mapped(project.points_text(sources[fold != k], targets[fold != k]),
                   targets[fold == k], "source", *options) - sources[fold == k]
            for k in range(5)]))
    print(held_out(), held_out("--smoothing", 1e12), held_out("--tune", "smoothing"))
    assert held_out() == pytest.approx(6.87, abs=0.01)
    assert held_out("--smoothing", 1e12) == pytest.approx(5.83, abs=0.01)
    assert held_out("--tune", "smoothing") <= 5.75
