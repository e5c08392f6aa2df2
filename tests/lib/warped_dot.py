"""A layer with a dot that a warp moves, and where GIMP then shows that dot."""
import numpy as np
import pytest

from gimp_process import as_array
from pixels import load, save

PAPER, INK = (40, 160, 90), (250, 30, 200)
SOURCE, TARGET = (60, 50), (100, 50)
WARP = {"points": "60,50 100,50", "pin": "edges"}


def dotted_file(folder, size=(200, 150), dot=SOURCE):
    pixels = np.full((*size[::-1], 3), PAPER, np.uint8)
    pixels[dot[1] - 4:dot[1] + 4, dot[0] - 4:dot[0] + 4] = INK
    return save(pixels, folder / "dot.png")


def dot_in(pixels):
    ink = np.abs(pixels[..., :3].astype(int) - INK).max(axis=2) < 80
    ys, xs = np.nonzero(ink & (pixels[..., 3:] > 127).all(axis=2))
    return (xs.mean() + 0.5, ys.mean() + 0.5) if len(xs) else None


def near(place, within=2):
    """The warp squeezes one side of the dot, whose centroid is then 0.7 px behind."""
    return pytest.approx(place, abs=within)


def shown(gimp, image):
    return as_array(gimp.projection(image))


def all_views(gimp, image, folder):
    """As the screen has it, exported, and reloaded."""
    gimp.save_image(image, folder / "export.png")
    gimp.save_image(image, folder / "saved.xcf")
    reloaded, _ = gimp.open_image(folder / "saved.xcf")
    return [shown(gimp, image), load(folder / "export.png"), shown(gimp, reloaded)]


def dots(gimp, image, folder):
    return [dot_in(view) for view in all_views(gimp, image, folder)]


def top_layer(gimp, image):
    return gimp.evaluate(f"Image({image}).get_layers()[0].get_id()")


def add_layer(gimp, image, rect, colour="blue", parent=None, position=0):
    """A layer of one colour."""
    return gimp.evaluate(
        f"[(Image({image}).insert_layer(x, {parent and f'Item({parent})'}, {position}),"
        f"  x.set_offsets(*{rect[:2]}), Gimp.context_set_foreground(Gegl.Color.new({colour!r})),"
        "   x.fill(Gimp.FillType.FOREGROUND), x.get_id())[-1]"
        f" for x in [Gimp.Layer.new(Image({image}), {colour!r}, *{rect[2:]},"
        "                            Gimp.ImageType.RGBA_IMAGE, 100, Gimp.LayerMode.NORMAL)]][0]")


def said(gimp, action):
    """What GIMP's console shows during `action`, which must not fail."""
    start = len(gimp.log.read_text())
    gimp.evaluate("Gimp.message_set_handler(Gimp.MessageHandlerType.CONSOLE)")
    try:
        assert action() is None
    finally:
        gimp.evaluate("Gimp.message_set_handler(Gimp.MessageHandlerType.MESSAGE_BOX)")
    return gimp.log.read_text()[start:]
