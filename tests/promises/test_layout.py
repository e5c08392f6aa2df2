"""A program built against a release either keeps working or fails to load: the soname changes
whenever the layout of a public type does."""
import re
import shutil
import struct
import subprocess

import pytest

import project
from layout import measure
from soname import Soname

INCLUDE = project.TOP / "core" / "include"


@pytest.fixture(scope="module")
def layout():
    return measure(INCLUDE)


@pytest.mark.skipif(struct.calcsize("P") != 8, reason="the records are for 64-bit systems")
def test_the_layout_is_the_one_recorded_for_the_soname(layout):
    complaint = Soname(project.TOP).complaint(layout)
    assert not complaint, complaint


def test_the_library_has_the_newest_soname():
    soname = Soname(project.TOP)
    listing = subprocess.check_output(
        ["readelf", "-d", project.BUILD / "core" / "librubbersheet.so"], text=True)
    assert re.search(r"\(SONAME\).*\[(.*)\]", listing)[1] == soname.name
    numbers = sorted(int(path.stem.split(".")[-1]) for path in soname.file.parent.iterdir())
    assert numbers == list(range(len(numbers)))
    assert soname.name == f"librubbersheet.so.{numbers[-1]}" != "librubbersheet.so.0"


def test_the_version_is_the_same_everywhere():
    places = {"meson.build": r"version: '(.*?)'", "debian/changelog": r"\((.*?)\)",
              "data/org.gimp.GIMP.Plugin.Rubbersheet.metainfo.xml": r'<release version="(.*?)"'}
    assert len({re.search(pattern, (project.TOP / name).read_text())[1]
                for name, pattern in places.items()}) == 1


def tree(top, soversion, version, distribution):
    for name, text in [("core/meson.build", f"soversion = '{soversion}'\n"),
                       ("debian/changelog", f"rubbersheet ({version}) {distribution};")]:
        (top / name).parent.mkdir(exist_ok=True)
        (top / name).write_text(text)
    return Soname(top)


# Each change is to another type, so that one compilation serves them all.
SAME_SIZE = {
    "Options": ("options.h", "bool affine_part = true;", r"\g<0> bool in_padding;"),
    "Pair": ("points.h", "bool has_target = true;", r"\g<0> bool in_tail_padding : 1;"),
    "Zoom": ("render.h", "double input_step", "long input_step"),
    "CopiedRun": ("render.h", r"(int source_x;)(\s+)(int source_y;)", r"\3\2\1"),
    "PixelSink": ("render.h", r"virtual void write.*", r"\g<0> virtual void flush() {}"),
    "PixelSource": ("render.h", r"(?s)(virtual ~PixelSource.*?;)(.*?= 0;)", r"\2\1"),
    "OptionSpec::Access": ("options.h", r"void \(\*set\)", "bool (*set)"),
}
OTHER_SIZE = {
    "Renderer": ("render.h", "Engine> engine_;", r"\g<0> int hidden_;"),
    "Result<std::monostate>": ("result.h", "Error> content_;", r"\g<0> bool seen_;"),
    "Tune": ("options.h", "enum class Tune", r"\g<0> : char"),
}


def edited(folder, edits):
    include = shutil.copytree(INCLUDE, folder / "include")
    for header, pattern, replacement in edits:
        path = include / "rubbersheet" / header
        text, count = re.subn(pattern, replacement, path.read_text(), count=1)
        assert count == 1, pattern
        path.write_text(text)
    return measure(include)


@pytest.fixture(scope="module")
def changed(tmp_path_factory):
    return edited(tmp_path_factory.mktemp("changed"), (SAME_SIZE | OTHER_SIZE).values())


@pytest.mark.parametrize("name", SAME_SIZE | OTHER_SIZE)
def test_a_change_under_a_released_soname_is_noticed(name, layout, changed, tmp_path):
    tree(tmp_path, 7, "1.0", "unstable").record(layout)
    assert (layout[name][0] == changed[name][0]) == (name in SAME_SIZE)
    complaint = Soname(tmp_path).complaint(layout | {name: changed[name]})
    assert complaint.startswith(name + ": ") and "Raise soversion" in complaint


def test_only_an_unreleased_record_can_be_refreshed(layout, changed, tmp_path):
    tree(tmp_path, 7, "1.0", "UNRELEASED").record(changed)
    assert "out of date" in Soname(tmp_path).complaint(layout)
    Soname(tmp_path).record(layout)
    for later in ("1.0", "unstable"), ("1.1", "UNRELEASED"):
        with pytest.raises(SystemExit, match="released in 1.0"):
            tree(tmp_path, 7, *later).record(changed)
        assert not Soname(tmp_path).complaint(layout)
    tree(tmp_path, 8, "1.1", "UNRELEASED").record(changed)
    assert not Soname(tmp_path).complaint(changed)


def test_new_types_values_and_functions_keep_the_soname(layout, tmp_path):
    grown = edited(tmp_path, [("render.h", "struct Zoom {", r"struct New { int a; }; \g<0>"),
                              ("options.h", r"(enum class Pin [^}]*)", r"\1, another"),
                              ("warp.h", r"double shape\(\) const;", r"\g<0> int more() const;")])
    assert set(grown) - set(layout) == {"New", "Pin::another"}
    tree(tmp_path, 7, "1.0", "unstable").record(layout)
    Soname(tmp_path).record(grown)
    assert not Soname(tmp_path).complaint(grown)
