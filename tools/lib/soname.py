"""Holds the public types' layout to what is recorded for the soname. As a program, records it."""
import difflib
import json
import re
import sys
from pathlib import Path

from layout import Layout, measure


class Soname:
    """The soname that the source tree at `top` builds, and its record."""

    def __init__(self, top: Path) -> None:
        number = re.findall(r"^soversion = '(\d+)'", (top / "core/meson.build").read_text(), re.M)
        self.name = f"librubbersheet.so.{number[0]}"
        self.file = top / "tests" / "fixtures" / "layout" / f"{self.name}.json"
        newest = re.findall(r"\((.*)\) (\S+);", (top / "debian/changelog").read_text())[0]
        record = json.loads(self.file.read_text()) if self.file.exists() else {}
        self.since: str = record.get("since", newest[0])
        self.recorded: Layout = record.get("types", {})
        self.released = newest != (self.since, "UNRELEASED")

    def differences(self, layout: Layout, names: list[str]) -> str:
        return "".join(f"{name}: {line}\n" for name in names
                       for line in difflib.ndiff(self.recorded.get(name, []), layout.get(name, []))
                       if line[0] in "+-")

    def breach(self, layout: Layout) -> str:
        """Why `layout` needs another soname, if it does. New types need none."""
        changed = self.differences(layout, list(self.recorded))
        if not (self.released and changed):
            return ""
        return (f"{changed}{self.name} was released in {self.since}, so its layout is fixed. "
                "Raise soversion in core/meson.build, then run tools/record-layout.")

    def complaint(self, layout: Layout) -> str:
        """Empty if all is in order."""
        if layout == self.recorded:
            return ""
        return self.breach(layout) or (
            self.differences(layout, list(self.recorded | layout))
            + f"The record of {self.name} is out of date. Run tools/record-layout.")

    def record(self, layout: Layout) -> None:
        if breach := self.breach(layout):
            sys.exit(breach)
        self.file.parent.mkdir(parents=True, exist_ok=True)
        self.file.write_text(json.dumps({"since": self.since, "types": layout}, indent=1) + "\n")


if __name__ == "__main__":
    TOP = Path(__file__).resolve().parents[2]
    Soname(TOP).record(measure(TOP / "core" / "include"))
