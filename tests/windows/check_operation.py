"""The installed operations, in the cross-built GEGL."""
import numpy as np
import pytest

import jobs
from pixels import difference, load


@pytest.mark.parametrize("name", jobs.GRAPHS)
def test_a_picture_agrees_with_linux(installed, tmp_path, name):
    out = tmp_path / "out.png"
    log = installed.run_host("gegl.exe", f"{name}.xml", "-o", installed.name_of(out),
                             cwd=jobs.FOLDER)
    assert "Rubbersheet-WARNING" not in log
    ours, linux = load(out), load(jobs.FOLDER / "linux" / f"{name}.png")
    print(f"{name}: largest difference {difference(ours, linux):.2f},",
          f"in {np.any(ours != linux, axis=2).mean():.2%} of the pixels")
    assert difference(ours, linux) <= 1.5
    source = name.removeprefix("align-") + "-moved.png" if name.startswith("align-") else "in.png"
    assert difference(ours, load(jobs.FOLDER / source)) > 20


def test_a_failure_is_told_in_the_users_language(installed, tmp_path):
    log = installed.run_host("gegl.exe", "in.png", "-o", installed.name_of(tmp_path / "out.png"),
                             "--", "rubbersheet:warp", "points-file=absent.txt", cwd=jobs.FOLDER,
                             env={"LANGUAGE": "de", "LANG": "en_US.UTF-8", "LC_CTYPE": "C.UTF-8"})
    assert "absent.txt" in log and "Datei" in log
