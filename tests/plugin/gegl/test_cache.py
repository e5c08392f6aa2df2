"""The operation fits again when its result would differ, and only then."""
import ctypes as c

import numpy as np
import pytest

import project
from graphs import Buffer, gegl, warp

TARGETS = np.random.default_rng(1).uniform(5, (315, 235), (60, 2))
NOISY = project.points_text(TARGETS + np.random.default_rng(2).normal(0, 1, (60, 2)), TARGETS)
BOWED = project.points_text(TARGETS + np.square(TARGETS - 150) / 2000, TARGETS)
SMALL, LARGE = (320, 240), (3200, 2400)


@pytest.fixture
def log():
    """What the operation logs in this process, at every level."""
    lines = []
    handler = c.CFUNCTYPE(None, c.c_char_p, c.c_int, c.c_char_p, c.c_void_p)(
        lambda domain, level, text, data: lines.append(text.decode()))
    number = gegl.g_log_set_handler(b"Rubbersheet", 0xFC, handler, None)
    yield lines
    gegl.g_log_remove_handler(b"Rubbersheet", number)


def said_for(node, size, log):
    log.clear()
    node.connect(Buffer(np.zeros((1, 1, 4), np.uint8), size=size), "input")
    node.pixels(rect=(0, 0, 8, 8))
    return "\n".join(log)


@pytest.mark.parametrize("options", [{"points": NOISY, "model": "polynomial", "degree": 3},
                                     {"points": BOWED, "model": "auto"}], ids=["named", "chosen"])
def test_a_polynomials_notice_follows_the_inputs_size(log, options):
    node = warp(None, **options)
    assert "swings" not in said_for(node, SMALL, log)
    assert "swings" in said_for(node, LARGE, log)
    assert "swings" not in said_for(node, SMALL, log)


@pytest.mark.parametrize("options, fits_again", [({}, False), ({"model": "auto"}, False),
                                                 ({"pin": "edges"}, True)])
def test_another_size_is_fitted_only_if_it_matters(log, options, fits_again):
    node = warp(None, points=NOISY, **options)
    assert "Fitting" in said_for(node, SMALL, log)
    assert ("Fitting" in said_for(node, LARGE, log)) == fits_again


def test_the_same_pairs_in_other_words_are_not_fitted_again(log):
    node = warp(None, points="0,0 1,1")
    assert "Fitting" in said_for(node, SMALL, log)
    node.set(points="0.0 0.0  1 1", sampler="linear")
    assert "Fitting" not in said_for(node, SMALL, log)
    node.set(points="0,0 1,2")
    assert "Fitting" in said_for(node, SMALL, log)
