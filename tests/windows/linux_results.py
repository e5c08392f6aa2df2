"""Writes the jobs' inputs, and what the Linux build makes of them."""
import os

import numpy as np

import command
import drawn_scenes
import drawn_stars
import jobs
import pixels
import project
from graphs import run_gegl

(jobs.FOLDER / "linux").mkdir(parents=True)
os.chdir(jobs.FOLDER)

sources = np.random.default_rng(1).uniform((0, 0), (400, 300), (30, 2))
targets = drawn_stars.turned(4, (6, -3))(sources) + 5 * np.sin(sources[:, ::-1] / 60)
(jobs.FOLDER / jobs.PAIRS).write_text(project.points_text(sources, targets))
pixels.save(pixels.waves(400, 300), "in.png")
pixels.save(drawn_stars.frame(), "stars-reference.png")
pixels.save(drawn_stars.frame(drawn_stars.turned(25, (12, -7))), "stars-moved.png")
pixels.save(drawn_scenes.scene(), "scene-reference.png")
pixels.save(drawn_scenes.scene(drawn_scenes.VIEW), "scene-moved.png")

for name, graph in jobs.GRAPHS.items():
    (jobs.FOLDER / f"{name}.xml").write_text(f"<gegl>{graph}</gegl>")
    log = run_gegl(f"{name}.xml", "-o", f"linux/{name}.png")
    assert "Rubbersheet-WARNING" not in log, log
for stored in (project.TOP / "tests" / "fixtures").glob("format-*"):
    run_gegl("graph.xml", "-o", jobs.FOLDER / "linux" / f"{stored.name}.png", cwd=stored)
for model in jobs.MODELS:
    (jobs.FOLDER / "linux" / f"{model}.json").write_text(command.output(*jobs.check_words(model)))
