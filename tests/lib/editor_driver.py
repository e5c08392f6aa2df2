"""Works the Rubber Sheet dialog with the mouse and keyboard, as a user does.

Every action returns when the programs on the screen have finished reacting to it.
"""
from contextlib import contextmanager

import numpy as np

from desktop import wait_for, wait_until_idle

TITLE = "^Rubber Sheet Warp$"


def has_colour(pixels, colour, within=1):
    """True for each pixel whose red, green and blue are all so near to `colour`, or to a grey."""
    near = [np.abs(pixels[..., band].astype(np.int16) - int(value)) <= within
            for band, value in enumerate(np.broadcast_to(colour, 3))]
    return near[0] & near[1] & near[2]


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
            self.desktop.keys(*keys, may_press_button=False)
        self.desktop.focus(self.title)

    def open_by_search(self, words, search="^Search Actions$"):
        self.desktop.focus(" GIMP$")
        self.desktop.do("mousemove", 1360, 760)
        self.desktop.keys("slash")
        self.desktop.focus(search)
        self.desktop.type(words)
        self.desktop.keys("Return")
        self.desktop.focus(self.title)

    def settle(self):
        """Waits until nothing is left to compute or to paint."""
        wait_until_idle()

    def screen(self):
        self.settle()
        return self.desktop.screenshot()

    def corner_and_size(self):
        window = self.desktop.find(self.title)
        # The window's X and Y are off by the window manager's frame. The pointer's replace them.
        values = dict(line.split("=") for line in self.desktop.do(
            "getwindowgeometry", "--shell", window, "mousemove", "--window", window, 0, 0,
            "getmouselocation", "--shell").splitlines())
        return tuple(int(values[name]) for name in ("X", "Y", "WIDTH", "HEIGHT"))

    def window(self):
        left, top, width, height = self.corner_and_size()
        return self.screen()[top:top + height, left:left + width]

    def area_of(self, colour):
        """The left, top, right and bottom on the screen of what has this colour in the dialog."""
        left, top, width, height = self.corner_and_size()
        ys, xs = np.nonzero(has_colour(self.screen()[top:top + height, left:left + width], colour))
        return left + xs.min(), top + ys.min(), left + xs.max() + 1, top + ys.max() + 1

    def press(self, *keys):
        for key in keys:
            self.desktop.keys(key)

    def click(self, x, y, button=1):
        self.desktop.act("mousemove", round(x), round(y), "click", "--delay", 0, button)

    def click_in_window(self, x, y):
        """Negative numbers count from the right and from the bottom."""
        left, top, width, height = self.corner_and_size()
        self.click(left + x % width, top + y % height)

    def choose(self, place, index):
        """The entry of a combo box."""
        self.click_in_window(*place)
        self.desktop.keys("Home", *["Down"] * index, "Return")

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
        def moves(*fractions):
            return [word for t in fractions for word in
                    ("mousemove", *(round(a + t * (b - a)) for a, b in zip(start, end)))]
        # The second half begins when the editor has fitted and drawn the first.
        self.desktop.act(*moves(0), "mousedown", 1, *moves(0.2, 0.4))
        self.desktop.act(*moves(0.6, 0.8, 1), "mouseup", 1)

    def choose_file(self, text):
        self.desktop.keys("ctrl+l")
        self.desktop.type(text)
        self.desktop.keys("Return")

    def type_file_name(self, path):
        """In a chooser for saving."""
        self.desktop.keys("ctrl+a")
        self.desktop.type(path)
        self.desktop.keys("Return")

    def fits_the_screen(self):
        left, top, width, height = self.corner_and_size()
        return left >= 0 and top >= 0 and left + width <= 1366 and top + height <= 768

    def close(self, key="alt+o"):
        self.desktop.keys(key, may_press_button=False)
        wait_for(lambda: not self.desktop.find(self.title), "the dialog to close")
        self.settle()
