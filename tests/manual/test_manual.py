"""Runs what the manual shows. Its `sh` blocks run in a folder that holds face.png and examples/;
commands that install or build are in `console` blocks, and are tested elsewhere."""
import os
import re
import shutil
import subprocess

import pytest

import interface
import pictures
import project
from drawn_stars import frame, likeness, turned
from graphs import Node
from pixels import difference, load, save

PAGES = [project.TOP / "README.md", *sorted((project.TOP / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)


@pytest.fixture
def folder(tmp_path):
    pictures.face().save(tmp_path / "face.png")
    shutil.copytree(project.TOP / "examples", tmp_path / "examples")
    return tmp_path


def run_page(page, folder):
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", "".join(blocks(page, "sh"))], cwd=folder, text=True,
        capture_output=True,
        env={**os.environ, "GEGL_PATH": project.gegl_path(), "LC_ALL": "C.UTF-8",
             "PATH": f"{project.COMMAND.parent}:{os.environ['PATH']}"})
    # The gegl command leaks any picture that a chain loads, and complains of that as it exits.
    warnings = [line for line in done.stderr.splitlines()
                if "WARNING" in line and "gegl_tile_cache_destroy" not in line]
    assert done.returncode == 0 and not warnings, done.stderr
    return done.stdout


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "sh")
                                  and p.name not in ("batch.md", "morph.md", "options.md")],
                         ids=lambda p: p.name)
def test_commands_run(page, folder):
    run_page(page, folder)


def test_the_batch_page_gives_what_it_says(folder):
    page = project.TOP / "docs" / "batch.md"
    printed = run_page(page, folder)
    for shown in blocks(page, "text"):
        assert set(shown.splitlines()) - {"…"} <= set(printed.splitlines())
    face, smile = load(folder / "face.png"), load(folder / "smile.png")
    assert difference(face, smile) > 100
    assert abs(load(folder / "mapped.png").astype(int) - smile).mean() < 3


def test_the_command_and_the_script_give_one_morph(folder):
    run_page(project.TOP / "docs" / "morph.md", folder)
    for name in (f"frame-{number:03}.png" for number in range(5)):
        # The script clips each picture's overshoot at sharp edges before it mixes them.
        apart = abs(load(folder / name).astype(int) - load(folder / "by-gegl" / name))
        assert (apart > 2).mean() < 0.005
    half = load(folder / "by-gegl" / "half.png")
    assert abs(load(folder / "frame-002.png").astype(int) - half).mean() < 2


def test_the_options_page_aligns_its_frame(folder):
    save(frame(), folder / "reference.png")
    save(frame(turned(25, (12, -7))), folder / "frame.png")
    run_page(project.TOP / "docs" / "options.md", folder)
    aligned = Node("gegl:load", path=folder / "aligned.png").pixels("Y'A u16")
    assert likeness(aligned, frame()) > 0.99


def test_the_gimp_script_adds_the_filter(gimp, folder):
    code, = blocks(project.TOP / "docs" / "gimp.md", "python")
    gimp.execute(f"import os; os.chdir({str(folder)!r})\n{code}")
    _, layer = gimp.open_image(folder / "smile.xcf")
    assert "left corner" in gimp.filters(layer)[0]["points"]


def test_the_options_page_is_in_step_with_the_code():
    rows = {cells[0].strip("`"): cells for line in (project.TOP / "docs" / "options.md").open()
            if line.startswith("| `") and len(cells := line.strip("| \n").split(" | ")) >= 3}
    properties = interface.properties()
    assert set(rows) >= set(properties)
    for name, facts in properties.items():
        default = str(facts["default"]).lower().removesuffix(".0")
        listed = re.findall(r"`([^`]+)`", rows[name][1])
        assert listed[:1] == default.split(), name
        if "values" in facts:
            assert listed == list(facts["values"]), name
        if "range" in facts:
            limits = re.search(r"\((\S+) to (\S+)\)", rows[name][1].replace("−", "-")).groups()
            assert list(map(float, limits)) == facts["range"], name
    text = (project.TOP / "docs" / "options.md").read_text()
    for flags in interface.flags().values():
        assert all(flag in properties or f"`--{flag}" in text for flag in flags)
    for keys in interface.json_keys(), *interface.matching_json_keys().values():
        assert all(f"`{key.rpartition('.')[2]}`" in text for key in keys)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target
