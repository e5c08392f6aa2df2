"""`region` means the same in the operation and in the command."""
import numpy as np

from command import mapped, output
from graphs import run_gegl
from pixels import difference, load, noise, save

PIN = "60,50 70,55"
REGION = "20,10 130,10 130,100 20,100; 100,30 115,30 115,80 100,80"


def test_the_outside_is_copied_by_both(tmp_path):
    pixels = noise(150, 120)
    picture = save(pixels, tmp_path / "in.png")
    output("warp", picture, "-o", tmp_path / "command.png", "--points", PIN, "--region", REGION)
    run_gegl(picture, "-o", tmp_path / "gegl.png", "--", "rubbersheet:warp", f"points={PIN}",
             f"region={REGION}")
    inside = np.zeros((120, 150), bool)
    inside[10:100, 20:130] = True
    inside[30:80, 100:115] = False
    results = [load(tmp_path / name) for name in ("command.png", "gegl.png")]
    for result in results:
        assert np.array_equal(result[~inside], pixels[~inside])
        assert (result != pixels).any(axis=2)[inside].mean() > 0.8
    assert difference(*results) <= 1.5


def test_mapped_points_keep_to_it():
    places = mapped(PIN, [(60, 50), (5, 5), (110, 50)], "target", "--region", REGION)
    assert np.allclose(places, [(70, 55), (5, 5), (110, 50)], atol=1e-6)
