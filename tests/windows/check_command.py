import json
import os
import pty
import re
import shutil

import pytest

import jobs

SHIFT = "--points", "0,0 10,20"


def assert_alike(ours, linux, where=""):
    if isinstance(linux, dict):
        assert list(ours) == list(linux), where
        for key in linux:
            assert_alike(ours[key], linux[key], f"{where}.{key}")
    elif isinstance(linux, list):
        for a, b in zip(ours, linux, strict=True):
            assert_alike(a, b, where)
    else:
        assert ours == pytest.approx(linux, rel=1e-5, abs=1e-4), where


@pytest.mark.parametrize("model", jobs.MODELS)
def test_a_fit_agrees_with_linux(installed, model):
    ours = installed.output(installed.command, *jobs.check_words(model), cwd=jobs.FOLDER)
    assert_alike(json.loads(ours), json.loads((jobs.FOLDER / f"linux/{model}.json").read_text()))


@pytest.mark.parametrize("name", ["é.txt", "a b\\点 😀.txt", "a b/точки.txt"])
def test_any_name_can_be_opened(installed, name):
    folder = installed.local / "Temp"
    file = folder / name.replace("\\", "/")
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(b"0,0 10,20\r\n")
    for path in name, installed.name_of(file):
        assert installed.output(installed.command, "map", "--to", "target", "--points-file", path,
                                stdin=b"1 2\r\n", cwd=folder) == "11 22\n"


@pytest.mark.parametrize("name, reason", [
    ("нет é.txt", "there is no such file"), ("C:\\windows", "this is a folder"),
    ("C:\\", "this is a folder"), ("NUL", ""), ("CON", ""), ("a?b*.txt", ""), ("Q:\\p.txt", ""),
    ("x" * 300, "")])
def test_a_wrong_name_is_an_error_in_utf8(installed, name, reason):
    done = installed.run(installed.command, "convert", "--points-file", name)
    assert done.returncode == 1
    assert f"{name[:20]}" in done.stderr.decode() and reason in done.stderr.decode()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_input_is_bytes(installed, encoding):
    """In text mode the byte 26, which UTF-16 has in Ě, would end the input."""
    text = "# Ě\r\n1 2\r\n3 4\r\n"
    assert installed.output(installed.command, "map", "--to", "target", *SHIFT,
                            stdin=text.encode(encoding)) == "11 22\n13 24\n"


def test_output_is_utf8_with_plain_line_ends(installed):
    text = installed.output(installed.command, "convert", "--points", '0,0 1,2 name="nœud 点"')
    assert "nœud 点" in text and "\r" not in text


def test_a_console_shows_every_character(installed):
    ours, theirs = pty.openpty()
    with installed.start(installed.command, "Жé", stdin=theirs, stdout=theirs,
                         stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        with pytest.raises(OSError):
            while True:
                shown += os.read(ours, 4096)
    os.close(ours)
    assert process.returncode == 2
    assert "“Жé”" in re.sub(r"\x1b\[[?\d;]*\w", "", shown.decode())


@pytest.mark.parametrize("words", [("warp", "a.png", "-o", "b.png", *SHIFT),
                                   ("match", "a.png", "b.png")])
def test_it_says_that_it_cannot_read_pictures(installed, words):
    done = installed.run(installed.command, *words)
    assert done.returncode == 1
    assert "Windows" in done.stderr.decode() and "GIMP" in done.stderr.decode()


@pytest.mark.parametrize("language, start",
                         [("de", "Aufruf"), ("fr", "Utilisation"), ("es", "Uso")])
def test_translations_are_found_beside_it(installed, tmp_path, language, start):
    moved = shutil.copytree(installed.command.parent, tmp_path / "Жук é") / "rubbersheet.exe"
    for program in installed.command, moved:
        env = {"LANGUAGE": language, "LANG": "en_US.UTF-8", "LC_CTYPE": "C.UTF-8"}
        assert installed.output(program, "--help", env=env).startswith(start)
