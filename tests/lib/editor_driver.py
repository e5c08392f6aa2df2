"""Works the Rubber Sheet dialog with the mouse and keyboard, as a user does."""
import time
from contextlib import contextmanager

import numpy as np

from desktop import wait_for

TITLE = "^Rubber Sheet Warp$"


class EditorDriver:
    def __init__(self, desktop, title=TITLE):
        self.desktop = desktop
        self.title = title

    def open_from_menu(self, filters_key="alt+r", from_end=0):
        """Filters > Distorts > Rubber Sheet Warp…, or the entry so many above it."""
        self.desktop.focus(" GIMP$")
        self.desktop.do("mousemove", 1360, 760)
        for keys in ([filters_key], ["End"] + ["Up"] * 12 + ["Right"],
                     ["End"] + ["Up"] * from_end + ["Return"]):
            self.desktop.keys(*keys)
            self.settle()
        self.desktop.focus(self.title)
        self.settle()

    def open_by_search(self, words, search="^Search Actions$"):
        self.desktop.focus(" GIMP$")
        self.desktop.do("mousemove", 1360, 760)
        self.desktop.keys("slash")
        self.desktop.focus(search)
        self.desktop.do("type", "--delay", 30, words)
        self.settle()
        self.desktop.keys("Return")
        self.desktop.focus(self.title)
        self.settle()

    def settle(self):
        """Waits until the screen has stopped changing, and returns it."""
        shots = [self.desktop.screenshot()]

        def is_still():
            time.sleep(0.15)
            shots.append(self.desktop.screenshot())
            return len(shots) > 2 and all(np.array_equal(shots[-1], s) for s in shots[-3:-1])
        wait_for(is_still, "the screen to settle")
        return shots[-1]

    def corner_and_size(self):
        window = self.desktop.find(self.title)
        geometry = dict(line.split("=") for line in
                        self.desktop.do("getwindowgeometry", "--shell", window).splitlines())
        # Its position is off by the window manager's frame, and the pointer's is not.
        self.desktop.do("mousemove", "--window", window, 0, 0)
        pointer = dict(line.split("=") for line in
                       self.desktop.do("getmouselocation", "--shell").splitlines())
        return int(pointer["X"]), int(pointer["Y"]), int(geometry["WIDTH"]), int(geometry["HEIGHT"])

    def window(self):
        left, top, width, height = self.corner_and_size()
        return self.settle()[top:top + height, left:left + width]

    def area_of(self, colour):
        """The left, top, right and bottom on the screen of what has this colour in the dialog."""
        left, top, _, _ = self.corner_and_size()
        ys, xs = np.nonzero(np.abs(self.window().astype(int) - colour).max(axis=2) <= 1)
        return left + xs.min(), top + ys.min(), left + xs.max() + 1, top + ys.max() + 1

    def press(self, *keys):
        for key in keys:
            self.desktop.keys(key)
            self.settle()

    def click(self, x, y, button=1):
        self.desktop.do("mousemove", round(x), round(y), "sleep", 0.1, "click", button)

    def click_in_window(self, x, y):
        """Negative numbers count from the right and from the bottom."""
        left, top, width, height = self.corner_and_size()
        self.click(left + x % width, top + y % height)

    def choose(self, place, index):
        """The entry of a combo box."""
        self.click_in_window(*place)
        self.settle()
        self.desktop.keys("Home", *["Down"] * index, "Return")
        self.settle()

    @contextmanager
    def holding(self, key):
        self.desktop.do("keydown", key)
        try:
            yield
        finally:
            self.desktop.do("keyup", key)

    def mapping(self, colour, width):
        """From a picture `width` wide, whose border has this colour, to the screen."""
        left, top, right, _ = self.area_of(colour)
        return lambda x, y: (left + x * (right - left) / width, top + y * (right - left) / width)

    def drag(self, start, end):
        self.desktop.do("mousemove", *map(round, start), "sleep", 0.1, "mousedown", 1)
        for t in np.linspace(0.2, 1, 5):
            self.desktop.do("mousemove", *(round(a + t * (b - a)) for a, b in zip(start, end)),
                            "sleep", 0.05)
        self.desktop.do("mouseup", 1)

    def choose_file(self, text):
        self.settle()
        self.desktop.keys("ctrl+l")
        self.settle()
        self.desktop.do("type", "--delay", 15, text)
        self.settle()
        self.desktop.keys("Return")

    def type_file_name(self, path):
        """In a chooser for saving."""
        self.settle()
        self.desktop.keys("ctrl+a")
        self.desktop.do("type", "--delay", 15, path)
        self.settle()
        self.desktop.keys("Return")

    def fits_the_screen(self):
        left, top, width, height = self.corner_and_size()
        return left >= 0 and top >= 0 and left + width <= 1366 and top + height <= 768

    def close(self, key="alt+o"):
        self.settle()
        self.desktop.keys(key)
        wait_for(lambda: not self.desktop.find(self.title), "the dialog to close")
        self.settle()
