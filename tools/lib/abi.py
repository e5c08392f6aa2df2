"""Compares the library's binary interface with the record of its soname, by libabigail's abidiff.

As a program, it writes that record. Usage: abi.py LIBRARY

A record has two parts. functions.abi lists the symbols that the library exports. types.abi has the
layout of the public types, from a small library made of the headers alone, so that the core needs
no debugging information.
"""
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

# A type or an alias at the left margin, unless it is a template. abidiff reaches the others through
# the members and aliases that use them.
TYPE = re.compile(r"(?<!>\n)^(?:struct|class|union|enum class|enum|using) "
                  r"(?:RUBBERSHEET_API )?([A-Z]\w*) [{:=f]", re.M)


def describe(library: Path, description: Path) -> None:
    subprocess.run(["abidw", "--no-show-locs", "--no-corpus-path", "--no-comp-dir-path",
                    "--no-elf-needed", "--type-id-style", "hash", "--out-file", description,
                    library], check=True)


def describe_types(include: Path, description: Path) -> None:
    """abidiff misses changes in types that no function uses, so each type is given a function."""
    headers = sorted((include / "rubbersheet").glob("*.h"))
    source = "".join(f'#include "rubbersheet/{header.name}"\n' for header in headers)
    for header in headers:
        for name in TYPE.findall(header.read_text()):
            source += (f'extern "C" int type_{name}(rubbersheet::{name}* t) '
                       "{ return sizeof *t; }\n")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["g++", "-std=c++20", "-g", "-femit-class-debug-always", f"-I{include}",
                        "-shared", "-fPIC", "-xc++", "-", "-o", f"{folder}/types.so"],
                       input=source, text=True, check=True)
        describe(Path(folder, "types.so"), description)


def measure(include: Path, library: Path, folder: Path) -> Path:
    """Fills `folder` with the two parts of a record."""
    describe_types(include, folder / "types.abi")
    describe(library, folder / "functions.abi")
    return folder


def differences(old: Path, new: Path, *options: str) -> str:
    """abidiff's report, or nothing if it finds no difference."""
    reports = ""
    for part in "types.abi", "functions.abi":
        done = subprocess.run(["abidiff", "--leaf-changes-only", "--ignore-soname", *options,
                               old / part, new / part], stdout=subprocess.PIPE, text=True)
        if done.returncode & 3:  # These bits mean that abidiff itself failed.
            done.check_returncode()
        if done.returncode:
            reports += done.stdout
    return reports


class Soname:
    """The soname that the source tree at `top` builds, and its record."""

    def __init__(self, top: Path) -> None:
        number = re.findall(r"^soversion = '(\d+)'", (top / "core/meson.build").read_text(), re.M)
        self.name = f"librubbersheet.so.{number[0]}"
        self.folder = top / "tests" / "fixtures" / "layout" / self.name
        newest = re.findall(r"\((.*)\) (\S+);", (top / "debian/changelog").read_text())[0]
        since = self.folder / "since"
        self.since: str = since.read_text().strip() if since.exists() else newest[0]
        self.released = since.exists() and newest != (self.since, "UNRELEASED")

    def breach(self, measured: Path) -> str:
        """Why the interface needs another soname, if it does. Additions need none."""
        if self.released and (changed := differences(self.folder, measured, "--no-added-syms")):
            return (f"{changed}{self.name} was released in {self.since}, so its interface is "
                    "fixed. Raise soversion in core/meson.build, then run tools/record-layout.")
        return ""

    def complaint(self, measured: Path) -> str:
        """Empty if all is in order. Additions must be recorded, or nothing would guard them."""
        if not self.folder.exists():
            return f"{self.name} has no record. Run tools/record-layout."
        if changed := differences(self.folder, measured, "--harmless"):
            return self.breach(measured) or (
                f"{changed}The record of {self.name} is out of date. Run tools/record-layout.")
        return ""

    def record(self, measured: Path) -> None:
        if breach := self.breach(measured):
            sys.exit(breach)
        shutil.copytree(measured, self.folder, dirs_exist_ok=True)
        (self.folder / "since").write_text(self.since + "\n")


if __name__ == "__main__":
    TOP = Path(__file__).resolve().parents[2]
    with tempfile.TemporaryDirectory() as scratch:
        Soname(TOP).record(measure(TOP / "core" / "include", Path(sys.argv[1]), Path(scratch)))
