"""Aligning star fields beside astroalign: from pixels in memory to a fitted warp."""
import json
import subprocess

import numpy as np
from PIL import Image
from scipy.ndimage import gaussian_filter

import project
from cases import best_time, heading, report, scratch


def drawn(size, count):
    """Two noisy frames of one sky, shifted against each other."""
    random = np.random.default_rng(1)
    sky = np.zeros((size[1] + 60, size[0] + 90), np.float32)
    places = tuple(random.integers(0, side, count) for side in sky.shape)
    sky[places] = 110 / random.uniform(1e-3, 1, count)
    sky = gaussian_filter(sky, 1.4)
    return [part + random.standard_normal(part.shape, np.float32) + 100
            for part in (sky[:-60, :-90], sky[60:, 90:])]


def public_sets():
    for folder in sorted((project.DATA / "stars").glob("*")):
        frames = [np.float32(Image.open(next(folder.glob(side + ".*"))))
                  for side in ("source", "target")]
        yield f"`{folder.name}`", [f.mean(2) if f.ndim == 3 else f for f in frames]


def ours(frames):
    for name, frame in zip("ab", frames):
        scratch(name).write_bytes(np.int32(frame.shape[::-1]).tobytes() + frame.tobytes())
    command = project.BUILD / "tests" / "match-bench", scratch("a"), scratch("b")
    return json.loads(subprocess.check_output(command))


def theirs(frames):
    """Its seconds, or None where it gives up."""
    import astroalign
    try:
        return best_time(lambda: astroalign.find_transform(*frames))
    except (astroalign.MaxIterError, ValueError, TypeError):
        return None


def bench_stars():
    heading("Aligning star fields")
    for label, frames in [*public_sets(), ("Drawn, 1 megapixel", drawn((1200, 900), 400)),
                          ("Drawn, 24 megapixels", drawn((6000, 4000), 10_000))]:
        result, seconds = ours(frames), theirs(frames)
        report(f"{label}: {result['pairs']} pairs, {result['kilobytes'] / 1e3:.0f} MB",
               result["seconds"], seconds and ("astroalign", seconds), seconds and 1)
