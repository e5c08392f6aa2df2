"""Includes run one way, from the bottom of the core up. docs/architecture.md draws the folders."""
import re

import pytest

import project

SOURCES = project.TOP / "core" / "src"
MAY_INCLUDE = {
    "base": set(),
    "geometry": set(),
    "linear": set(),
    "options": set(),
    "io": {"options"},
    "maps": {"linear"},
    "render": {"maps"},
    "fit": {"linear", "options", "maps"},
    "region": {"io", "maps", "render", "fit"},
    "warp": {"options", "maps", "fit", "region"},
    "inspect": {"maps", "fit"},
    "match": {"linear", "maps", "fit"},
    "page": set(),
    "morph": set(),
}


@pytest.mark.parametrize("folder", sorted(path.name for path in SOURCES.iterdir()))
def test_a_folder_includes_only_what_lies_beneath_it(folder):
    included = {name for path in (SOURCES / folder).rglob("*.*")
                for name in re.findall(r'#include "(\w+)/', path.read_text())}
    ground = {"base"} if folder == "base" else {"base", "geometry"}
    assert included <= MAY_INCLUDE[folder] | ground | {folder, "rubbersheet"}
