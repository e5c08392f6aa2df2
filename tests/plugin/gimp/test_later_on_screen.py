"""Going on with a warped layer in the whole GIMP: Repeat Last, undo, and the editor's offers."""
import numpy as np
import pytest

import project
from desktop import wait_for
from warped_dot import INK, PAPER, WARP, add_layer, dot_in, dotted_file, near, said, shown


@pytest.fixture(scope="module")
def gimp(gimp_on_screen):
    yield gimp_on_screen
    assert "CRITICAL" not in gimp_on_screen.log.read_text()


@pytest.fixture
def warped(gimp, tmp_path):
    image, layer = gimp.open_image(dotted_file(tmp_path))
    assert gimp.warp(image, layer, **WARP) is None
    return image, layer


def press(desktop, keys):
    desktop.focus(" GIMP$")
    desktop.keys(keys)


def dot_on_screen(desktop):
    """Relative to the corner of the paper on the canvas, which lies left of the thumbnails."""
    canvas = desktop.screenshot()[110:570, 215:500]
    ys, xs = np.nonzero((canvas == PAPER).all(axis=2))
    return dot_in(canvas[ys.min():, xs.min():]) if len(xs) else None


def test_undoing_a_scale_or_an_edit_brings_the_warp_back(desktop, gimp, warped):
    image, layer = warped
    group = gimp.put_in_group(image, layer)
    add_layer(gimp, image, (150, 100, 30, 30), parent=group)
    gimp.warp(image, group, points="100,50 100,70", pin="edges")
    gimp.add_filter(group, "gegl:brightness-contrast")
    gimp.show(image)
    wait_for(lambda: dot_on_screen(desktop) == near((100, 70)), "the image")

    def names():
        return gimp.evaluate(f"[(x.get_id(), x.get_name()) for x in "
                             f"Image({image}).get_layers()[0].get_children()]")
    before = names()
    assert "would redo" in said(
        gimp, lambda: gimp.warp(image, group, points="100,50 100,90", pin="edges"))
    gimp.evaluate("Gimp.displays_flush()")
    wait_for(lambda: dot_on_screen(desktop) == near((100, 90)), "the edit")
    for keys in "ctrl+z", "ctrl+y", "ctrl+z":
        press(desktop, keys)
        wait_for(lambda: gimp.state(image)["dirty"] == (keys == "ctrl+y"), keys)
        assert names() == before and gimp.filters(layer)
    wait_for(lambda: dot_on_screen(desktop) == near((100, 70)), "the undo")

    gimp.evaluate(f"Image({image}).scale(400, 300), Gimp.displays_flush()")
    wait_for(lambda: dot_in(shown(gimp, image)) == near((200, 140), 3), "the scaled image")
    press(desktop, "ctrl+z")
    wait_for(lambda: dot_on_screen(desktop) == near((100, 70)), "the undo")


def test_repeating_a_masks_warp_keeps_the_layers_own(desktop, gimp, editor, warped):
    image, layer = warped
    gimp.evaluate(f"Gimp.Selection.all(Image({image}))")
    gimp.selection_as(image, layer, "mask")
    gimp.evaluate(f"Gimp.Selection.none(Image({image})), Item({layer}).set_edit_mask(True)")
    gimp.show(image)
    editor.open_from_menu()
    left, top, width, height = editor.corner_and_size()
    start = np.array([left + width / 3, top + height / 3])
    editor.drag(start, start + (0, 30))
    editor.close()
    wait_for(lambda: gimp.state(image)["dirty"], "the mask's warp")

    own, pixels = gimp.filters(layer), gimp.own_pixels(layer)
    gimp.evaluate(f"Item({layer}).set_edit_mask(False), Gimp.displays_flush()")
    press(desktop, "ctrl+f")
    wait_for(lambda: len(gimp.filters(layer)) == 2, "Repeat Last")
    assert gimp.filters(layer)[1:] == own and gimp.own_pixels(layer) == pixels
    desktop.focus("Message")
    desktop.keys("Return")


def test_the_editor_moves_the_points_and_the_mask_when_asked(desktop, gimp, editor, warped):
    image, layer = warped
    gimp.select(image, 45, 35, 30, 30)
    gimp.selection_as(image, layer, "mask")
    gimp.evaluate(f"Gimp.Selection.none(Image({image})), Item({layer}).set_edit_mask(False),"
                  f"Image({image}).crop(150, 120, 20, 10)")
    gimp.show(image)
    editor.open_from_menu()
    editor.press("alt+s", "alt+k")
    editor.close()
    wait_for(lambda: gimp.state(image)["dirty"], "the edit")
    wait_for(lambda: dot_in(shown(gimp, image)) == near((80, 40)), "the moved dot")
    assert shown(gimp, image)[40, 40, 3] == 0


def test_the_preview_moves_the_warps_beneath_as_ok_will(gimp, editor, warped):
    image, layer = warped
    gimp.warp(image, layer, points="20,120 20,120", pin="edges", new_filter=True)
    gimp.evaluate(f"Image({image}).flip(Gimp.OrientationType.HORIZONTAL)")
    gimp.show(image)
    editor.open_from_menu()
    editor.press("alt+s")
    (left, _, right, _), dot = editor.area_of(PAPER), editor.area_of(INK)
    assert ((dot[0] + dot[2]) / 2 - left) * 200 / (right - left) == near(100)
    editor.close()
    wait_for(lambda: dot_in(shown(gimp, image)) == near((100, 50)), "the moved dot")


def test_points_survive_a_gimp_without_rubbersheet(desktop, gimp, editor):
    """The file is the warped dot, as GIMP 3.0.4 opened and saved it with no operation installed."""
    image, layer = gimp.open_image(
        project.TOP / "tests" / "fixtures" / "format-2" / "saved-without-operation.xcf")
    assert not gimp.filters(layer)
    gimp.evaluate(f"Image({image}).flip(Gimp.OrientationType.VERTICAL)")
    gimp.show(image)
    editor.open_from_menu()
    editor.press("alt+r")
    editor.close()
    wait_for(lambda: gimp.filters(layer), "the filter")
    assert dot_in(shown(gimp, image)) == near((100, 100))
