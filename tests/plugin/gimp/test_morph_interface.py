"""The dialogs of Rubber Sheet Morph and of the editor, in German on a small screen."""
import numpy as np
import pytest

from desktop import Desktop, wait_for
from drawn_scenes import VIEW, scene
from editor_driver import EditorDriver
from gimp_process import Gimp, add_frame, as_array
from pixels import save
from project import german
from warped_dot import INK, PAPER, add_layer, dot_in, dotted_file, near

SEARCH = "^Aktionen suchen$"
IMPORT = "^Punkte importieren$"
OTHER_PAPER = (40, 90, 200)
# In the dialog. Negative numbers count from its right.
SLIDER, PREVIEW = (-160, 242), np.s_[:230, -350:]
MIDDLE_OF_PREVIEW = np.s_[70:170, -250:-110]
FIND, RESET = (-170, 456), (-350, -30)


@pytest.fixture(scope="module")
def desktop():
    """The German GIMP has a screen to itself."""
    with Desktop() as screen:
        yield screen


@pytest.fixture(scope="module")
def gimp(desktop, tmp_path_factory):
    with Gimp(desktop.display, env=german(tmp_path_factory.mktemp("german"))) as process:
        yield process
        assert "CRITICAL" not in process.log.read_text()


def open_morph_to(second, desktop, gimp, tmp_path):
    """Returns the dotted image that the morph starts from, and the dialog."""
    gimp.open_image(save(second, tmp_path / "second.png"))
    image, _ = gimp.open_image(dotted_file(tmp_path))
    gimp.show(image)
    dialog = EditorDriver(desktop, "^Rubber-Sheet-Morph$")
    dialog.open_by_search("morph", SEARCH)
    return image, dialog


def test_pairs_are_clicked_previewed_rendered_and_remembered(desktop, gimp, tmp_path):
    second = np.full((150, 200, 3), OTHER_PAPER, np.uint8)
    second[86:94, 116:124] = INK
    image, dialog = open_morph_to(second, desktop, gimp, tmp_path)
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
    dialog.click_in_window(*RESET)
    wait_for(lambda: previewed() != near((90, 70)), "a plain cross-fade")
    dialog.press("alt+i")
    desktop.focus(IMPORT)
    (tmp_path / "pairs.txt").write_text("60,50 120,90")
    dialog.choose_file(tmp_path / "pairs.txt")
    wait_for(lambda: not desktop.find(IMPORT), "the import")
    desktop.focus(dialog.title)
    wait_for(lambda: previewed() == near((90, 70)), "the imported pair")
    dialog.close("Escape")


def test_imported_fractions_are_of_each_picture(desktop, gimp, tmp_path):
    second = np.full((300, 400, 3), OTHER_PAPER, np.uint8)
    second[172:188, 232:248] = INK
    (tmp_path / "pairs.txt").write_text(f"0.3,{1 / 3} 0.6,0.6  0.1,0.9 0.1,0.9")
    _, dialog = open_morph_to(second, desktop, gimp, tmp_path)
    dialog.press("alt+i")
    chooser = desktop.focus(IMPORT)
    dialog.choose_file(tmp_path / "pairs.txt")
    wait_for(lambda: desktop.find(IMPORT) not in ("", chooser), "the question about fractions")
    desktop.focus(IMPORT)
    dialog.press("alt+o")
    wait_for(lambda: not desktop.find(IMPORT), "the import")
    desktop.focus(dialog.title)
    before = gimp.images()
    dialog.close()
    morphed, = wait_for(lambda: gimp.images() - before, "the new image")
    wait_for(lambda: desktop.find("10 Ebenen"), "its window")
    for i, frame in enumerate(gimp.frames(morphed)):
        assert dot_in(as_array(frame)) == near((60 + 60 * i / 9, 50 + 40 * i / 9))


def test_found_points_leave_no_double_image(desktop, gimp):
    image = gimp.new_stack(400, 300)
    layers = [add_frame(gimp, image, "", p, encoding="Y' u8") for p in (scene(), scene(VIEW))]
    gimp.select_layers(image, layers[1:])
    gimp.show(image)
    dialog = EditorDriver(desktop, "^Rubber-Sheet-Morph$")
    dialog.open_by_search("morph", SEARCH)
    faded = dialog.window()[MIDDLE_OF_PREVIEW].std()
    dialog.click_in_window(*FIND)
    wait_for(lambda: dialog.window()[MIDDLE_OF_PREVIEW].std() > 1.2 * faded, "a sharp preview")
    before = gimp.images()
    dialog.close()
    morphed, = wait_for(lambda: gimp.images() - before, "the new image")
    wait_for(lambda: desktop.find("10 Ebenen.*400x300"), "its window")
    frames = [as_array(frame)[80:220, 100:300] for frame in gimp.frames(morphed, "Y' u8")]
    # The mean of two unrelated pictures has 71% of their contrast.
    assert frames[5].std() > 0.9 * frames[9].std()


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
