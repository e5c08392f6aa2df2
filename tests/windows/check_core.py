"""The C++ tests. They have the stack of 1 MB that a thread can expect in a Windows program."""
import re
from pathlib import Path

import pytest

import project

FLAGS = {"AVX3": "avx512vl", "AVX2": "avx2", "SSE4": "sse4_2"}


def passed(log):
    return int(re.search(r"\[  PASSED  \] (\d+) test", log)[1])


@pytest.mark.parametrize("vectors", FLAGS)
def test_the_core(wine, vectors):
    if FLAGS[vectors] not in Path("/proc/cpuinfo").read_text().split():
        pytest.skip(f"this processor lacks {vectors}")
    log = wine.output(project.BUILD / "tests" / "core-tests.exe", "--gtest_brief=1",
                      env={"RUBBERSHEET_VECTORS": vectors})
    print(log)
    assert f"Vectors: {vectors}" in log
    assert passed(log) > 100


def test_the_editor(wine):
    log = wine.output(project.BUILD / "tests" / "editor-tests.exe", "--gtest_brief=1")
    print(log)
    assert passed(log) > 10
