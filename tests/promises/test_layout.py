"""A program built against a release either keeps working or fails to load: the soname changes
whenever the layout of a public type does, or a function goes."""
import re
import shutil
import subprocess

import pytest

import abi
import project
from abi import Soname

INCLUDE = project.TOP / "core" / "include"
LIBRARY = project.BUILD / "core" / "librubbersheet.so"


@pytest.fixture(scope="module")
def layout(tmp_path_factory):
    return abi.measure(INCLUDE, LIBRARY, tmp_path_factory.mktemp("layout"))


def has_the_records_compiler():
    """The records hold the standard library's types too, whose members vary between versions."""
    said = subprocess.getoutput("g++ -dumpversion && g++ -dumpmachine")
    return said.split() == ["14", "x86_64-linux-gnu"]


@pytest.mark.skipif(not has_the_records_compiler(), reason="the records are GCC 14's, on x86-64")
def test_the_layout_is_the_one_recorded_for_the_soname(layout):
    complaint = Soname(project.TOP).complaint(layout)
    assert not complaint, complaint


def test_the_library_has_the_newest_soname():
    soname = Soname(project.TOP)
    listing = subprocess.check_output(["readelf", "-d", LIBRARY], text=True)
    assert re.search(r"\(SONAME\).*\[(.*)\]", listing)[1] == soname.name
    newest = max(int(path.suffix[1:]) for path in soname.folder.parent.iterdir())
    assert soname.name == f"librubbersheet.so.{newest}" != "librubbersheet.so.0"


def test_every_public_type_is_measured(layout):
    types = (layout / "types.abi").read_text()
    headers = "".join(header.read_text() for header in INCLUDE.rglob("*.h"))
    names = re.findall(r"^ *(?:struct|class|enum|union) (?:\S+ )??([A-Z]\w*)(?: final)? [:{]",
                       headers, re.M)
    assert len(names) > 40
    assert not [name for name in names if not re.search(f"-decl name='{name}['&]", types)]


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


# Each change is to another type, so that one compilation serves them all. Those down to
# OptionSpec::Access leave the type's size as it was.
CHANGES = {
    "Options": ("options.h", "bool affine_part = true;", r"\g<0> bool in_padding;"),
    "Pair": ("points.h", "bool has_target = true;", r"\g<0> bool in_tail_padding : 1;"),
    "Zoom": ("render.h", "double input_step", "long input_step"),
    "CopiedRun": ("render.h", r"(int source_x;)(\s+)(int source_y;)", r"\3\2\1"),
    "PixelSink": ("render.h", r"virtual void write.*", r"\g<0> virtual void flush() {}"),
    "PixelSource": ("render.h", r"(?s)(virtual ~PixelSource.*?;)(.*?= 0;)", r"\2\1"),
    "OptionSpec::Access": ("options.h", r"void \(\*set\)", "bool (*set)"),
    "Renderer": ("render.h", "Engine> engine_;", r"\g<0> int hidden_;"),
    "Result<std::monostate>": ("result.h", "Error> content_;", r"\g<0> bool seen_;"),
    "Tune": ("options.h", "enum class Tune", r"\g<0> : char"),
    "Pin": ("options.h", "none, corners, edges", "none, edges, corners"),
}


def edited(layout, folder, edits):
    include = shutil.copytree(INCLUDE, folder / "include")
    for header, pattern, replacement in edits:
        path = include / "rubbersheet" / header
        text, count = re.subn(pattern, replacement, path.read_text(), count=1)
        assert count == 1, pattern
        path.write_text(text)
    measured = shutil.copytree(layout, folder / "measured")
    abi.describe_types(include, measured / "types.abi")
    return measured


@pytest.fixture(scope="module")
def changed(layout, tmp_path_factory):
    return edited(layout, tmp_path_factory.mktemp("changed"), CHANGES.values())


@pytest.fixture(scope="module")
def complaint_of_changes(layout, changed, tmp_path_factory):
    top = tmp_path_factory.mktemp("released")
    tree(top, 7, "1.0", "unstable").record(layout)
    return Soname(top).complaint(changed)


@pytest.mark.parametrize("name", CHANGES)
def test_a_change_under_a_released_soname_is_noticed(name, complaint_of_changes):
    assert f" rubbersheet::{name}' changed:" in complaint_of_changes
    assert "Raise soversion" in complaint_of_changes


def test_a_released_function_must_stay(layout, tmp_path):
    for count in 1, 2:
        functions = "".join(f"void function{i}() {{}}" for i in range(count))
        subprocess.run(["g++", "-shared", "-xc++", "-", "-o", tmp_path / "library.so"],
                       input=functions, text=True, check=True)
        measured = shutil.copytree(layout, tmp_path / str(count))
        abi.describe(tmp_path / "library.so", measured / "functions.abi")
        tree(tmp_path, 7, "1.0", "unstable").record(measured)
    complaint = Soname(tmp_path).complaint(tmp_path / "1")
    assert "function1" in complaint and "Raise soversion" in complaint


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
    grown = edited(layout, tmp_path, [
        ("render.h", "struct Zoom {", "struct New { int a; };\n\\g<0>"),
        ("options.h", r"(enum class Pin [^}]*)", r"\1, another"),
        ("warp.h", r"double shape\(\) const;", r"\g<0> int more() const;")])
    tree(tmp_path, 7, "1.0", "unstable").record(layout)
    complaint = Soname(tmp_path).complaint(grown)
    assert "type_New" in complaint and "another" in complaint and "out of date" in complaint
    Soname(tmp_path).record(grown)
    assert not Soname(tmp_path).complaint(grown)
