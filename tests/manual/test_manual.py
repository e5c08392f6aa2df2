"""Runs what the manual shows. Its `sh` blocks run in a folder that holds face.png, examples/ and
two star fields, and must print what the page's `text` blocks show. Commands that install or build,
or that need the reader's own files or machines, are in `console` blocks, which are not run here."""
import os
import re
import shutil
import subprocess

import pytest

import interface
import project
from drawn_stars import frame, likeness, turned
from graphs import Node
from pixels import difference, load, save

DOCS = project.TOP / "docs"
PAGES = [project.TOP / "README.md", *sorted(DOCS.glob("*.md"))]
PAGES_WITH_THEIR_OWN_TEST = {"align.md", "batch.md", "morph.md", "options.md"}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)


@pytest.fixture
def folder(tmp_path):
    shutil.copy(DOCS / "pictures" / "face.png", tmp_path)
    (tmp_path / "docs").symlink_to(DOCS)
    save(frame(), tmp_path / "reference.png")
    save(frame(turned(25, (12, -7))), tmp_path / "frame.png")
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
    for shown in blocks(page, "text"):
        assert set(shown.splitlines()) - {"…"} <= set(done.stdout.splitlines())


def is_aligned(path):
    return likeness(Node("gegl:load", path=path).pixels("Y'A u16"), frame()) > 0.99


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "sh")
                                  and p.name not in PAGES_WITH_THEIR_OWN_TEST],
                         ids=lambda p: p.name)
def test_commands_run(page, folder):
    run_page(page, folder)


def test_the_batch_page_gives_what_it_says(folder):
    assert blocks(DOCS / "batch.md", "text")
    run_page(DOCS / "batch.md", folder)
    face, smile = load(folder / "face.png"), load(folder / "smile.png")
    assert difference(face, smile) > 100
    assert abs(load(folder / "mapped.png").astype(int) - smile).mean() < 3


def test_the_command_and_the_script_give_one_morph(folder):
    run_page(DOCS / "morph.md", folder)
    for name in (f"frame-{number:03}.png" for number in range(5)):
        # The script clips each picture's overshoot at sharp edges before it mixes them.
        apart = abs(load(folder / name).astype(int) - load(folder / "by-gegl" / name))
        assert (apart > 2).mean() < 0.005
    half = load(folder / "by-gegl" / "half.png")
    assert abs(load(folder / "frame-002.png").astype(int) - half).mean() < 2


def test_the_options_page_aligns_its_frame(folder):
    run_page(DOCS / "options.md", folder)
    assert is_aligned(folder / "aligned.png")


def test_the_align_page_aligns_its_frame_both_ways(folder):
    run_page(DOCS / "align.md", folder)
    assert is_aligned(folder / "aligned" / "frame.png")
    assert is_aligned(folder / "frame-aligned.png")


def test_the_gimp_script_adds_the_filter(gimp, folder):
    code, = blocks(DOCS / "batch.md", "python")
    gimp.execute(f"import os; os.chdir({str(folder)!r})\n{code}")
    _, layer = gimp.open_image(folder / "smile.xcf")
    assert "left corner" in gimp.filters(layer)[0]["points"]


def test_the_options_page_is_in_step_with_the_code():
    rows = {cells[0].strip("`"): cells for line in (DOCS / "options.md").open()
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
    text = (DOCS / "options.md").read_text()
    for flags in interface.flags().values():
        assert all(flag in properties or f"`--{flag}" in text for flag in flags)
    for keys in interface.json_keys(), *interface.matching_json_keys().values():
        assert all(f"`{key.rpartition('.')[2]}`" in text for key in keys)


def test_the_library_page_lists_every_code():
    header = (project.TOP / "core" / "include" / "rubbersheet" / "codes.h").read_text()
    errors, notices = header.split("namespace notice_codes {")
    page = (DOCS / "library.md").read_text()
    for title, declarations in ("Error", errors), ("Notice", notices):
        table = page.split(f"| {title} | Meaning |")[1].split("\n\n")[0]
        listed = re.findall(r"^\| `(.+?)`", table, re.M)
        assert listed and sorted(listed) == sorted(re.findall(r'\{"(.+?)"\}', declarations))


def test_the_mathematics_page_has_every_model_and_kernel():
    page = (DOCS / "mathematics.md").read_text()
    properties = interface.properties()
    for name in *properties["model"]["values"], *properties["kernel"]["values"]:
        assert f"`{name}`" in page


def links(page):
    """Each link's file, and its anchor or ""."""
    return [((page.parent / name).resolve() if name else page, anchor)
            for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text())]


def anchors(page):
    """The anchors that GitHub and GitLab make of the page's headings."""
    prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.S)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose, re.M)}


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for path, anchor in links(page):
        assert path.exists(), path
        assert not anchor or anchor in anchors(path), f"{path.name}#{anchor}"


def test_the_readme_leads_to_every_page():
    readme, *pages = PAGES
    assert {page.resolve() for page in pages} <= {path for path, _ in links(readme)}
