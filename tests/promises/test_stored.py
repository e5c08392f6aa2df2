"""What users stored must open whole in every later release. Never change the fixtures: add more.
All three hold the same warp, and the picture that it should give is worked out here with SciPy."""
import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.ndimage import map_coordinates

import project
from gimp_process import as_array
from graphs import run_gegl
from pixels import difference, load

FOLDER = project.TOP / "tests" / "fixtures" / "format-1"
SETTINGS = ("kernel=cubic smoothing=0.25 amount=0.75 sampler=linear antialias=false "
            "abyss-policy=clamp").split()


def expected():
    sources = np.array([(0, 0), (96, 0), (96, 64), (0, 64), (30, 20), (70, 40.5)], float)
    targets = sources + 0.75 * np.array([(0, 0)] * 4 + [(12, 6), (-8, 4.5)])
    radius = np.sqrt(np.mean(np.sum((targets - targets.mean(0)) ** 2, axis=1)))
    smoothing = 0.25 * radius ** 3 / np.array([np.inf] * 4 + [1, 4])
    y, x = np.mgrid[:64, :96] + 0.5
    field = RBFInterpolator(targets, sources, kernel="cubic", smoothing=smoothing)(
        np.column_stack([x.flat, y.flat])).T[::-1] - 0.5
    code = load(FOLDER / "input.png") / 255
    light = np.where(code > 0.04045, ((code + 0.055) / 1.055) ** 2.4, code / 12.92)
    light = np.dstack([map_coordinates(light[..., c], field, order=1, mode="nearest")
                       for c in range(4)]).reshape(64, 96, 4)
    return 255 * np.where(light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, 12.92 * light)


def test_points_text(tmp_path):
    run_gegl(FOLDER / "input.png", "-o", tmp_path / "out.png", "--", "rubbersheet:warp",
             f"points-file={FOLDER / 'points.txt'}", *SETTINGS)
    assert difference(load(tmp_path / "out.png"), expected()) <= 1.5


def test_gegl_graph(tmp_path):
    run_gegl("graph.xml", "-o", tmp_path / "out.png", cwd=FOLDER)
    assert difference(load(tmp_path / "out.png"), expected()) <= 1.5


def test_xcf(gimp):
    image, layer = gimp.open_image(FOLDER / "filter.xcf")
    assert difference(as_array(gimp.projection(image)), expected()) <= 1.5
    assert 'name="nose, tip"' in gimp.filters(layer)[0]["points"]


def test_xcf_with_notes(gimp):
    """The same warp as 0.2.0 stores it, on the same picture."""
    image, layer = gimp.open_image(FOLDER.with_name("format-2") / "filter.xcf")
    assert difference(as_array(gimp.projection(image)), expected()) <= 1.5
    gimp.evaluate(f"Image({image}).flip(Gimp.OrientationType.VERTICAL)")
    assert gimp.warp(image, layer, follow_layer=True) is None
    assert difference(as_array(gimp.projection(image)), expected()[::-1]) <= 1.5
