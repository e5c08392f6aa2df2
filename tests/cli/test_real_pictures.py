"""The public photographs, maps and tissue sections, through the command."""
import numpy as np
import pytest
from PIL import Image

import project
from command import mapped, run

# Of the median error, in source pixels. The Oxford sets' bounds are the measured error plus 15%.
# Their truth is a homography, which a real lens does not obey, so lower is not always better.
BOUNDS = {"kidney": 3.5, "lung": 6.0, "retina": 1.0, "map": 2.5, "infrared": 2.5,
          "graf3": 0.67, "graf5": 0.70, "boat4": 0.72, "leuven5": 0.44}


def public_set(name):
    """The two files, and the true sources and targets."""
    if name == "kidney":
        return (*(project.public_data(f"kidney/Rat-Kidney_{stain}.jpg")
                  for stain in ("PanCytokeratin", "HE")), *project.kidney_landmarks())
    folder = project.public_data(f"pairs/{name}")
    return folder / "source.jpg", folder / "target.jpg", *project.true_pairs(f"pairs/{name}")


def median_error(done, sources, targets):
    assert done.returncode == 0, done.stderr
    found = mapped(done.stdout, targets, "source", "--model", "auto")
    error = np.median(np.linalg.norm(found - sources, axis=1))
    print(f"median error {error:.2f}")
    return error


def turn(degrees):
    def change(image, places):
        turned = image.rotate(degrees, Image.BICUBIC, expand=True, fillcolor="white")
        c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        return turned, ((places - np.divide(image.size, 2)) @ [[c, -s], [s, c]]
                        + np.divide(turned.size, 2)), 1
    return change


def mirror(image, places):
    return image.transpose(Image.FLIP_LEFT_RIGHT), places * (-1, 1) + (image.width, 0), 1


def shrink(image, places):
    small = image.resize([round(0.7 * side) for side in image.size], Image.LANCZOS)
    return small, places * np.divide(small.size, image.size), 0.7


@pytest.mark.parametrize("name", BOUNDS)
def test_a_set_aligns_within_its_bound(name):
    source, target, *truth = public_set(name)
    assert median_error(run("match", source, target), *truth) <= BOUNDS[name]


@pytest.mark.parametrize("change", [turn(37), turn(180), mirror, shrink],
                         ids=["37", "180", "mirrored", "0.7"])
@pytest.mark.parametrize("name", ["kidney", "lung"])
def test_tissue_aligns_however_it_lies(tmp_path, name, change):
    source, target, sources, targets = public_set(name)
    image, sources, scale = change(Image.open(source).convert("RGB"), sources)
    image.save(tmp_path / "source.tif")
    done = run("match", tmp_path / "source.tif", target)
    assert median_error(done, sources, targets) / scale <= BOUNDS[name]


@pytest.mark.parametrize("name, bound", [("graf5", 2), ("map", 2.5)])
def test_three_rough_clicks_are_enough(name, bound):
    source, target, sources, targets = public_set(name)
    far = [np.argmax(targets @ direction) for direction in ((-1, -1), (1, -1), (0, 1))]
    clicks = project.points_text(sources[far] + [(5, -3), (-4, 4), (3, 5)], targets[far])
    assert median_error(run("match", source, target, "--points", clicks), sources, targets) <= bound
