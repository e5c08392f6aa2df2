"""What the benchmarks of finding pairs share."""
import json
import subprocess

import numpy as np
from PIL import Image

import project
from cases import scratch


def grey(path):
    values = np.float32(Image.open(path))
    return values.mean(2) if values.ndim == 3 else values


def public_sets(kind):
    for folder in sorted((project.DATA / kind).glob("*")):
        yield f"`{folder.name}`", [grey(next(folder.glob(side + ".*")))
                                   for side in ("source", "target")]


def ours(frames):
    for name, frame in zip("ab", frames):
        scratch(name).write_bytes(np.int32(frame.shape[::-1]).tobytes() + frame.tobytes())
    command = project.BUILD / "tests" / "match-bench", scratch("a"), scratch("b")
    return json.loads(subprocess.check_output(command))


def label_with(label, result):
    return f"{label}: {result['pairs']} pairs, {result['kilobytes'] / 1e3:.0f} MB"
