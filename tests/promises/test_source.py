"""Source written against a release compiles, links and runs against this one."""
import subprocess

import pytest

import project

PROGRAMS = sorted((project.TOP / "tests" / "fixtures").glob("program-*.cc"))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_a_released_program_still_works(program, tmp_path):
    library = project.BUILD / "core"
    subprocess.run(["g++", "-std=c++20", "-Wall", "-Werror", f"-I{project.TOP}/core/include",
                    program, f"-L{library}", "-lrubbersheet", "-o", tmp_path / "program"],
                   check=True)
    subprocess.run([tmp_path / "program"], env={"LD_LIBRARY_PATH": str(library)}, cwd=tmp_path,
                   check=True)
