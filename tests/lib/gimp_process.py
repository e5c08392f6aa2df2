"""A real GIMP 3 with a fresh profile, which runs the functions of inside_gimp.py on request."""
import os
import re
import select
import shutil
import signal
import socket
import subprocess
import tempfile
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np

import project
from command import output
from desktop import wait_for

FOR_SPEED = "GLIBC_TUNABLES", "OPENBLAS_NUM_THREADS"
SETTINGS = """(config-version "{version}")
(show-welcome-dialog no)
(check-updates no)
(default-view (show-layer-boundary no) (show-selection no) (show-canvas-boundary no))
"""

# Nothing moves or blinks by itself, so an idle GIMP sleeps. Quick clicks are never double clicks.
GTK_SETTINGS = """[Settings]
gtk-enable-animations=false
gtk-cursor-blink=false
gtk-double-click-time=0
"""

# By language, what GIMP has learnt of its own plug-ins. Asking them all is most of a first start.
known_plug_ins = {}


class Gimp:
    """`gimp.name(...)` calls inside_gimp.name(...) in GIMP."""

    def __init__(self, display=None, operation="current", settings="", env=None):
        """A value of None in `env` leaves that variable unset."""
        assert project.PLUG_IN.exists(), "the GIMP plug-in was not built"
        self.home = Path(tempfile.mkdtemp(prefix="rubbersheet-"))
        language = tuple((env or {}).get(name) for name in ("LANG", "LANGUAGE", "LC_ALL"))
        known, known_setting = known_plug_ins.get(language, (None, ""))
        self.install(operation, settings + known_setting)
        profile = self.home / "profile"
        if known:
            (profile / "pluginrc").write_bytes(known)
        self.log = self.home / "log"
        environment = {"PATH": os.environ["PATH"], "HOME": str(self.home), "LANG": "C.UTF-8",
                       "GIMP3_DIRECTORY": str(profile), "NO_AT_BRIDGE": "1",
                       "PYTHONDONTWRITEBYTECODE": "1",
                       **{name: os.environ.get(name) for name in FOR_SPEED}, **(env or {})}
        program = ["gimp-console", "-i"]
        if display:
            environment["DISPLAY"] = display
            program = ["dbus-run-session", "gimp", "--new-instance", "--no-splash", "--no-fonts",
                       "--no-data"]
        address = str(self.home / "socket")
        code = (f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r}); "
                f"import inside_gimp; inside_gimp.serve({address!r})")
        with socket.socket(socket.AF_UNIX) as listener, open(self.log, "w") as log:
            listener.bind(address)
            listener.listen()
            self.process = subprocess.Popen(
                [*program, "--batch-interpreter", "python-fu-eval", "-b", code],
                env={k: v for k, v in environment.items() if v},
                stdout=log, stderr=log, start_new_session=True)
            wait_for(lambda: self.process.poll() is not None
                     or select.select([listener], [], [], 1)[0], "GIMP to start", 300)
            assert self.process.poll() is None, f"GIMP did not start:\n{self.log.read_text()}"
            self.connection = Connection(listener.accept()[0].detach())
        # Ours is copied anew each time, and GIMP asks any whose date has changed.
        setting = re.search(r"^\(prev-language .*\n", (profile / "gimprc").read_text(), re.M)
        if setting:
            known_plug_ins[language] = (profile / "pluginrc").read_bytes(), setting[0]

    def install(self, operation, settings):
        folder = self.home / "profile" / "plug-ins" / project.PLUG_IN.name
        folder.mkdir(parents=True)
        shutil.copy(project.PLUG_IN, folder)
        version = subprocess.check_output(["pkg-config", "--modversion", "gimp-3.0"], text=True)
        (self.home / "profile" / "gimprc").write_text(
            SETTINGS.format(version=version.strip()) + settings)
        (self.home / ".config" / "gtk-3.0").mkdir(parents=True)
        (self.home / ".config" / "gtk-3.0" / "settings.ini").write_text(GTK_SETTINGS)
        project.install_translations(self.home / ".local" / "share")
        if operation != "missing":
            operations = self.home / ".local" / "share" / "gegl-0.4" / "plug-ins"
            operations.mkdir(parents=True)
            module = project.OPERATION.read_bytes()
            if operation == "stale":
                ours = output("--version").split()[1].encode()
                module = module.replace(ours + b"\0", re.sub(rb"\d", b"0", ours) + b"\0")
            (operations / project.OPERATION.name).write_bytes(module)

    def __getattr__(self, name):
        def call(*arguments, **keywords):
            self.connection.send((name, arguments, keywords))
            assert self.connection.poll(120), f"GIMP hangs in {name}:\n{self.log.read_text()}"
            succeeded, value = self.connection.recv()
            assert succeeded, value
            return value
        return call

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        shutil.rmtree(self.home, ignore_errors=True)


def add_frame(gimp, image, name, counts, offset=(0, 0), encoding="Y' u16"):
    return gimp.add_frame(image, name, counts.shape[::-1], counts.tobytes(), offset, encoding)


def as_array(pixels, dtype=np.uint8):
    height, width, data = pixels
    return np.frombuffer(data, dtype).reshape(height, width, -1)
