"""The editor: its fit and frame alone, and the whole of it on a virtual screen."""
import ctypes as c
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import project
from cases import SIZE, heading, jittered, points_file, report, scratch
from desktop import Desktop
from editor_driver import TITLE, EditorDriver
from gimp_process import Gimp
from peers import remap_time
from worst_fits import bent

LARGE = 8164, 6124
JOBS = [("12 megapixels, 100 pairs", jittered(100), SIZE, "spline"),
        ("50 megapixels, 100 pairs", jittered(100, LARGE), LARGE, "spline"),
        ("2000 pairs, `model=auto`", 0.96 * np.array(bent(2000)) + 60, SIZE, "auto")]


def bench_editor():
    heading("The editor's fit and frame")
    remap = remap_time((1155, 866))
    for name, pairs, size, model in JOBS:
        first, step = map(float, subprocess.check_output(
            [project.BUILD / "tests" / "drag-bench", points_file(pairs), *map(str, size),
             model]).split())
        report(f"{name}: the first frame", first)
        report("One step of a drag", step, remap)


class XImage(c.Structure):
    _fields_ = [("header", c.c_int * 4), ("data", c.c_void_p)]


class Screen:
    """Moves the pointer and reads pixels within a millisecond, which xdotool cannot."""

    def __init__(self, display):
        self.x, self.xtest = c.CDLL("libX11.so.6"), c.CDLL("libXtst.so.6")
        self.x.XOpenDisplay.restype = c.c_void_p
        self.x.XDefaultRootWindow.restype = c.c_ulong
        self.x.XGetImage.restype = c.POINTER(XImage)
        self.display = c.c_void_p(self.x.XOpenDisplay(display.encode()))
        self.root = c.c_ulong(self.x.XDefaultRootWindow(self.display))

    def move(self, x, y):
        self.xtest.XTestFakeMotionEvent(self.display, -1, int(x), int(y), c.c_ulong(0))
        self.x.XFlush(self.display)

    def patch(self, x, y, side=16):
        """As blue, green and red."""
        whole_pixels = 2
        image = self.x.XGetImage(self.display, self.root, int(x), int(y), side, side,
                                 c.c_ulong(-1), whole_pixels)
        data = c.string_at(image.contents.data, 4 * side * side)
        self.x.XDestroyImage(image)
        return np.frombuffer(data, np.uint8).reshape(side, side, 4)[..., :3]


def seconds_until(condition, pause=0.001):
    start = time.perf_counter()
    while not condition():
        assert time.perf_counter() < start + 20
        time.sleep(pause)
    return time.perf_counter() - start


def stripes(size):
    """No part of the dialog is so green, and the red shows any movement."""
    pixels = np.zeros((size[1], size[0], 3), np.uint8)
    pixels[..., 0] = 60 + 60 * np.sin(np.arange(size[0]) * 600 / size[0])
    pixels[..., 1] = 255
    scratch("stripes.ppm").write_bytes(b"P6\n%d %d\n255\n" % size + pixels.tobytes())
    return scratch("stripes.ppm")


def is_green(pixels):
    return (pixels[..., 1] == 255) & (pixels[..., 0] == 0)


def drag_steps(desktop, screen, pin):
    """From each move of the pointer until the picture beside it has changed."""
    screen.move(*pin)
    desktop.do("sleep", 0.2, "mousedown", 1)
    screen.move(pin[0] + 12, pin[1])
    time.sleep(2)
    seconds = []
    for step in range(40):
        def picture():
            """Only its own pixels, without the marks that are drawn on it."""
            return screen.patch(pin[0] - 40, pin[1] - 40, 80)
        before = picture()
        screen.move(pin[0] + 6 * (step % 2 + 1) - 6, pin[1])
        seconds.append(seconds_until(lambda: np.sum(
            is_green(before) & is_green(now := picture()) & (now != before)[..., 2]) > 10))
        time.sleep(0.01)
    desktop.do("mouseup", 1)
    return seconds


def bench_screen():
    heading("The editor on a screen of 1366 × 768")
    with Desktop() as desktop, Gimp(desktop.display) as gimp, ThreadPoolExecutor() as background:
        screen, editor = Screen(desktop.display), EditorDriver(desktop)
        for name, pairs, size, model in JOBS:
            image, layer = gimp.open_image(stripes(size))
            gimp.warp(image, layer, points_file=str(points_file(pairs)), model=model)
            editor.settle()
            call = background.submit(gimp.warp, image, layer, mode="INTERACTIVE")
            report(f"{name}: from the call until the picture shows",
                   seconds_until(lambda: is_green(screen.patch(480, 400)).any(), 0.01))
            desktop.focus(TITLE)
            ys, xs = np.nonzero(is_green(editor.screen()[..., ::-1]))
            middle = pairs[1][np.argmin(np.linalg.norm(pairs[1] - np.divide(size, 2), axis=1))]
            pin = np.array([xs.min(), ys.min()]) + middle * (np.ptp(xs) + 1) / size[0]
            report("A step of a drag, the median of 40",
                   np.median(drag_steps(desktop, screen, pin.round())))
            editor.settle()
            desktop.do("key", "alt+o")
            report("From OK until the filter is in place", seconds_until(call.done, 0.01))
            gimp.evaluate(f"Image({image}).delete()")
