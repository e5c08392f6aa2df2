"""Data flows one way, and the includes must show it. docs/architecture.md draws the folders."""
import re

import pytest

import project

SOURCES = project.TOP / "core" / "src"
MAY_INCLUDE = {
    "support": set(),
    "linear": {"support"},
    "maps": {"support", "linear"},
    "points": {"support", "options"},  # Fractions of a picture get no half-pixel shift.
    "render": {"support", "maps"},
    "fit": {"support", "linear", "maps", "options"},
    "match": {"support", "linear", "maps", "fit"},
    "follow": {"support"},
    "inspect": {"support", "maps", "fit"},
    "region": {"support", "points"},
    "morph": {"support"},
    "page": {"support"},
    "options": {"support", "fit"},  # Each model's row says which options it takes.
}


@pytest.mark.parametrize("folder", sorted(path.name for path in SOURCES.iterdir()))
def test_a_folder_includes_only_what_lies_beneath_it(folder):
    included = {name for path in (SOURCES / folder).rglob("*.*")
                for name in re.findall(r'#include "(\w+)/', path.read_text())}
    assert included <= MAY_INCLUDE[folder] | {folder, "rubbersheet"}
