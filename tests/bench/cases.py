"""The pairs, the clock and the table that every benchmark shares."""
import json
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import project

SIZE = WIDTH, HEIGHT = 4000, 3000
THREADS = 2
SCRATCH = tempfile.TemporaryDirectory(prefix="rubbersheet-bench-")


def jittered(count, size=SIZE):
    """Sources on a jittered grid, and targets up to 8% of the spacing away on each axis."""
    random = np.random.default_rng(1)
    across = int(np.ceil(np.sqrt(count * size[0] / size[1])))
    cell = np.array([size[0] / across, size[1] / np.ceil(count / across)])
    grid = np.column_stack([np.arange(count) % across, np.arange(count) // across])
    sources = (grid + 0.5 + random.uniform(-0.25, 0.25, grid.shape)) * cell
    return sources, sources + random.uniform(-0.08, 0.08, grid.shape) * cell.min()


def clustered():
    """Ten groups of twenty, each within 60 pixels."""
    sources, targets = zip(*[(group + member, moved + member_moved)
                             for group, moved in zip(*jittered(10))
                             for member, member_moved in zip(*jittered(20, (60, 60)))])
    return np.array(sources), np.array(targets)


def scratch(name):
    return Path(SCRATCH.name) / name


def points_file(pairs):
    scratch("points.txt").write_text(project.points_text(*pairs))
    return scratch("points.txt")


def best_time(work, runs=5):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def core(pairs, *options, size=SIZE, threads=THREADS, target="best", measure="error"):
    """The seconds to fit and to render, their total, and the worst error over every pixel."""
    result = json.loads(subprocess.check_output(
        [project.BUILD / "tests" / "core-bench", points_file(pairs),
         *map(str, (*size, threads)), target, measure, *options]))
    return {"error": None, **result, "total": result["fit"] + result.get("render", 0)}


def heading(title):
    print(f"\n## {title}\n\n| What | Seconds | Against | Ratio | Worst error, px |\n"
          "|---|---|---|---|---|", flush=True)


def report(what, seconds, against=None, error=None):
    """`against` is a name and its seconds."""
    ratio = seconds / against[1] if against else None
    cells = [what, f"{seconds:.3g}", f"{against[0]} ({against[1]:.3g} s)" if against else "",
             f"{ratio:.3g}" if against else "",
             "" if error is None else f"{error:.2g}"]
    print("| " + " | ".join(cells) + " |", flush=True)
