"""Aligning star fields beside astroalign: from pixels in memory to a fitted warp."""
import numpy as np
from scipy.ndimage import gaussian_filter

from cases import best_time, heading, report
from matching import label_with, ours, public_sets


def drawn(size, count):
    """Two noisy frames of one sky, shifted against each other."""
    random = np.random.default_rng(1)
    sky = np.zeros((size[1] + 60, size[0] + 90), np.float32)
    places = tuple(random.integers(0, side, count) for side in sky.shape)
    sky[places] = 110 / random.uniform(1e-3, 1, count)
    sky = gaussian_filter(sky, 1.4)
    return [part + random.standard_normal(part.shape, np.float32) + 100
            for part in (sky[:-60, :-90], sky[60:, 90:])]


def theirs(frames):
    """Its seconds, or None where it gives up."""
    import astroalign
    try:
        return best_time(lambda: astroalign.find_transform(*frames))
    except (astroalign.MaxIterError, ValueError, TypeError):
        return None


def bench_stars():
    heading("Aligning star fields")
    for label, frames in [*public_sets("stars"),
                          ("Drawn, 1 megapixel", drawn((1200, 900), 400)),
                          ("Drawn, 24 megapixels", drawn((6000, 4000), 10_000))]:
        result, seconds = ours(frames), theirs(frames)
        report(label_with(label, result), result["seconds"],
               seconds and ("astroalign", seconds))
