"""A Windows of Wine's, whose user has a name that no ANSI code page can spell."""
import os
import subprocess
from pathlib import Path

import project

USER = "Zoë Жук 日本"
HOST = Path(os.environ["RUBBERSHEET_WINDOWS_HOST"])
PACKAGES = project.TOP / "build" / "packages"
[INSTALLER] = PACKAGES.glob("*-windows-*-setup.exe")
[ZIP] = PACKAGES.glob("*-windows-*.zip")


class Wine:
    def __init__(self, prefix):
        self.environment = {"PATH": os.environ["PATH"], "HOME": str(prefix), "USER": USER,
                            "LANG": "C.UTF-8", "WINEPREFIX": str(prefix), "WINEDEBUG": "-all",
                            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe="}
        self.drive = prefix / "drive_c"
        self.local = self.drive / "users" / USER / "AppData" / "Local"
        self.profiles = self.drive / "users" / USER / "AppData" / "Roaming" / "GIMP"
        self.command = self.local / "rubbersheet" / "rubbersheet.exe"
        self.operation = self.local / "gegl-0.4" / "plug-ins" / "rubbersheet-warp.dll"

    def __enter__(self):
        # Wine's own services would hold a test's pipes open, so they are started with none.
        quiet = {"env": self.environment, "stdin": subprocess.DEVNULL, "check": True,
                 "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        subprocess.run(["wineserver", "--persistent"], **quiet)
        subprocess.run(["wine", "wineboot", "--init"], **quiet)
        return self

    def __exit__(self, *_):
        subprocess.run(["wineserver", "--kill"], env=self.environment)

    def name_of(self, path):
        """As Windows spells it."""
        inside = path.is_relative_to(self.drive)
        text = f"C:/{path.relative_to(self.drive)}" if inside else f"Z:{path}"
        return text.replace("/", "\\")

    def start(self, *words, env=None, **keywords):
        return subprocess.Popen(["wine", *map(str, words)],
                                env={**self.environment, **(env or {})}, **keywords)

    def run(self, *words, stdin=b"", env=None, cwd=None):
        """Its output is bytes."""
        return subprocess.run(["wine", *map(str, words)], input=stdin, capture_output=True, cwd=cwd,
                              env={**self.environment, **(env or {})}, timeout=3600)

    def output(self, *words, **keywords):
        done = self.run(*words, **keywords)
        assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")[-6000:]
        return done.stdout.decode()

    def run_host(self, program, *words, env=None, cwd=None):
        """One of the cross-built programs of GEGL or GIMP. Returns what it logged."""
        env = {"WINEPATH": self.name_of(HOST / "bin"), **(env or {})}
        done = self.run(HOST / "bin" / program, *words, env=env, cwd=cwd)
        log = (done.stdout + done.stderr).decode(errors="replace")
        assert done.returncode == 0, log
        return log

    def install(self, env=None):
        """Returns its exit status. Wine's desktop would keep a pipe open while anything runs."""
        return self.start(INSTALLER, "/S", env=env, stdout=subprocess.DEVNULL,
                          stderr=subprocess.DEVNULL).wait(3600)

    def uninstall(self, data=None):
        """As Windows's settings do it. It works from a copy, which the pipes wait for."""
        self.output((data or self.local) / "rubbersheet" / "uninstall.exe", "/S")

    def setup_log(self):
        [log] = (self.drive / "users").rglob("rubbersheet-setup.log")
        return log.read_text("utf-16")
