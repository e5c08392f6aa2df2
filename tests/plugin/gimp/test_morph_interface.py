"""The dialogs of Rubber Sheet Morph and of the editor, in German on a small screen."""
import numpy as np
import pytest

from desktop import wait_for
from editor_driver import EditorDriver
from gimp_process import Gimp, as_array
from pixels import save
from project import german
from warped_dot import INK, PAPER, add_layer, dot_in, dotted_file, near

SEARCH = "^Aktionen suchen$"
OTHER_PAPER = (40, 90, 200)
# In the dialog. Negative numbers count from its right.
SLIDER, PREVIEW = (-160, 242), np.s_[:230, -350:]


@pytest.fixture(scope="module")
def gimp(desktop, tmp_path_factory):
    with Gimp(desktop.display, env=german(tmp_path_factory.mktemp("german"))) as process:
        yield process
        assert "CRITICAL" not in process.log.read_text()


def test_pairs_are_clicked_previewed_rendered_and_remembered(desktop, gimp, tmp_path):
    second = np.full((150, 200, 3), OTHER_PAPER, np.uint8)
    second[86:94, 116:124] = INK
    gimp.open_image(save(second, tmp_path / "second.png"))
    image, _ = gimp.open_image(dotted_file(tmp_path))
    gimp.show(image)
    dialog = EditorDriver(desktop, "^Rubber-Sheet-Morph$")
    dialog.open_by_search("morph", SEARCH)
    assert dialog.fits_the_screen()
    for place in dialog.mapping(PAPER, 200)(60, 50), dialog.mapping(OTHER_PAPER, 200)(120, 90):
        dialog.click(*place)

    def previewed():
        view = dialog.window()[PREVIEW]
        ys, xs = np.nonzero(np.ptp(view, axis=2) > 40)
        place = dot_in(view[ys.min():, xs.min():])
        return place and tuple(np.multiply(place, 200 / (xs.max() + 1 - xs.min())))
    wait_for(lambda: previewed() == near((90, 70)), "the middle of the morph")
    dialog.click_in_window(*SLIDER)
    desktop.keys("End")
    wait_for(lambda: previewed() == near((120, 90)), "its end")

    before = gimp.images()
    dialog.close()
    morphed, = wait_for(lambda: gimp.images() - before, "the new image")
    wait_for(lambda: desktop.find("10 Ebenen"), "its window")
    for i, frame in enumerate(gimp.frames(morphed)):
        assert dot_in(as_array(frame)) == near((60 + 60 * i / 9, 50 + 40 * i / 9))

    gimp.show(image)
    dialog.open_by_search("morph", SEARCH)
    wait_for(lambda: previewed() == near((90, 70)), "the same pairs")
    dialog.close("Escape")


def test_the_editor_fits_with_every_switch_and_notice(desktop, gimp, tmp_path):
    image, layer = gimp.open_image(dotted_file(tmp_path))
    add_layer(gimp, image, (0, 0, 20, 20))
    gimp.select(image, 10, 10, 100, 100)
    gimp.warp(image, layer, points="60,50 65,50", use_selection=True, reject_outliers=True)
    gimp.select(image, 90, 10, 100, 100)
    gimp.select_layers(image, [layer])
    gimp.show(image)
    editor = EditorDriver(desktop, "^Rubber-Sheet-Verformung$")
    editor.open_by_search("rubber verf", SEARCH)
    for page in "1234":
        editor.press("alt+" + page)
        assert editor.fits_the_screen()
    editor.close("Escape")
    gimp.evaluate(f"Image({image}).clean_all()")
