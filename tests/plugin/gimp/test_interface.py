"""The whole GIMP on a virtual screen, driven by mouse and keyboard."""
import numpy as np
import pytest

import project
from desktop import wait_for
from editor_driver import has_colour
from gimp_process import as_array
from graphs import run_gegl
from pixels import load, save, waves
from warped_dot import said

PAPER, INK = (40, 160, 90), (250, 30, 200)


@pytest.fixture(scope="module")
def gimp(gimp_on_screen):
    return gimp_on_screen


@pytest.fixture
def dotted(gimp, tmp_path):
    """A 320 x 240 image on show, with a dot at (160, 120)."""
    pixels = np.full((240, 320, 3), PAPER, np.uint8)
    pixels[112:128, 152:168] = INK
    image, layer = gimp.open_image(save(pixels, tmp_path / "dot.png"))
    gimp.show(image)
    return image, layer


def dot_in(gimp, image):
    pixels = as_array(gimp.projection(image)).astype(int)
    ys, xs = np.nonzero(np.abs(pixels[..., :3] - INK).max(axis=2) < 60)
    return pytest.approx((xs.mean() + 0.5, ys.mean() + 0.5), abs=1.5)


def pairs_of(gimp, layer):
    stored, = [f for f in gimp.filters(layer) if f["operation"] == "rubbersheet:warp"]
    return [[float(v) for v in line.replace(",", " ").split()[:4]]
            for line in stored["points"].splitlines()[1:] if "(border)" not in line]


def shows(desktop, picture):
    """True if `picture` is somewhere on the screen, pixel for pixel."""
    screen = desktop.screenshot()
    height, width = picture.shape[:2]
    for y, x in np.argwhere(has_colour(screen, picture[0, 0, :3], 2)):
        part = screen[y:y + height, x:x + width].astype(int)
        if part.shape[:2] == (height, width) and np.abs(part - picture[..., :3]).max() <= 2:
            return True
    return False


def undo(desktop):
    desktop.focus(" GIMP$")
    desktop.keys("ctrl+z")


def test_the_screen_agrees_with_gegl_and_one_undo_takes_it_all_back(desktop, gimp, tmp_path):
    original = waves(200, 150)[..., :3]
    picture = save(original, tmp_path / "waves.png")
    run_gegl(picture, "-o", tmp_path / "out.png", "--", "rubbersheet:warp", "pin=corners",
             "points=100,70 130,85", "abyss-policy=clamp")
    image, layer = gimp.open_image(picture, (320, 260), (50, 30))
    # GIMP rounds the soft edge of a selection whenever it undoes a filter, so this one has none.
    gimp.select(image, 90, 60, 80, 70, shape="rectangle")
    gimp.show(image)
    wait_for(lambda: shows(desktop, original), "the image")
    before = gimp.state(image)

    assert gimp.warp(image, layer, points="100,70 130,85", pin="corners",
                     abyss_policy="clamp") is None
    gimp.evaluate("Gimp.displays_flush()")
    wait_for(lambda: shows(desktop, load(tmp_path / "out.png")), "the warped image")

    undo(desktop)
    wait_for(lambda: gimp.state(image) == before, "the undo")
    wait_for(lambda: shows(desktop, original), "the image as it was")


def test_drag_save_reload_edit_undo_and_repeat(desktop, gimp, editor, dotted, tmp_path):
    image, layer = dotted
    editor.open_from_menu()
    at = editor.mapping(PAPER, 320)
    editor.drag(at(160, 120), at(200, 130))
    left, top, right, bottom = editor.area_of(INK)
    assert ((left + right) / 2, (top + bottom) / 2) == pytest.approx(at(200, 130), abs=2)
    editor.close()
    wait_for(lambda: gimp.filters(layer), "the filter")
    assert (200, 130) == dot_in(gimp, image)

    gimp.save_image(image, tmp_path / "dot.xcf")
    image, layer = gimp.open_image(tmp_path / "dot.xcf")
    gimp.show(image)
    editor.open_from_menu()
    editor.drag(at(200, 130), at(130, 90))
    editor.click(*at(50, 200))
    desktop.keys("Delete", "ctrl+z", "ctrl+y")
    editor.click(*at(130, 90))
    desktop.keys("shift+Down", "Right", "Left")
    editor.close()
    wait_for(lambda: gimp.state(image)["dirty"], "the edit")
    assert pairs_of(gimp, layer) == [pytest.approx([160, 120, 130, 100], abs=1)]
    assert (130, 100) == dot_in(gimp, image)

    undo(desktop)
    wait_for(lambda: (200, 130) == dot_in(gimp, image), "the undo")
    assert len(gimp.filters(layer)) == 1 and not gimp.state(image)["dirty"]

    image, layer = gimp.open_image(tmp_path / "dot.png")
    gimp.show(image)
    editor.settle()
    desktop.keys("ctrl+f")
    wait_for(lambda: gimp.filters(layer), "Repeat Last")
    assert (130, 100) == dot_in(gimp, image)


def test_the_preview_has_the_filters_beneath_and_cancel_changes_nothing(desktop, gimp, editor,
                                                                        dotted):
    image, layer = dotted
    gimp.add_filter(layer, "gegl:invert-gamma")
    gimp.warp(image, layer, points="160,120 100,120", pin="edges")
    gimp.add_filter(layer, "gegl:invert-gamma")
    gimp.select(image, 10, 10, 50, 50)
    gimp.evaluate(f"Image({image}).clean_all(), Gimp.displays_flush()")
    before, images = gimp.state(image), gimp.evaluate("len(Gimp.get_images())")
    editor.open_from_menu()
    at = editor.mapping(255 - np.array(PAPER), 320)

    def dot():
        left, _, right, _ = editor.area_of(255 - np.array(INK))
        return pytest.approx((left + right) / 2, abs=10)
    assert at(100, 120)[0] == dot()
    desktop.do("keydown", "o")
    assert at(160, 120)[0] == dot()
    desktop.do("keyup", "o")
    editor.drag(at(100, 120), at(220, 120))
    assert at(220, 120)[0] == dot()
    editor.close("Escape")
    assert gimp.state(image) == before and gimp.evaluate("len(Gimp.get_images())") == images


def test_editing_a_filter_under_another_can_be_undone(desktop, gimp, dotted):
    image, layer = dotted
    gimp.warp(image, layer, points="0,0 30,0")
    gimp.add_filter(layer, "gegl:brightness-contrast")
    assert "would redo" in said(gimp, lambda: gimp.warp(image, layer, points="0,0 0,30"))
    gimp.evaluate("Gimp.displays_flush()")
    assert (160, 150) == dot_in(gimp, image)
    undo(desktop)
    wait_for(lambda: (190, 120) == dot_in(gimp, image), "the undo")


def test_paths_come_in_and_go_out(desktop, gimp, editor, dotted):
    image, layer = dotted
    gimp.add_path(image, "first", [[(160, 120), (30, 30)]])
    gimp.add_path(image, "second", [[(180, 100), (30, 30)]])
    editor.open_from_menu()
    editor.press("alt+u", "alt+v")
    editor.close()
    wait_for(lambda: gimp.filters(layer), "the filter")
    assert pairs_of(gimp, layer) == [[160, 120, 180, 100], [30, 30, 30, 30]]
    assert gimp.anchors(image)[:2] == [[180, 100, 30, 30], [160, 120, 30, 30]]


def test_a_resized_layer_offers_to_rescale_an_old_filters_points(desktop, gimp, editor):
    image, layer = gimp.open_image(project.TOP / "tests" / "fixtures" / "format-1" / "filter.xcf")
    gimp.evaluate(f"Image({image}).scale(192, 128)")
    gimp.show(image)
    editor.open_from_menu()
    desktop.keys("alt+s")
    editor.close()
    wait_for(lambda: "60,40 84,52" in str(gimp.filters(layer)), "the rescaled points")


def test_a_file_is_imported_and_auto_stores_what_it_chose(desktop, gimp, editor, dotted, tmp_path):
    image, layer = dotted
    random = np.random.default_rng(1)
    sources = random.uniform(0, 240, (30, 2))
    rows = np.hstack([sources, sources + random.normal(0, 1, (30, 2))])
    np.savetxt(tmp_path / "p.csv", rows, delimiter=";", header="x1;y1;x2;y2", comments="")
    editor.open_from_menu()
    desktop.keys("alt+2", "alt+i")
    desktop.focus("Import Points")
    editor.choose_file(tmp_path / "p.csv")
    wait_for(lambda: not desktop.find("Import Points"), "the import")
    desktop.focus(editor.title)
    editor.press("alt+1", "alt+a")
    editor.close()
    stored, = wait_for(lambda: gimp.filters(layer), "the filter")
    assert np.array_equal(pairs_of(gimp, layer), rows)
    assert stored["tune"] == "none" and stored["smoothing"] > 0
