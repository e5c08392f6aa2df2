"""Gaussian stars with exact truth, for the hosts. The matcher's own tests have harder skies."""
import numpy as np


def turned(degrees, shift=(0, 0), scale=1.0, about=(200, 150)):
    """Where a camera sees places in the sky, if the reference sees them as they are."""
    c, s = scale * np.cos(np.radians(degrees)), scale * np.sin(np.radians(degrees))
    return lambda places: (np.asarray(places) - about) @ [[c, s], [-s, c]] + about + shift


def frame(view=turned(0), size=(400, 300), sky=1, stars=700, peak=40000):
    """Sixteen-bit counts. Each `sky` is another one, and reaches 200 pixels past the reference."""
    random = np.random.default_rng(sky)
    places = view(random.uniform((-200, -200), np.maximum(size, (600, 500)), (stars, 2)))
    heights = peak * (0.1 + 0.9 * random.random(stars) ** 3)
    noise = np.random.default_rng(np.abs(places[0] * 1000).astype(int))
    counts = noise.normal(peak / 20, peak / 400, size[::-1])
    for (x, y), height in zip(places, heights):
        xs, ys = (np.arange(max(0, int(v) - 7), min(side, int(v) + 8))
                  for v, side in zip((x, y), size))
        counts[np.ix_(ys, xs)] += height * np.outer(np.exp(-(ys + 0.5 - y) ** 2 / 4.5),
                                                    np.exp(-(xs + 0.5 - x) ** 2 / 4.5))
    return counts.clip(0, 65535).round().astype(np.uint16)


def likeness(aligned, reference):
    """The correlation of grey-and-alpha `aligned` with `reference`, where the first is opaque.
    Stars that are half a pixel off give about 0.97."""
    opaque = aligned[..., -1] == aligned[..., -1].max()
    assert opaque.mean() > 0.1
    return np.corrcoef(aligned[..., 0][opaque], reference[opaque])[0, 1]
