"""Refuses Windows files that could not load or run on a user's machine.
Usage: audit.py OBJDUMP GIMP_SOURCE HOST_PREFIX FOLDER

GIMP's packaging lists few DLLs by name. It bundles bin/libgimp*.dll and then whatever those import,
so the same rule is applied here to the cross-built GIMP.
"""
import re
import subprocess
import sys
from pathlib import Path

WINDOWS = re.compile(r"(kernel32|user32|shell32|advapi32|api-ms-win-crt-[a-z]+-l1-1-0)\.dll")
# These have the names that their own build files give. The rest of what the cross-built GIMP
# imports comes from this toolchain or is optional, so GIMP's own build may lack it.
PROMISED = re.compile(r"lib(gimp|gegl|babl|glib|gobject|gmodule|gio|gtk|gdk|atk|cairo|pango).*")
# The moves that GCC spills with, which fault unless their memory is aligned to 32 or 64 bytes.
ALIGNED_MOVE = re.compile(r"\bvmov(ap[sd]|dqa(32|64)?) (?=.*\()(?=.*%[yz]mm).*")


def dump(objdump: str, option: str, file: Path) -> str:
    return subprocess.check_output([objdump, option, "--no-show-raw-insn", file], text=True)


def imports(objdump: str, file: Path) -> set[str]:
    return {name.lower() for name in re.findall(r"DLL Name: (\S+)", dump(objdump, "-p", file))}


def brought_by_gimp(objdump: str, source: Path, prefix: Path) -> set[str]:
    script = (source / "build/windows/2_bundle-gimp-uni_base.py").read_text()
    patterns = re.findall(r'bundle\(GIMP_PREFIX, "(bin/[^"]*\.dll)"\)', script)
    waiting = {file.name for pattern in patterns for file in prefix.glob(pattern)}
    found = set()
    while waiting:
        found.add(name := waiting.pop())
        waiting |= set(filter(PROMISED.fullmatch, imports(objdump, prefix / "bin" / name))) - found
    return found


def faults_of(objdump: str, file: Path, gimp: set[str]) -> list[str]:
    others = sorted(name for name in imports(objdump, file) if not WINDOWS.fullmatch(name))
    code = dump(objdump, "-d", file)
    wide = len(re.findall(r"^.*%[yz]mm", code, re.M))
    aligned = [move.group() for move in ALIGNED_MOVE.finditer(code)]
    print(f"{file.name}: {wide} AVX instructions, of which {len(aligned)} are aligned moves; "
          f"imports besides Windows's own: {' '.join(others) or 'none'}")
    # The command runs without GIMP.
    allowed = set() if file.name == "rubbersheet.exe" else gimp
    faults = [f"imports {name}, which may be missing" for name in others if name not in allowed]
    if wide == 0:
        faults.append("has no vector code")
    if aligned:
        faults.append(f"can fault on a misaligned stack (GCC's bug 54412), as in {aligned[0]}")
    return [f"{file.name} {fault}" for fault in faults]


def main(objdump: str, source: Path, prefix: Path, folder: Path) -> int:
    gimp = brought_by_gimp(objdump, source, prefix)
    files = sorted(file for file in folder.rglob("*") if file.suffix in (".exe", ".dll"))
    faults = [fault for file in files for fault in faults_of(objdump, file, gimp)]
    if not files:
        faults.append(f"{folder} holds no program")
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], *map(Path, sys.argv[2:5])))
