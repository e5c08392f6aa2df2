"""Running the rubbersheet command."""
import io
import json
import os
import subprocess

import numpy as np

import project


def run(*arguments, stdin="", env=None):
    return subprocess.run([project.COMMAND, *map(str, arguments)],
                          input=stdin, capture_output=True, encoding="utf-8", timeout=120,
                          env={**os.environ, "LC_ALL": "C.UTF-8", **(env or {})})


def output(*arguments, **keywords):
    done = run(*arguments, **keywords)
    assert done.returncode == 0, done.stderr
    return done.stdout


def check(points, *arguments):
    return json.loads(output("check", "--json", "--points", points, *arguments))


def mapped(points, positions, to, *arguments):
    text = "\n".join("%r %r" % tuple(map(float, p)) for p in positions)
    return np.loadtxt(io.StringIO(output("map", "--points", points, "--to", to, *arguments,
                                         stdin=text)), ndmin=2)


def rms(differences):
    return np.sqrt(np.mean(np.sum(np.square(differences), axis=1)))
