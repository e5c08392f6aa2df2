"""The layout of the types in the public headers, read from the compiler's debugging information.

That lists every field and virtual function, so it shows what sizeof would miss.
"""
import re
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

Layout = dict[str, list[str]]

RECORDS = ("structure_type", "class_type", "union_type")
SUFFIXES = {"pointer_type": "*", "reference_type": "&", "rvalue_reference_type": "&&",
            "const_type": " const", "volatile_type": " volatile"}
# A template has a layout only once it is instantiated.
INSTANCES = "template class rubbersheet::Result<rubbersheet::Done>;\n"


@dataclass
class Entry:
    """One of DWARF's entries. Tags and attributes are without their DW_TAG_ and DW_AT_."""
    tag: str
    scope: str
    facts: dict[str, str] = field(default_factory=dict)
    children: list["Entry"] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.scope + self.facts.get("name", "(unnamed)")

    def each(self, *tags: str) -> list["Entry"]:
        return [child for child in self.children if child.tag in tags]


def debugging_information(include: Path) -> str:
    source = "".join(f'#include "{header}"\n' for header in sorted(include.rglob("*.h")))
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["g++", "-std=c++20", "-gdwarf-5", "-fno-eliminate-unused-debug-types",
                        "-femit-class-debug-always", f"-I{include}", "-c", "-xc++", "-",
                        "-o", f"{folder}/all.o"], input=source + INSTANCES, text=True, check=True)
        return subprocess.check_output(["env", "LC_ALL=C", "readelf", "--debug-dump=info",
                                        f"{folder}/all.o"], text=True)


def read_entries(listing: str) -> dict[str, Entry]:
    """By the text with which other entries refer to them."""
    opening = re.compile(r" <(\d+)><(\w+)>: Abbrev Number: \d+ \(DW_TAG_(\w+)\)")
    fact = re.compile(r" +<\w+> +DW_AT_(\w+) *: (?:\(indirect[^)]*\): )?(.*)")
    entries: dict[str, Entry] = {}
    path: list[Entry] = []
    for line in listing.splitlines():
        if found := fact.match(line):
            path[-1].facts[found[1]] = found[2].strip()
        elif found := opening.match(line):
            del path[int(found[1]):]
            entry = Entry(found[3], path[-1].name + "::" if len(path) > 1 else "")
            entries[f"<0x{found[2]}>"] = entry
            if path:
                path[-1].children.append(entry)
            path.append(entry)
    return entries


class Describer:
    def __init__(self, entries: dict[str, Entry]) -> None:
        self.entries = entries

    def type_of(self, entry: Entry) -> str:
        """With aliases resolved."""
        if "type" not in entry.facts:
            return "void"
        kind = self.entries[entry.facts["type"]]
        if kind.tag == "typedef":
            return self.type_of(kind)
        if kind.tag in SUFFIXES:
            return self.type_of(kind) + SUFFIXES[kind.tag]
        if kind.tag == "subroutine_type":
            return self.signature(kind)
        if kind.tag == "array_type":
            return self.type_of(kind) + "".join(
                f"[0..{side.facts.get('upper_bound', '')}]" for side in kind.children)
        return kind.name

    def signature(self, function: Entry) -> str:
        parameters = ", ".join(map(self.type_of, function.each("formal_parameter")))
        return f"{self.type_of(function)}({parameters})"

    def lines(self, record: Entry) -> Iterator[str]:
        yield f"{record.facts['byte_size']} bytes"
        if "alignment" in record.facts:
            yield f"aligned to {record.facts['alignment']}"
        for part in record.each("inheritance", "member"):
            facts = part.facts
            place = facts.get("data_member_location", "0")
            if "bit_size" in facts:
                place = f"bit {facts.get('data_bit_offset', '0')}, {facts['bit_size']} wide"
            if "artificial" in facts:
                yield f"at {place}: the virtual table"
            else:
                yield f"at {place}: {facts.get('name', '(base)')}: {self.type_of(part)}"
        for function in record.each("subprogram"):
            name = function.facts.get("name", "")
            if "virtuality" not in function.facts:
                continue
            if name.startswith("~"):  # It has no slot number, but it shifts those that follow.
                yield "virtual destructor"
            else:
                slot = re.findall(r"\d+", function.facts["vtable_elem_location"])[-1]
                yield f"virtual {slot}: {name}: {self.signature(function)}"

    def describe(self, scope: Entry) -> Iterator[tuple[str, list[str]]]:
        for entry in scope.children:
            name = entry.name.removeprefix("rubbersheet::")
            if entry.tag == "typedef":
                yield name, [self.type_of(entry)]
            elif entry.tag == "enumeration_type":
                yield name, [self.type_of(entry)]
                # Each stands alone, since appending one changes no layout.
                for value in entry.children:
                    yield f"{name}::{value.facts['name']}", [value.facts["const_value"]]
            elif entry.tag in RECORDS and "declaration" not in entry.facts:
                yield name, list(self.lines(entry))
                yield from self.describe(entry)
            elif entry.tag == "namespace":
                yield from self.describe(entry)


def measure(include: Path) -> Layout:
    """Each type of namespace rubbersheet in the headers under `include`, as lines of text."""
    entries = read_entries(debugging_information(include.resolve()))
    layout: Layout = {}
    for entry in entries.values():
        if entry.tag == "namespace" and entry.name == "rubbersheet":
            for name, lines in Describer(entries).describe(entry):
                layout.setdefault(name, []).extend(lines)  # Unnamed types share a name.
    return layout
