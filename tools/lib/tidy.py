"""Runs clang-tidy on every C++ file of a build. Usage: tidy.py BUILD [FOLDER...]

Most of clang-tidy's time goes on system headers. So it is version 22, which only parses them, and
each program or library is checked as one translation unit. File-local names must therefore be
distinct within it.
"""
import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
# These leave out the vector code of Highway and Eigen, which is much of what they would cost.
CHEAPER = "-DHWY_COMPILE_ONLY_STATIC", "-DEIGEN_DONT_VECTORIZE"


def sources_of(unit: Path, build: Path) -> list[Path]:
    """The file itself, or those that a unit which the build generated includes."""
    if not unit.is_relative_to(build):
        return [unit]
    names = re.findall(r'#include ?[<"](/.*)[>"]', unit.read_text())
    return [Path(name).resolve() for name in names]


def group_of(source: Path, only: list[str]) -> Path:
    """What a file is checked with: the core, or a folder directly under plugin/ or tests/."""
    if re.search(r"\bint (main|LLVMFuzzerTestOneInput)\(", source.read_text()):
        return source  # Two programs cannot share a unit.
    if only:
        return source.parent
    parts = source.relative_to(TOP).parts
    return TOP.joinpath(*parts[:1 if parts[0] == "core" else 2])


def main(build: Path, only: list[str]) -> int:
    files: dict[Path, set[Path]] = defaultdict(set)
    flags: dict[Path, list[str]] = defaultdict(list)
    for entry in json.loads((build / "compile_commands.json").read_text()):
        for source in sources_of((build / entry["file"]).resolve(), build):
            group = group_of(source, only)
            files[group].add(source)
            flags[group] += [word for word in shlex.split(entry["command"])
                             if word.startswith(("-I", "-isystem", "-D", "-std"))]

    def check(folder: Path) -> bool:
        unit = build / ("tidy-" + "-".join(folder.relative_to(TOP).parts) + ".cc")
        unit.write_text("".join(f'#include "{name}"\n' for name in sorted(files[folder])))
        done = subprocess.run(
            ["clang-tidy-22", "--quiet", f"--config-file={TOP / '.clang-tidy'}", unit.name, "--",
             *CHEAPER, *dict.fromkeys(flags[folder])],
            cwd=build, capture_output=True, text=True)
        if done.returncode != 0:
            print(done.stdout or done.stderr, flush=True)
        return done.returncode == 0

    folders = [f for f in files if not only or any(f.is_relative_to(TOP / o) for o in only)]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return 0 if all(list(pool.map(check, folders))) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))
