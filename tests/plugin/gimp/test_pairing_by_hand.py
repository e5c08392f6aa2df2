"""Find Points from given pairs, proposed twins, the loupe and the chequerboard, on the screen."""
import json

import numpy as np
import pytest

from command import mapped, output
from desktop import wait_for
from drawn_scenes import PROBES, VIEW, half_changed, rough_clicks, scene
from editor_driver import has_colour
from gimp_process import add_frame
from project import points_text

OFFSET = np.array((40, 30))
SEEN, GUESSED = (89, 255, 128), (255, 166, 26)
# In the dialog: a place in each picture, side by side, and the part that the canvases fill.
LEFT, RIGHT = (200, 250), (660, 230)
FIND_POINTS_Y = 227
CANVASES = np.s_[60:470, 10:850]


@pytest.fixture(scope="module")
def gimp(gimp_on_screen):
    return gimp_on_screen


@pytest.fixture
def edit(gimp, editor):
    """Opens the editor's Align page on a layer above a reference, and returns the layer."""
    image, displays = gimp.new_stack(480, 360), []

    def start(source, reference, clicks=None):
        add_frame(gimp, image, "reference", reference, OFFSET.tolist(), "Y' u8")
        layer = add_frame(gimp, image, "moved", source, encoding="Y' u8")
        if clicks:
            gimp.warp(image, layer, points=points_text(clicks[0], clicks[1] + OFFSET))
        displays.append(gimp.show(image))
        editor.open_from_menu()
        editor.press("alt+3", "alt+r")
        return layer
    yield start
    gimp.evaluate(f"Image({image}).clean_all(), Gimp.Display.get_by_id({displays[0]}).delete()")


def click(editor, place):
    editor.click(*np.add(editor.corner_and_size()[:2], place))


def find_points_and_ok(editor):
    """With the mouse: GTK delays a button's key, and drops it if another follows at once."""
    left, top, width, height = editor.corner_and_size()
    editor.desktop.do("mousemove", left + width - 170, top + FIND_POINTS_Y,
                      "click", "--delay", 1, 1,
                      "mousemove", left + width - 55, top + height - 30, "click", 1)


def count(editor, colour):
    return has_colour(editor.window()[CANVASES], colour, 11).sum()


def stored_pairs(gimp, editor, layer):
    """Clicks OK, and returns the filter's points as text and as rows of four numbers."""
    before = gimp.filters(layer)
    editor.close()
    wait_for(lambda: gimp.filters(layer) not in (before, []), "the filter")
    points = gimp.filters(layer)[0]["points"]
    rows = json.loads(output("check", "--json", "--model", "affine", "--points", points))["rows"]
    return points, np.array([row["source"] + row["target"] for row in rows])


def test_a_twin_is_proposed_dropped_accepted_and_overruled(gimp, editor, edit):
    layer = edit(scene(VIEW), scene(), rough_clicks())
    editor.press("alt+s")
    for place, key in (LEFT, "Escape"), (LEFT, "Return"), (RIGHT, "Return"):
        click(editor, place)
        wait_for(lambda: count(editor, SEEN) > 20, "the proposal")
        editor.press(key)
        assert count(editor, SEEN) == 0
    click(editor, np.add(LEFT, (40, 40)))
    wait_for(lambda: count(editor, SEEN) > 20, "the proposal")
    click(editor, np.add(RIGHT, (-60, -60)))
    _, rows = stored_pairs(gimp, editor, layer)
    misses = np.linalg.norm(VIEW(rows[:, 2:] - OFFSET) - rows[:, :2], axis=1)
    assert len(rows) == 6 and misses[3:5].max() < 0.5 and misses[5] > 30


def test_find_points_keeps_the_clicks_and_does_not_double(gimp, editor, edit):
    sources, targets = rough_clicks()
    layer = edit(255 - scene(VIEW), scene(), (sources, targets))
    editor.press("alt+i")
    wait_for(lambda: (np.ptp(editor.window()[CANVASES], axis=2) > 90).sum() > 1000, "the pairs")
    editor.press("ctrl+z")
    assert (np.ptp(editor.window()[CANVASES], axis=2) > 90).sum() == 0
    editor.press("ctrl+y")
    _, first = stored_pairs(gimp, editor, layer)
    assert len(first) > 30 and np.allclose(first[:3], np.hstack([sources, targets + OFFSET]))

    editor.open_from_menu()
    editor.press("alt+3")
    find_points_and_ok(editor)
    wait_for(lambda: not editor.desktop.find(editor.title), "the dialog to close")
    editor.settle()
    points = wait_for(lambda: gimp.filters(layer), "the filter")[0]["points"]
    assert len(first) <= len(points.splitlines()) - 1 < 1.2 * len(first)
    found = mapped(points, PROBES + OFFSET, "source", "--model", "auto")
    assert np.abs(found - VIEW(PROBES)).max() < 0.5


def test_ok_stops_for_a_warning_that_has_not_been_seen(gimp, editor, edit):
    # So large that OK is pressed long before the search ends.
    layer = edit(*(pixels.repeat(5, 0).repeat(5, 1) for pixels in (half_changed(), scene())))
    find_points_and_ok(editor)
    wait_for(lambda: (np.ptp(editor.window()[CANVASES], axis=2) > 90).sum() > 300, "the pairs")
    assert not gimp.filters(layer)
    assert len(stored_pairs(gimp, editor, layer)[1]) > 10


def test_the_loupes_resolve_what_the_canvas_cannot_and_a_guess_is_marked(editor, edit):
    stripes = np.tile(np.array([40, 220], np.uint8), (1500, 1000))
    edit(stripes, np.tile(np.array([[70], [250]], np.uint8), (750, 2000)))
    editor.press("alt+s")
    assert count(editor, 220) < 500 and count(editor, 250) < 1500
    click(editor, LEFT)
    wait_for(lambda: count(editor, GUESSED) > 10, "the guess")
    wait_for(lambda: min(count(editor, 220), count(editor, 250)) > 7000, "both loupes")
    assert count(editor, SEEN) == 0
    editor.press("Escape")
    editor.close("Escape")


def test_the_chequerboard_alternates_the_two_unmixed(editor, edit):
    edit(np.full((300, 400), 30, np.uint8), np.full((300, 400), 220, np.uint8))
    editor.press("alt+q")
    patch = editor.window()[170:298, 370:498, 1]
    assert set(np.unique(patch)) == {30, 220}
    assert (patch[:64] != patch[64:]).all() and (patch[:, :64] != patch[:, 64:]).all()
    editor.close("Escape")


def test_align_layers_takes_pictures_and_reports_a_partial_match(gimp):
    image = gimp.new_stack(400, 300)
    layers = [add_frame(gimp, image, name, pixels, encoding="Y' u8") for name, pixels in
              (("reference", scene()), ("whole", scene(VIEW)), ("half", half_changed()))]
    succeeded, report = gimp.align(image, layers[1:], subject="picture")
    whole, half = report.splitlines()
    assert succeeded and whole.endswith("of the overlap.") and "of the overlap. " in half
    found = mapped(gimp.filters(layers[1])[0]["points"], PROBES, "source", "--model", "auto")
    assert np.abs(found - VIEW(PROBES)).max() < 0.3
