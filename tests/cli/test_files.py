"""What the command does to the files around it, and with those that it cannot use."""
import os
import resource
import signal
import struct
import subprocess
import time
import zlib

import numpy as np
import pytest

import project
from command import output, run
from picture_files import fetch, store, vips
from pixels import noise

SHIFT = "--points", "0,0 1.5,2"


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def start(*arguments, limit=None, env=None):
    def prepare():
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        if limit:
            resource.setrlimit(limit[0], (limit[1], limit[1]))
    # tools/test tunes malloc to take much at once, which a limit would count.
    own = {"LC_ALL": "C.UTF-8", "GLIBC_TUNABLES": "", **(env or {})}
    return subprocess.Popen([project.COMMAND, *map(str, arguments)], stderr=subprocess.PIPE,
                            text=True, preexec_fn=prepare, env={**os.environ, **own})


def refusal(source):
    before = contents(source.parent)
    done = run("warp", source, "-o", source.with_name("out.tif"), *SHIFT)
    assert done.returncode == 1 and contents(source.parent) == before
    assert str(source) in done.stderr and done.stderr.count("\n") == 1
    return done.stderr


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_an_input_is_never_overwritten(picture, link):
    folder = picture.parent
    points = folder / "points.png"
    points.write_text("0,0 1,1")
    for victim in picture, points:
        out = folder / "absent" / ".." / victim.name
        if link:
            link(victim, out := folder / f"link-{victim.name}")
        before = contents(folder)
        done = run("warp", picture, "-o", out, "--points-file", points)
        assert done.returncode == 1 and "would overwrite the input" in done.stderr
        assert contents(folder) == before


def test_an_older_output_is_replaced_through_its_link_and_keeps_its_permissions(picture):
    old, link = picture.with_name("old.png"), picture.with_name("link.png")
    old.touch(0o640)
    link.symlink_to(old)
    output("warp", picture, "-o", link, *SHIFT)
    assert link.is_symlink() and old.stat().st_mode & 0o777 == 0o640 and fetch(old).any()


@pytest.mark.parametrize("name, reason", [("absent/out.png", "No such file"),
                                          ("out.xyz", "format cannot be written"),
                                          ("out.png[colour=red]", "colour")])
def test_an_output_that_cannot_be_written_is_named(picture, name, reason):
    done = run("warp", picture, "-o", picture.parent / name, *SHIFT)
    assert done.returncode == 1 and name.split("[")[0] in done.stderr and reason in done.stderr
    assert list(picture.parent.iterdir()) == [picture]


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".tif", ".fits", ".ppm"])
def test_running_out_of_room_leaves_the_older_output(picture, suffix):
    out = picture.with_name("out" + suffix)
    output("warp", picture, "-o", out, *SHIFT)
    size = out.stat().st_size
    out.write_text("older")
    before = contents(picture.parent)
    for room in size // 2, size - 1:
        process = start("warp", picture, "-o", out, *SHIFT, limit=(resource.RLIMIT_FSIZE, room))
        assert f"{out} cannot be written (File too large)" in process.communicate()[1]
        assert process.returncode == 1 and contents(picture.parent) == before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_nothing(picture, number):
    process = start("warp", picture, "-o", picture.with_name("out.png"), *SHIFT, "--extent=custom",
                    "--width=20000", "--height=20000", "--abyss-policy=loop")
    while process.poll() is None and not list(picture.parent.glob(".*/*")):
        time.sleep(0.01)
    process.send_signal(number)
    process.communicate()
    assert process.returncode == -number and list(picture.parent.iterdir()) == [picture]


def test_what_is_no_picture_is_named(tmp_path):
    assert "no such file" in refusal(tmp_path / "absent.png")
    os.mkfifo(tmp_path / "pipe.png")
    assert "not an ordinary file" in refusal(tmp_path / "pipe.png")
    for text in "", "some words":
        (tmp_path / "text.png").write_text(text)
        assert "truncated" in refusal(tmp_path / "text.png")


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".tif", ".fits", ".ppm", ".webp"])
@pytest.mark.parametrize("share", [0.5, 0.97])
def test_a_truncated_picture_is_named(tmp_path, suffix, share):
    source = store(noise(300, 200, 3), tmp_path / f"in{suffix}")
    os.truncate(source, int(share * source.stat().st_size))
    assert "truncated" in refusal(source)


@pytest.mark.parametrize("layout", ["", ",tile"])
def test_damage_in_the_middle_of_a_tiff_is_named(tmp_path, layout):
    source = store(noise(600, 600, 3) // 64, tmp_path / "in.tif", f"[compression=deflate{layout}]")
    with source.open("r+b") as file:
        file.seek(source.stat().st_size * 2 // 5)
        file.write(bytes(source.stat().st_size // 5))
    assert "damaged" in refusal(source)


@pytest.mark.parametrize("size, reason", [((60000, 60000), "2000 megapixels"),
                                          ((600000, 1), "524288"), ((30000, 30000), "truncated")])
def test_a_header_that_claims_too_much_is_refused_at_once(picture, size, reason):
    data = bytearray(picture.read_bytes())
    struct.pack_into(">II", data, 16, *size)
    struct.pack_into(">I", data, 29, zlib.crc32(data[12:29]))
    picture.write_bytes(data)
    began = time.monotonic()
    assert reason in refusal(picture) and time.monotonic() - began < 10


def test_a_tiled_tiff_larger_than_memory_streams(tmp_path):
    """The picture has 400 MB, and the command may have 200."""
    tile = np.float32(noise(100, 100, 3) // 128)
    large, out, part = (tmp_path / name for name in ("large.tif", "out.tif", "part.v"))
    vips("replicate", store(tile, tmp_path / "tile.v"), f"{large}[tile,compression=zstd,level=1]",
         14, 240)
    process = start("warp", large, "-o", f"{out}[compression=zstd,level=1]", "--points",
                    "0,0 0.5,0", "--sampler=linear", "--abyss-policy=clamp", "--no-linear-light",
                    limit=(resource.RLIMIT_DATA, 200_000_000),
                    env={"VIPS_CONCURRENCY": "2", "TMPDIR": str(tmp_path / "absent")})
    assert process.communicate()[1] == "" and process.returncode == 0
    vips("crop", out, part, 1200, 23800, 100, 100)
    assert np.array_equal(fetch(part), (tile + np.roll(tile, 1, axis=1)) / 2)


def test_nothing_that_loads_into_gimp_links_libvips():
    # Debian 12 has no GIMP 3, so the plug-in alone may be missing.
    for path in (project.OPERATION, project.BUILD / "core" / "librubbersheet.so",
                 *filter(os.path.exists, [project.PLUG_IN])):
        assert "vips" not in subprocess.check_output(["ldd", path], text=True)


def test_without_libvips_the_other_commands_stay(picture, monkeypatch):
    monkeypatch.setattr(project, "COMMAND", project.COMMAND.with_name("rubbersheet-without-vips"))
    assert output("map", "--to", "target", *SHIFT, stdin="0 0") == "1.5 2\n"
    for words in (["warp", picture, "-o", "out.png", *SHIFT], ["match", picture, picture],
                  ["align", picture, picture, "--output-dir", "out"]):
        done = run(*words)
        assert done.returncode == 1 and "libvips" in done.stderr


@pytest.mark.parametrize("damaged", [False, True])
def test_the_archives_command_uses_libvips_only_if_it_loads(picture, monkeypatch, damaged):
    monkeypatch.setattr(project, "COMMAND", project.COMMAND.with_name("rubbersheet-loader"))
    folder = picture.parent
    (folder / "libvips.so.42").touch()
    env = {"LD_LIBRARY_PATH": str(folder)} if damaged else {}
    assert output("map", "--to", "target", *SHIFT, stdin="0 0", env=env) == "1.5 2\n"
    done = run("warp", picture, "-o", folder / "out.png", *SHIFT, env=env)
    assert done.returncode == damaged and (folder / "out.png").exists() != damaged
    assert ("libvips.so.42" in done.stderr) == damaged


def test_the_archives_command_takes_cfitsio_from_libvips(picture, monkeypatch):
    monkeypatch.setattr(project, "COMMAND", project.COMMAND.with_name("rubbersheet-loader"))
    module = project.COMMAND.with_name("rubbersheet-pictures.so")
    needs = subprocess.check_output(["objdump", "-p", module], text=True)
    assert "libvips" in needs and "cfitsio" not in needs
    fits = picture.with_suffix(".fits")
    output("warp", picture, "-o", fits, *SHIFT)
    assert fits.read_bytes().startswith(b"SIMPLE  =")


def test_the_archives_command_refuses_an_old_libvips(picture, monkeypatch):
    monkeypatch.setattr(project, "COMMAND", project.COMMAND.with_name("rubbersheet-loader"))
    subprocess.run(["gcc", "-shared", "-xc", "-", "-o", picture.with_name("libvips.so.42")],
                   input=b"int vips_version(int part) { return part ? 12 : 8; }", check=True)
    done = run("match", picture, picture, env={"LD_LIBRARY_PATH": str(picture.parent)})
    assert done.returncode == 1 and "(libvips 8.12)" in done.stderr
