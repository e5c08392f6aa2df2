"""A virtual screen with a window manager, a mouse and a keyboard."""
import os
import re
import subprocess
import time

import numpy as np
from PIL import ImageGrab

# GTK paints at most every 17 ms, so a program with something left to paint runs within this time.
QUIET_SECONDS = 0.04
# GTK itself waits so long before a key works a button, and less before a typed file name counts.
GTK_DELAY_SECONDS = 0.25
# Only a failing test waits so long. A loaded machine needs the room.
TIMEOUT_SECONDS = 120


def wait_for(condition, what, seconds=TIMEOUT_SECONDS):
    """Polls until `condition` gives something true, and returns that."""
    deadline, pause = time.monotonic() + seconds, 0.02
    while not (value := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(pause)
        pause = min(2 * pause, 0.25)
    return value


def read_proc(path):
    descriptor = os.open(path, os.O_RDONLY)
    try:
        return os.read(descriptor, 4096)
    finally:
        os.close(descriptor)


def sleeping_threads():
    """How long each thread of our descendants has run, or None unless all of them are asleep."""
    run_times, own = {}, str(os.getpid())
    processes = [own]
    try:
        for process in processes:
            for thread in os.listdir(f"/proc/{process}/task"):
                folder = f"/proc/{process}/task/{thread}/"
                processes += read_proc(folder + "children").decode().split()
                if process == own:
                    continue
                if read_proc(folder + "stat").rpartition(b") ")[2][:1] not in b"SZ":
                    return None
                run_times[thread] = read_proc(folder + "schedstat")
    except (FileNotFoundError, ProcessLookupError):
        for name in "children", "schedstat":
            assert os.path.exists(f"/proc/{own}/task/{own}/{name}"), f"this kernel has no {name}"
        return None
    return run_times


def wait_until_idle():
    """Waits until the X server, GIMP and its plug-ins have done all that they had to do.

    That is so when every thread of theirs is asleep, and none has run for a moment. A thread that
    waits for a processor is not asleep, so this holds however loaded the machine is.
    """
    deadline, before = time.monotonic() + TIMEOUT_SECONDS, None
    while (now := sleeping_threads()) is None or now != before:
        assert time.monotonic() < deadline, "timed out waiting for the programs to fall idle"
        before = now
        time.sleep(QUIET_SECONDS / 2 if now is None else QUIET_SECONDS)


def wait_out_gtk_delay():
    """For when the programs are idle, but GTK has set a timer. That then has run, too."""
    time.sleep(GTK_DELAY_SECONDS - QUIET_SECONDS)
    wait_until_idle()


class Desktop:
    def __init__(self, size=(1366, 768)):
        # With -r, a key that is released late on a loaded machine does not repeat.
        self.server = subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-r", "-screen", "0",
             "%dx%dx24" % size], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.display = ":" + self.server.stdout.readline().strip()
        self.env = {**os.environ, "DISPLAY": self.display}
        self.manager = subprocess.Popen(["openbox"], env=self.env, stdout=subprocess.DEVNULL)

    def do(self, *arguments):
        """Runs xdotool, and does not wait for the programs to react."""
        return subprocess.run(["xdotool", *map(str, arguments)], env=self.env, text=True,
                              capture_output=True, timeout=TIMEOUT_SECONDS).stdout.strip()

    def act(self, *arguments):
        """Runs xdotool, and waits until the programs have reacted."""
        self.do(*arguments)
        wait_until_idle()

    def find(self, title):
        return self.do("search", "--onlyvisible", "--name", title).split("\n")[0]

    def focus(self, title):
        wait_until_idle()
        window = wait_for(lambda: self.find(title), f"the window {title}")
        if self.do("getactivewindow") != window:
            self.act("windowactivate", "--sync", window)
        return window

    def keys(self, *keys, may_press_button=True):
        self.act("key", "--delay", 0, *keys)
        if may_press_button and re.fullmatch("alt[+][a-z]|Return", keys[-1]):
            wait_out_gtk_delay()

    def type(self, text):
        self.act("type", "--delay", 0, text)
        wait_out_gtk_delay()

    def screenshot(self):
        return np.asarray(ImageGrab.grab(xdisplay=self.display))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in (self.manager, self.server):
            process.terminate()
            process.wait()
