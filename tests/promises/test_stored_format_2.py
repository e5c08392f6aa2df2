"""What users of 0.2.0 stored must open whole in every later release. Never change the fixtures.
Each holds the same warp: a cubic polynomial in a region, measured on a picture twice the size."""
import numpy as np
import pytest
from scipy.ndimage import map_coordinates

import project
from gimp_process import as_array
from graphs import run_gegl
from pixels import difference, load

FOLDER = project.TOP / "tests" / "fixtures" / "format-2"
INPUT = FOLDER.with_name("format-1") / "input.png"
SETTINGS = ["model=polynomial", "degree=3", "points-size=192x128", "feather=20", "sampler=linear",
            "region=24,16 168,16 168,112 24,112", "antialias=false", "linear-light=false"]


def cubic_terms(x, y):
    return np.stack([(x / 96) ** i * (y / 64) ** j for i in range(4) for j in range(4 - i)], -1)


def check(picture):
    """Least squares beyond the feather, and the input itself outside the region."""
    pairs = np.loadtxt((FOLDER / "points.txt").read_text().replace(",", " ").splitlines()) / 2
    coefficients = np.linalg.lstsq(cubic_terms(*pairs[:, 2:].T), pairs[:, :2], rcond=None)[0]
    y, x = np.mgrid[18:46, 22:74] + 0.5
    field = np.moveaxis(cubic_terms(x, y) @ coefficients, -1, 0)[::-1] - 0.5
    before = load(INPUT)
    inner = np.dstack([map_coordinates(before[..., c] * 1.0, field, order=1) for c in range(4)])
    assert difference(picture[18:46, 22:74], inner) <= 1
    outside = np.ones((64, 96), bool)
    outside[8:56, 12:84] = False
    assert np.array_equal(picture[outside], before[outside])
    assert difference(before[18:46, 22:74], inner) > 10


@pytest.mark.parametrize("points", [["points-file=points.txt"],
                                    ["points-file=table.csv", "columns=u,v,s,t"]])
def test_point_files(points, tmp_path):
    run_gegl(INPUT, "-o", tmp_path / "out.png", "--", "rubbersheet:warp", *points, *SETTINGS,
             cwd=FOLDER)
    check(load(tmp_path / "out.png"))


def test_gegl_graph(tmp_path):
    run_gegl("graph.xml", "-o", tmp_path / "out.png", cwd=FOLDER)
    check(load(tmp_path / "out.png"))


def test_xcf(gimp):
    image, layer = gimp.open_image(FOLDER / "region.xcf")
    check(as_array(gimp.projection(image)))
    assert gimp.filters(layer)[0]["model"] == "polynomial"
