"""The slowest fits that the limits allow, and some that they refuse."""
import numpy as np

from cases import SIZE, jittered

RANDOM = np.random.default_rng(2)


def bent(count, wrong=0.0):
    """Parallax along x with noise, and a share of gross errors."""
    targets = RANDOM.random((count, 2)) * SIZE
    sources = targets + RANDOM.normal(0, 0.05, targets.shape)
    sources[:, 0] += 40 * np.sin(targets[:, 0] / 700) * np.cos(targets[:, 1] / 600)
    gross = RANDOM.random(count) < wrong
    sources[gross] += RANDOM.normal(0, 200, (gross.sum(), 2))
    return sources.round(4), targets.round(4)


def swapped(count):
    sources, targets = (side.round(4) for side in jittered(count))
    middle = count // 2 + 7
    targets[[middle, middle + 1]] = targets[[middle + 1, middle]]
    return sources, targets


def tangled(count):
    sources, targets = jittered(count)
    spacing = np.sqrt(np.prod(SIZE) / count)
    return sources.round(4), (targets + RANDOM.normal(0, spacing / 2, targets.shape)).round(4)


def stacked(count, share):
    sources, targets = bent(count)
    targets[:int(share * count)] = 100
    return sources, targets


def cases():
    """What the pairs are, a function that makes them, and the options."""
    wendland = "kernel=wendland-c2 "
    return [
        ("10,000 pairs, two swapped", lambda: swapped(10000), "prevent-folds=1"),
        ("10,000 pairs, tangled", lambda: tangled(10000), "model=mls-rigid prevent-folds=1"),
        ("10,000 pairs", lambda: swapped(10000), "kernel=gaussian shape=900"),
        ("10,000 pairs", lambda: bent(10000), "centres=9999"),
        ("10,000 pairs", lambda: bent(10000), "centres=6000 tune=smoothing"),
        ("4000 pairs, two swapped", lambda: swapped(4000), "kernel=r-log-r shape=900"),
        ("1500 pairs, tangled", lambda: tangled(1500), "prevent-folds=1"),
        ("1500 pairs, two swapped", lambda: swapped(1500), "model=mls-affine prevent-folds=1"),
        ("200,000 pairs", lambda: bent(200000), "centres=2236 smoothing=0.01"),
        ("200,000 pairs, a fifth wrong", lambda: bent(200000, 0.2),
         "centres=800 reject-outliers=1 tune=smoothing"),
        ("200,000 pairs", lambda: swapped(200000), wendland + "shape=30"),
        ("200,000 pairs, tangled", lambda: tangled(200000), wendland + "prevent-folds=1"),
        ("200,000 pairs on one target", lambda: stacked(200000, 1), wendland + "reject-outliers=1"),
        ("200,000 pairs, half on one target", lambda: stacked(200000, 0.5),
         wendland + "reject-outliers=1"),
        ("200,000 pairs, a fifth wrong", lambda: bent(200000, 0.2), "model=auto reject-outliers=1"),
        ("6000 pairs, tangled", lambda: tangled(6000), "model=auto prevent-folds=1"),
        ("200,000 pairs", lambda: bent(200000), "model=b-spline spacing=10.5"),
        ("200,000 pairs, tangled", lambda: tangled(200000), "model=triangles prevent-folds=1"),
        ("2154 pairs", lambda: bent(2154), "model=surface-perspective tune=smoothing"),
        ("200,000 pairs, half wrong", lambda: bent(200000, 0.5),
         "model=surface-perspective centres=200 reject-outliers=1"),
        ("2154 pairs, tangled", lambda: tangled(2154), "model=spline-perspective"),
        ("600 pairs, tangled", lambda: tangled(600),
         "model=spline-perspective tune=smoothing prevent-folds=1"),
    ]
