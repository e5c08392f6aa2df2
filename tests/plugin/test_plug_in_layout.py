"""The plug-in's sources keep to their layout. These tests only read text, and need no GIMP."""
import re

import pytest

import project

SOURCES = project.TOP / "plugin" / "gimp"
ROOMS = ["editor", "layer", "filter", "ui", "procedures"]
UI_FOLDERS = ["preview", "shared", "canvas", "import", "panels", "dialogs"]
# Each folder may include itself and those before it.
ORDER = [folder for room in ROOMS
         for folder in ([f"ui/{name}" for name in UI_FOLDERS] if room == "ui" else [room])]
TEXTS = {path.relative_to(SOURCES): path.read_text() for path in sorted(SOURCES.rglob("*"))
         if path.suffix in (".cc", ".h")}


def files_with(pattern):
    return {path.as_posix() for path, text in TEXTS.items() if re.search(pattern, text)}


def test_every_source_is_in_a_known_folder():
    assert {path.parent.as_posix() for path in TEXTS} == set(ORDER)


@pytest.mark.parametrize("folder", ORDER)
def test_a_folder_includes_only_what_lies_beneath_it(folder):
    included = {name for path, text in TEXTS.items() if path.parent.as_posix() == folder
                for name in re.findall(r'#include "(.*?)/?[^/"]*"', text)}
    ground = {"rubbersheet"} if folder == "editor" else {"rubbersheet", "common"}
    assert included and included <= ground | set(ORDER[:ORDER.index(folder) + 1])


def test_the_editors_state_needs_no_gimp_and_only_the_interface_needs_gtk():
    def rooms_with(pattern):
        return {name.split("/")[0] for name in files_with(pattern)}
    assert rooms_with(r"#include <(libgimp|gegl|glib|cairo|gtk|gdk)") == set(ROOMS) - {"editor"}
    assert rooms_with(r"#include <(libgimp/gimpui|gtk|gdk)") == {"ui"}


def test_callbacks_are_connected_only_where_exceptions_are_caught():
    assert files_with(r"\bg_(signal_connect|idle_add|timeout_add)") == {"ui/shared/callbacks.h"}


def test_no_type_has_the_name_of_one_in_the_core():
    """The core is linked in statically, in the same namespace, so the linker would mix them up."""
    def types_in(paths):
        return {name for path in paths
                for name in re.findall(r"^(?:struct|class) (\w+)", path.read_text(), re.M)}
    ours = types_in(SOURCES.rglob("*.h"))
    assert ours and not ours & types_in((project.TOP / "core" / "src").rglob("*.h"))
