"""A retoucher's jobs in the real dialog."""
import numpy as np
import pytest
from PIL import Image, ImageDraw

from desktop import wait_for
from editor_driver import EditorDriver, has_colour
from pixels import save, waves
from warped_dot import INK, PAPER, add_layer, dot_in, dotted_file, near, shown

# In the dialog. Negative numbers count from its right and its bottom.
PRESETS, PAPERS, RESET, HELP = (-170, 92), (-130, 160), (-240, -30), (50, -30)
FIRST_ROW, THIRD_ROW = (85, -166), (85, -120)
CONFINE, FEATHER = (-250, 152), (-290, 180)
STRAIGHTEN, A4 = 5, 1


@pytest.fixture(scope="module")
def gimp(gimp_on_screen):
    return gimp_on_screen


def rows_in(text):
    """The pairs that are on, but for the border's."""
    return np.array([line.replace(",", " ").split()[:4] for line in text.splitlines()
                     if line[0] != "#" and "(border)" not in line and " off" not in line], float)


def count(editor, colour):
    return has_colour(editor.window(), colour, 2).sum()


def test_search_help_reset_and_a_first_drag_that_tears_nothing(desktop, gimp, editor, show,
                                                               tmp_path):
    image, layer = gimp.open_image(dotted_file(tmp_path, dot=(12, 70)))
    show(image)
    editor.open_by_search("rubber")
    editor.click_in_window(*HELP)
    helping = EditorDriver(desktop, "^Rubber Sheet Help$")
    desktop.focus(helping.title)
    assert helping.fits_the_screen()
    helping.close()
    desktop.focus(editor.title)
    at = editor.mapping(PAPER, 200)
    editor.drag(at(100, 100), at(150, 40))
    editor.click_in_window(*RESET)
    editor.drag(at(12, 70), at(50, 80))
    editor.drag(at(199.5, 40), at(170, 40))
    editor.close()
    stored, = wait_for(lambda: gimp.filters(layer), "the filter")
    assert rows_in(stored["points"])[:, 2:] == near(np.array([[50, 80], [170, 40]]), 1)
    assert shown(gimp, image)[..., 3].min() == 255
    assert tuple(shown(gimp, image)[80, 50, :3]) == INK


def test_a_label_is_seen_among_the_layers_and_moves_past_its_own(gimp, editor, show, tmp_path):
    image, _ = gimp.open_image(dotted_file(tmp_path, dot=(20, 20)))
    label = add_layer(gimp, image, (60, 40, 80, 70), "#ffff00")
    gimp.evaluate(f"Item({label}).set_mode(Gimp.LayerMode.MULTIPLY)")
    add_layer(gimp, image, (120, 50, 40, 10), "#0000ff")
    gimp.select_layers(image, [label])
    show(image)
    images = gimp.evaluate("len(Gimp.get_images())")
    editor.open_from_menu()
    multiplied = (*PAPER[:2], 0)
    left, top, right, bottom = editor.area_of(multiplied)

    def at(x, y):
        return left + (x - 60) * (right - left) / 80, top + (y - 40) * (bottom - top) / 70
    assert editor.area_of((0, 0, 255)) == near((*at(120, 50), *at(160, 60)), 5)
    editor.press("alt+y")
    assert count(editor, multiplied) == count(editor, PAPER) == 0
    assert count(editor, (255, 255, 0)) > 10000
    editor.press("alt+y")
    editor.drag(at(100, 90), at(70, 120))
    editor.close()
    wait_for(lambda: gimp.filters(label), "the filter")
    ys, xs = np.nonzero((shown(gimp, image)[..., :3] == multiplied).all(axis=2))
    assert (xs.min(), ys.min(), xs.max() + 1, ys.max() + 1) == near((30, 70, 110, 140))
    assert gimp.evaluate("len(Gimp.get_images())") == images

    # It is still free when it is edited again.
    editor.open_from_menu()
    editor.press("ctrl+a", "shift+Left", "shift+Left")
    editor.close()
    wait_for(lambda: tuple(shown(gimp, image)[100, 13, :3]) == multiplied, "the edit")


def test_a_cut_out_in_an_indexed_group_slides_without_enlarging_its_layer(gimp, editor, show,
                                                                          tmp_path):
    pixels = np.zeros((150, 200, 4), np.uint8)
    pixels[40:60, 50:70] = (*INK, 255)
    image, layer = gimp.open_image(save(pixels, tmp_path / "cut-out.png"))
    add_layer(gimp, image, (0, 0, 200, 150), "#00ff00", position=1)
    gimp.put_in_group(image, layer)
    gimp.evaluate(f"Image({image}).convert_indexed(0, 0, 4, False, False, '')")
    gimp.select_layers(image, [layer])
    show(image)
    editor.open_from_menu()
    at = editor.mapping((0, 255, 0), 200)
    editor.drag(at(60, 50), at(150, 100))
    editor.close()
    wait_for(lambda: gimp.filters(layer), "the filter")
    assert dot_in(shown(gimp, image)) == near((150, 100))
    assert gimp.own_pixels(layer)[:2] == (150, 200)


def test_many_pins_are_chosen_moved_turned_scaled_and_exported(desktop, gimp, editor, show,
                                                               tmp_path):
    image, layer = gimp.open_image(dotted_file(tmp_path))
    pins = np.array([(40, 50), (80, 50), (60, 80), (160, 40), (160, 110), (120, 125)], float)
    gimp.warp(image, layer, points="\n".join("%g,%g %g,%g" % (*p, *p) for p in pins), pin="edges")
    gimp.evaluate(f"Image({image}).clean_all()")
    show(image)
    editor.open_from_menu()
    at = editor.mapping(PAPER, 200)
    with editor.holding("shift"):
        editor.drag(at(20, 30), at(100, 60))
    with editor.holding("ctrl"):
        editor.click(*at(60, 80))
    editor.drag(at(40, 50), at(50, 55))
    pivot = np.array(at(70, 65))
    # The box has 18 pixels of room, and its knob is 24 above that.
    knob, corner = np.add(at(70, 55), (0, -42)), np.add(at(90, 85), (18, 18))
    editor.drag(corner, (corner + pivot) / 2)
    editor.press("ctrl+z")
    editor.drag(knob, pivot + (60, 0))
    editor.press("Page_Up", "Escape", "ctrl+t")
    # In the table, the first and third are turned off, and the fourth and fifth removed.
    editor.click_in_window(*FIRST_ROW)
    with editor.holding("ctrl"):
        editor.click_in_window(*THIRD_ROW)
    editor.click_in_window(35, FIRST_ROW[1])
    editor.click_in_window(*THIRD_ROW)
    desktop.keys("Down", "shift+Down", "Delete")

    editor.press("alt+2", "alt+e")
    desktop.focus("^Export Points$")
    editor.type_file_name(tmp_path / "pins.txt")
    wait_for((tmp_path / "pins.txt").exists, "the file")
    desktop.focus(editor.title)
    editor.press("ctrl+z")
    editor.close()
    wait_for(lambda: gimp.state(image)["dirty"], "the edit")
    turned = 1.01 * (pins[:3] - (60, 60)) @ [[0, 1], [-1, 0]] + (70, 65)
    expected = np.hstack([pins, np.vstack([turned, pins[3:]])])
    stored = gimp.filters(layer)[0]["points"]
    assert rows_in(stored.replace(" off", "")) == near(expected, 1)
    assert rows_in((tmp_path / "pins.txt").read_text()) == near(expected[[1, 5]], 1)


def test_the_selection_is_used_kept_and_left_for_a_new_one(gimp, editor, show, tmp_path):
    original = waves(200, 150)[..., :3].copy()
    original[:3], original[-3:], original[:, :3], original[:, -3:] = [PAPER] * 4
    original[66:74, 56:64] = INK
    image, layer = gimp.open_image(save(original, tmp_path / "waves.png"))
    gimp.select(image, 20, 30, 90, 80, shape="rectangle")
    show(image)

    def changed():
        ys, xs = np.nonzero((shown(gimp, image)[..., :3] != original).any(axis=2))
        return xs.min(), ys.min(), xs.max() + 1, ys.max() + 1

    def edit(action):
        gimp.evaluate(f"Image({image}).clean_all()")
        editor.open_from_menu()
        action(editor.mapping(PAPER, 200))
        editor.close()
        wait_for(lambda: gimp.state(image)["dirty"], "the edit")

    def first(at):
        (left, top), (right, _) = np.round([at(20, 30), at(110, 30)]).astype(int)
        ants = editor.screen()[top - 3:top + 4, left:right]
        assert min((ants == shade).all(axis=2).mean(axis=1).max() for shade in (0, 255)) > 0.3
        editor.drag(at(60, 70), at(70, 75))
        editor.click_in_window(*FEATHER)
    edit(first)
    stored, = gimp.filters(layer)
    assert stored["feather"] > 0 and tuple(shown(gimp, image)[75, 70, :3]) == INK
    left, top, right, bottom = changed()
    assert 20 <= left < 30 <= top < 40 and 100 < right <= 110 and 100 < bottom <= 110

    gimp.evaluate(f"Gimp.Selection.none(Image({image}))")
    edit(lambda _: [editor.click_in_window(*CONFINE) for _ in range(2)])
    assert gimp.filters(layer) == [stored]

    def second(_):
        editor.press("alt+n")
        at = editor.mapping(PAPER, 200)
        editor.drag(at(160, 70), at(166, 70))
    gimp.select(image, 130, 40, 60, 60)
    edit(second)
    assert gimp.filters(layer)[1:] == [stored] and 180 < changed()[2] <= 190
    assert (shown(gimp, image)[:, 110:130, :3] == original[:, 110:130]).all()

    image, layer = gimp.open_image(tmp_path / "waves.png")
    gimp.select(image, 145, 55, 35, 30, shape="rectangle")
    show(image)
    editor.settle()
    editor.desktop.keys("ctrl+f")
    wait_for(lambda: gimp.filters(layer), "Repeat Last")
    assert changed() == near((145, 55, 180, 85), 3)


def photographed_page(folder, ratio):
    """A sheet with a dot near its top left corner, through a pinhole. Returns its corners too."""
    def seen(u, v):
        x, y = ratio * (u - 0.5), v - 0.5
        y, z = y * np.cos(0.6), -y * np.sin(0.6)
        x, z = x * np.cos(0.35) + z * np.sin(0.35), z * np.cos(0.35) - x * np.sin(0.35)
        return 320 + 700 * x / (z + 2), 240 + 700 * y / (z + 2)
    square = [(0, 0), (1, 0), (1, 1), (0, 1)]
    photograph = Image.new("RGB", (640, 480), PAPER)
    draw = ImageDraw.Draw(photograph)
    draw.polygon([seen(*p) for p in square], "white")
    draw.polygon([seen(0.2 + 0.1 * u, 0.2 + 0.1 * v) for u, v in square], INK)
    return save(np.asarray(photograph), folder / "page.png"), [seen(*p) for p in square]


def test_a_page_takes_four_clicks_and_its_paper_can_be_changed_later(desktop, gimp, editor, show,
                                                                     tmp_path):
    picture, corners = photographed_page(tmp_path, 0.8)
    image, layer = gimp.open_image(picture)
    show(image)
    editor.open_from_menu()
    editor.choose(PRESETS, STRAIGHTEN)
    at = editor.mapping(PAPER, 640)
    for i in 2, 0, 3, 1:
        editor.click(*at(*corners[i]))

    def check(ratio, within):
        page = shown(gimp, image)
        height, width = page.shape[:2]
        assert width / height == pytest.approx(ratio, abs=within)
        assert page[..., 3].min() == 255 and page[5:-5, 5:-5, 0].min() > 200
        assert dot_in(page) == near((width / 4, height / 4), 3)
    editor.close()
    wait_for(lambda: gimp.filters(layer), "the filter")
    check(0.8, 0.02)

    gimp.evaluate(f"Image({image}).clean_all()")
    editor.open_from_menu()
    editor.choose(PAPERS, A4)
    editor.close()
    wait_for(lambda: gimp.state(image)["dirty"], "the edit")
    check(210 / 297, 0.003)
    desktop.focus(" GIMP$")
    desktop.keys("ctrl+z", "ctrl+z")
    wait_for(lambda: shown(gimp, image).shape == (480, 640, 4), "the undo")
    assert not gimp.filters(layer)
