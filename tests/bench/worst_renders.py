"""The jobs that cost most to render. Each must take under ten seconds a megapixel on two cores."""
import numpy as np

from cases import jittered

SIZE = (1000, 1000)


def tangled(count, size=SIZE, reach=None):
    """Targets anywhere in the picture, or up to `reach` spacings from their sources."""
    random = np.random.default_rng(2)
    sources, _ = jittered(count, size)
    if reach is None:
        return sources, random.uniform((0, 0), size, sources.shape)
    spacing = np.sqrt(size[0] * size[1] / count)
    return sources, sources + random.uniform(-reach, reach, sources.shape) * spacing


def parallax(count):
    sources, targets = jittered(count, SIZE)
    targets[:, 1] = sources[:, 1]
    return sources, targets


def shrunk(major, minor, degrees=0):
    """Three pairs that shrink by these factors along axes that are turned by `degrees`."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    turn = np.array([[c, -s], [s, c]])
    targets = np.array([[0.0, 0], [100, 0], [0, 100]])
    return targets @ turn @ np.diag([major, minor]) @ turn.T, targets


def horizon():
    """A floor that recedes to a horizon across the picture."""
    return (np.array([[0.0, 0], [1000, 0], [1000, 1000], [0, 1000]]),
            np.array([[490.0, 150], [510, 150], [650, 1000], [350, 1000]]))


def cases():
    """Each is a label, (sources, targets), the picture's size, and options for core()."""
    forward, steps = "direction=forward", "prevent-folds=1"
    loop = ["abyss-policy=loop", "sampler=lanczos"]
    dense = jittered(10_000, SIZE)
    large = (2000, 1500)
    return [
        ("1000 tangled pairs, forward", tangled(1000), SIZE, [forward]),
        ("1000 tangled pairs, forward, unfolded", tangled(1000), SIZE, [forward, steps]),
        ("1000 pairs in steps", tangled(1000, reach=0.6), SIZE, [steps]),
        ("1000 pairs in steps, forward", tangled(1000, reach=0.6), SIZE, [forward, steps]),
        ("1000 pairs in steps, Jacobian", tangled(1000, reach=0.6), SIZE,
         [forward, steps, "render=jacobian"]),
        ("1500 pairs in steps, forward", tangled(1500, reach=0.65), SIZE, [forward, steps]),
        ("10,000 pairs, forward", dense, SIZE, [forward]),
        ("10,000 folded pairs, forward", tangled(10_000, reach=1), SIZE, [forward]),
        ("10,000 pairs, Jacobian", dense, SIZE, ["render=jacobian"]),
        ("10,000 pairs, tolerance 1e-9", dense, SIZE, ["tolerance=1e-9"]),
        ("10,000 pairs within 100 pixels", jittered(10_000, (100, 100)), (128, 128), []),
        ("10,000 pairs, mls-rigid", dense, SIZE, ["model=mls-rigid"]),
        ("10,000 pairs, mls-affine, forward", dense, SIZE, ["model=mls-affine", forward]),
        ("2000 pairs, surface", parallax(2000), SIZE, ["model=surface"]),
        ("200,000 Wendland pairs, forward", jittered(200_000, large), large,
         ["kernel=wendland-c2", forward]),
        ("10,000 pairs, shepard, forward", dense, SIZE, ["model=shepard", "falloff=3", forward]),
        ("10,000 tangled triangles, forward", tangled(10_000), SIZE, ["model=triangles", forward]),
        ("Shrunk 100 times, loop, Lanczos", shrunk(100, 100), SIZE, loop),
        ("Shrunk 100 times, clamp, Lanczos", shrunk(100, 100), SIZE,
         ["abyss-policy=clamp", "sampler=lanczos"]),
        ("Shrunk 64 by 4 times on a slant, loop, Lanczos", shrunk(64, 4, 45), SIZE, loop),
        ("A horizon, loop, Lanczos", horizon(), SIZE, ["model=perspective", *loop]),
    ]
