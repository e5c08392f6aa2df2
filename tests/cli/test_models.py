"""The triangle, inverse-distance, polynomial and B-spline models against other implementations."""
import subprocess

import numpy as np
import pytest
from osgeo import gdal
from scipy.interpolate import BSpline, LinearNDInterpolator

import project
from command import check, mapped, output, rms, run
from graphs import Buffer, warp

SIZE = WIDTH, HEIGHT = 320, 240
PIXELS = np.column_stack([a.ravel() for a in np.mgrid[:HEIGHT, :WIDTH][::-1] + 0.5])


def scattered(count, move, seed=1):
    random = np.random.default_rng(seed)
    targets = random.uniform(5, np.subtract(SIZE, 5), (count, 2))
    return targets + random.normal(0, move, targets.shape), targets


def field(sources, targets, **options):
    node = warp(Buffer(np.zeros((HEIGHT, WIDTH, 4), np.uint8)), render="coordinates",
                points=project.points_text(sources, targets), **options)
    return node.pixels("RGBA float")[..., :2].reshape(-1, 2)


@pytest.mark.parametrize("count", [4, 60, 3000])
def test_triangles_agree_with_scipy_at_every_pixel(count):
    sources, targets = scattered(count, 60 / count ** 0.5)
    expected = LinearNDInterpolator(targets, sources)(PIXELS)
    assert np.nanmax(abs(field(sources, targets, model="triangles") - expected)) < 1e-4


def test_forward_triangles_invert_scipy():
    targets, sources = scattered(60, 1)
    found = field(sources, targets, model="triangles", direction="forward")
    assert np.nanmedian(abs(LinearNDInterpolator(sources, targets)(found) - PIXELS)) < 1e-4
    assert np.nanmax(abs(LinearNDInterpolator(sources, targets)(found) - PIXELS)) < 0.01


@pytest.mark.parametrize("falloff", [1.0, 2.0, 3.5])
def test_shepard_follows_its_formula(falloff):
    sources, targets = scattered(400, 2)
    weights = np.linalg.norm(PIXELS[::7, None] - targets, axis=2) ** -falloff
    expected = PIXELS[::7] + weights @ (sources - targets) / weights.sum(1, keepdims=True)
    found = field(sources, targets, model="shepard", falloff=falloff)
    assert abs(found[::7] - expected).max() < 0.01


def test_shepard_agrees_with_imagemagick(tmp_path):
    sources, targets = scattered(9, 6)
    ramp = np.column_stack([PIXELS, 0 * PIXELS[:, 0]]) * 128
    (tmp_path / "in.rgb").write_bytes(ramp.astype("<u2").tobytes())
    raw = subprocess.check_output(
        ["convert", "-size", f"{WIDTH}x{HEIGHT}", "-depth", "16", "-endian", "LSB",
         tmp_path / "in.rgb", "-filter", "point", "-interpolate", "bilinear", "-distort",
         "Shepards", project.points_text(sources, targets),
         "-depth", "16", "-endian", "LSB", "rgb:-"])
    theirs = np.frombuffer(raw, "<u2").reshape(-1, 3)[:, :2] / 128
    ours = field(sources, targets, model="shepard")
    inside = np.all((ours > 1) & (ours < np.subtract(SIZE, 1)), axis=1)
    # Within a pixel of a pair, ImageMagick's weight stops growing.
    inside &= np.linalg.norm(PIXELS[:, None] - targets, axis=2).min(1) > 1
    assert abs(ours - theirs)[inside].max() < 0.02


@pytest.mark.parametrize("degree", [2, 3])
def test_polynomials_agree_with_gdal(degree):
    gdal.UseExceptions()
    sources, targets = scattered(40, 3)
    targets = targets * 30 + (500_000, 4_000_000)
    picture = gdal.GetDriverByName("MEM").Create("", WIDTH, HEIGHT)
    picture.SetGCPs([gdal.GCP(*t, 0, *s) for s, t in zip(sources.tolist(), targets.tolist())], "")
    transformer = gdal.Transformer(picture, None,
                                   ["METHOD=GCP_POLYNOMIAL", f"MAX_GCP_ORDER={degree}"])
    points = project.points_text(sources, targets)
    options = ("--model", "polynomial", "--degree", degree)
    places = PIXELS[::997]
    theirs = np.array(transformer.TransformPoints(0, places.tolist())[0])[:, :2]
    ours = mapped(points, places, "target", *options, "--direction", "forward")
    assert abs(ours - theirs).max() < 1e-3
    back = np.array(transformer.TransformPoints(1, theirs.tolist())[0])[:, :2]
    assert abs(mapped(points, theirs, "source", *options) - back).max() < 1e-4


@pytest.mark.parametrize("degree", [4, 5])
def test_higher_degrees_are_least_squares(degree):
    def terms(points):
        x, y = (points / 160 - 1).T
        return np.column_stack([x ** i * y ** j for i in range(degree + 1)
                                for j in range(degree + 1 - i)])
    sources, targets = scattered(80, 2)
    expected = terms(PIXELS) @ np.linalg.lstsq(terms(targets), sources, rcond=None)[0]
    assert abs(field(sources, targets, model="polynomial", degree=degree) - expected).max() < 1e-3


def test_a_polynomial_warns_where_it_swings_and_says_what_it_needs():
    points = project.points_text(*scattered(60, 1))
    assert check(points, "--model", "polynomial", "--size", "320x240")["notices"] == []
    notice, = check(points, "--model", "polynomial", "--degree", 5, "--size", "800x600")["notices"]
    assert "swings" in notice
    few = project.points_text(*scattered(12, 1))
    assert "at least 15" in run("check", "--points", few, "--model=polynomial", "--degree=4").stderr
    rows = np.array([(x, y) for x in range(0, 90, 10) for y in (0, 40, 80)])
    assert "too few rows" in run("check", "--points", project.points_text(rows, rows),
                                 "--model=polynomial", "--degree=3").stderr


def test_the_b_spline_minimises_residuals_plus_bending():
    sources, targets = scattered(300, 3)
    sources[:2] = targets[:2] = (0, 0), SIZE
    splines = [BSpline(np.arange(-3, side / 40 + 4) * 40, np.eye(side // 40 + 3), 3)
               for side in SIZE]

    def terms(points):
        x, y = splines[0](points[:, 0]), splines[1](points[:, 1])
        return (x[:, :, None] * y[:, None]).reshape(len(points), -1)

    def along(axis, derivative=0):
        return splines[axis](np.arange(SIZE[axis]) + 0.5, derivative)

    # Each term is a product of one in x and one in y, so its sums over the pixels are too.
    def gram(axis, derivative):
        return along(axis, derivative).T @ along(axis, derivative)
    bending = sum(times * np.kron(gram(0, by_x), gram(1, by_y))
                  for times, by_x, by_y in [(1, 2, 0), (2, 1, 1), (1, 0, 2)])
    stiffness = 0.05 * rms(targets - targets.mean(0)) ** 2 / (8 * np.pi) + 1e-3 * 40 ** 2
    design = terms(targets)
    grid = np.linalg.solve(design.T @ design + stiffness * bending, design.T @ sources)
    expected = np.einsum("xi,yj,ijc->yxc", along(0), along(1),
                         grid.reshape(WIDTH // 40 + 3, -1, 2), optimize=True).reshape(-1, 2)
    found = field(sources, targets, model="b-spline", spacing=40.0, smoothing=0.05)
    assert abs(found - expected).max() < 2e-3


@pytest.mark.parametrize("name, most", [("lung", 8.65), ("kidney", 5.85)])
def test_auto_predicts_held_out_landmarks(name, most):
    if name == "kidney":
        sources, targets = project.kidney_landmarks()
    else:
        sources, targets = project.true_pairs("pairs/lung")
    fold = np.arange(len(sources)) % 5
    error = rms(np.vstack([
        mapped(project.points_text(sources[fold != k], targets[fold != k]), targets[fold == k],
               "source", "--model", "auto") - sources[fold == k] for k in range(5)]))
    print(name, error)
    assert error <= most


def test_check_shows_what_auto_chose_and_the_runners_up():
    sources, targets = scattered(40, 0.3)
    points = project.points_text(sources * (-2, 2), targets)
    report = check(points, "--model", "auto")
    assert (report["model"], report["mirror"]) == ("similarity", True)
    first, *others = report["candidates"]
    assert first["model"] == "similarity" and first["loo_rms"] == pytest.approx(report["loo_rms"])
    assert {row["kernel"] for row in others} == {None, "thin-plate", "cubic", "linear"}
    table = output("check", "--points", points, "--model", "auto")
    assert "similarity mirror=true" in next(row for row in table.splitlines() if "<- chosen" in row)
    assert check(points)["candidates"] is None
