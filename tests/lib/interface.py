"""Every name that a program can depend on, as the built product has it."""
import json
import re
import subprocess
import tempfile
from pathlib import Path

import project
from command import check, output
from drawn_stars import frame, turned
from graphs import properties_of
from pixels import save


def flags():
    commands = re.findall(r"^  (\w+)  ", output("--help"), re.M)
    return {name: dict(re.findall(r"^  --(?:\[no-\])?(\S+) ?(.*)$", output(name, "--help"), re.M))
            for name in commands}


def keys_of(report, rows="rows"):
    return sorted([*report, *(f"{rows}.{key}" for key in report[rows][0])])


def json_keys():
    return keys_of(check("0,0 1,1"))


def matching_json_keys():
    """For `match` and for `align`."""
    with tempfile.TemporaryDirectory() as folder:
        frames = [save(frame(turned(turn)), Path(folder) / f"{turn}.png") for turn in (0, 20)]
        aligned = output("align", "--json", *frames, "--output-dir", Path(folder) / "out")
        return {"match": keys_of(json.loads(output("match", "--json", *frames))),
                "align": keys_of(json.loads(aligned), "frames")}


def symbols():
    listing = subprocess.check_output(
        ["nm", "-DC", "--defined-only", project.BUILD / "core" / "librubbersheet.so"], text=True)
    return sorted({re.sub(r"\[abi:\w+\]", "", line.split(" ", 2)[2].split("(")[0])
                   for line in listing.splitlines() if line.split()[1] == "T"})


def properties(operation="rubbersheet:warp"):
    return {spec.name.decode(): spec.describe() for spec in properties_of(operation)}
