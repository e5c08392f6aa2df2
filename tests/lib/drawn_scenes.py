"""Pictures of overlapping shapes with exact truth, for the hosts."""
import functools

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from drawn_stars import turned

SIZE = 400, 300
VIEW = turned(25, (12, -7), 1.1)
# In the reference.
PROBES = np.array([(x, y) for x in (120, 200, 280) for y in (90, 150, 210)], float)
CLICK_ERRORS = np.array([(5, -3), (-4, 4), (3, 5)])


@functools.cache
def world(seed):
    """The picture that scenes show: 800 pixels square, with the reference's corner at 200, 200."""
    random = np.random.default_rng(seed)
    image = Image.new("L", (800, 800), 128)
    draw = ImageDraw.Draw(image)
    for reach in np.sort(4 + 40 * random.random(3000) ** 4)[::-1]:
        corners = random.uniform(0, 800, 2) + random.uniform(-reach, reach, (4, 2))
        draw.polygon([tuple(corner) for corner in corners], int(random.integers(30, 226)))
    return ndimage.gaussian_filter(np.asarray(image, float), 0.8)


@functools.cache
def spline_of_world(seed, period):
    return ndimage.spline_filter(world(seed)[:period, :period], mode="grid-wrap")


def scene(view=turned(0), size=SIZE, seed=1, period=800):
    """Eight-bit grey. The affine `view` says where it shows the places of the reference."""
    origin, *axes = view([(0, 0), (1, 0), (0, 1)])
    centres = np.dstack(np.meshgrid(*map(np.arange, size))) + 0.5
    x, y = np.moveaxis((centres - origin) @ np.linalg.inv(axes - origin) + 199.5, 2, 0)
    return ndimage.map_coordinates(spline_of_world(seed, period), [y, x], prefilter=False,
                                   mode="grid-wrap").clip(0, 255).round().astype(np.uint8)


def half_changed():
    """As scene(VIEW), but its right half shows something else."""
    return np.hstack([scene(VIEW)[:, :200], scene(seed=2)[:, 200:]])


def rough_clicks(view=VIEW):
    """The sources and targets of three pairs, each about six pixels off."""
    targets = PROBES[[0, 2, 7]]
    return view(targets) + CLICK_ERRORS, targets
