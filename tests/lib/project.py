"""Where the build and the public data are, and an environment that finds the operation."""
import os
import subprocess
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("RUBBERSHEET_BUILD", TOP / "build")).resolve()
DATA = Path(os.environ.get("RUBBERSHEET_DATA", TOP.parent / "shared" / "data"))
COMMAND = BUILD / "plugin" / "command" / "rubbersheet"
OPERATION = BUILD / "plugin" / "gegl" / "rubbersheet-warp.so"
PLUG_IN = BUILD / "plugin" / "gimp" / "rubbersheet-gimp"


def system_operations():
    return subprocess.check_output(["pkg-config", "--variable=pluginsdir", "gegl-0.4"],
                                   text=True).strip()


def gegl_path():
    return f"{system_operations()}:{OPERATION.parent}"


def install_translations(data_home):
    (data_home / "rubbersheet").mkdir(parents=True)
    (data_home / "rubbersheet" / "locale").symlink_to(BUILD / "po")


def german(folder):
    """The environment of a German user, whose numbers have decimal commas."""
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", folder / "de_DE.UTF-8"], check=True)
    return {"LOCPATH": str(folder), "LC_ALL": "de_DE.UTF-8", "LANGUAGE": "de"}


def public_data(name):
    """A file of other people's data. The test is skipped where the data is absent."""
    import pytest
    if not (DATA / name).exists():
        pytest.skip(f"the public data set is absent ({name})")
    return DATA / name


def points_text(sources, targets):
    return "\n".join("%r,%r %r,%r" % tuple(map(float, (*s, *t))) for s, t in zip(sources, targets))


def true_pairs(folder):
    """The sources and targets of a public set's truth.txt."""
    import numpy as np
    lines = public_data(f"{folder}/truth.txt").read_text().replace(",", " ").splitlines()
    rows = np.loadtxt(lines, usecols=range(4))
    return rows[:, :2], rows[:, 2:]


def kidney_landmarks():
    """The 69 pairs from the PanCytokeratin image to the HE one, in our pixel convention."""
    import numpy as np
    return [np.loadtxt(public_data(f"kidney/Rat-Kidney_{stain}.csv"), delimiter=",",
                       skiprows=1)[:69, 1:] + 0.5 for stain in ("PanCytokeratin", "HE")]
