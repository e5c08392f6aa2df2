"""The public star fields, through the command."""
import itertools

import numpy as np
import pytest

import project
from command import mapped, run

# The median leave-one-out error of each set's own truth.
FLOORS = {"m27-subs": 0.27, "m17-mosaic": 0.10, "gc-filters": 0.13, "allsky": 0.19, "aurora": 0.53}
FISHEYES = "allsky", "aurora"


def frame(name, side):
    return next(project.public_data(f"stars/{name}").glob(f"{side}.*"))


@pytest.mark.parametrize("name", FLOORS)
def test_a_set_aligns_close_to_its_floor(name):
    done = run("match", frame(name, "source"), frame(name, "target"))
    pairs = done.stdout
    assert done.returncode == 0 and ("is a guess" in done.stderr) == (name in FISHEYES)
    sources, targets = project.true_pairs(f"stars/{name}")
    errors = np.linalg.norm(mapped(pairs, targets, "source", "--model", "auto") - sources, axis=1)
    print(name, np.median(errors), np.sqrt(np.mean(errors ** 2)))
    assert np.median(errors) <= 1.5 * FLOORS[name]


# Both all-sky cameras see the northern constellations, so those two are not unrelated.
@pytest.mark.parametrize("first, second", [
    pair for pair in itertools.combinations(FLOORS, 2) if pair != FISHEYES])
def test_unrelated_sets_are_refused(first, second):
    done = run("match", frame(first, "source"), frame(second, "target"))
    assert (done.returncode, done.stdout) == (1, "")
    assert "do not show the same stars" in done.stderr
