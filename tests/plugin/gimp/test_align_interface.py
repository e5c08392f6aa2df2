"""Find Points and Align Layers by Content, driven by mouse and keyboard."""
import numpy as np
import pytest

from desktop import wait_for
from drawn_stars import frame, likeness, turned
from editor_driver import EditorDriver
from gimp_process import add_frame, as_array

VIEW = turned(25, (12, -7))
# Where Align Layers by Content is in its menu, and Mix in linear light on its page.
ALIGN_FROM_END, LINEAR_LIGHT_Y = 4, 293
FIND_POINTS_Y = 227


@pytest.fixture(scope="module")
def gimp(gimp_on_screen):
    return gimp_on_screen


@pytest.fixture
def stack(gimp, request):
    """The only open image, so that its other layer is the reference that the editor offers."""
    image = gimp.new_stack(480, 360, getattr(request, "param", "U16_LINEAR"))
    displays = []
    yield image, lambda: displays.append(gimp.show(image))
    gimp.evaluate(f"Image({image}).clean_all(), Gimp.Display.get_by_id({displays[0]}).delete()")


def add_dim(gimp, image, name, *arguments, offset=(0, 0), **keywords):
    """Its brightest star would round to 4 of 255 on the screen."""
    return add_frame(gimp, image, name, frame(*arguments, peak=80, **keywords), offset, "Y u16")


def is_aligned(gimp, image, name):
    shown = as_array(gimp.shown_alone(image, name, "YA u16"), np.uint16)[30:330, 40:440]
    return likeness(shown, frame(peak=80)) > 0.98


def marks(editor):
    """How many pixels of the dialog have the green of a crowd of pins."""
    red, green, blue = editor.window().astype(int).transpose(2, 0, 1)
    return ((green > red + 80) & (green > blue + 60)).sum()


def test_find_points_in_dim_frames_is_one_undo_step(gimp, editor, stack):
    image, show = stack
    add_dim(gimp, image, "reference", offset=(40, 30))
    layer = add_dim(gimp, image, "moved", VIEW, (380, 280), offset=(10, 5))
    show()
    editor.open_from_menu()
    _, _, width, height = editor.corner_and_size()
    assert width <= 1366 and height <= 768

    def middle():
        return editor.window()[200:330, 330:530, 1]
    wait_for(lambda: middle().max() < 8, "the dark picture")
    editor.press("alt+3", "alt+h")
    wait_for(lambda: middle().max() > 150, "the stars")
    assert 25 < np.median(middle()) < 55
    assert len(np.unique(middle())) > 30

    editor.press("alt+i")
    wait_for(lambda: marks(editor) > 1000, "the pairs")
    editor.press("ctrl+z")
    assert marks(editor) == 0
    editor.press("ctrl+y")
    editor.close()
    stored, = wait_for(lambda: gimp.filters(layer), "the filter")
    assert stored["model"] != "auto" and "(border)" not in stored["points"]
    assert is_aligned(gimp, image, "moved")
    assert as_array(gimp.shown_alone(image, "moved", "YA u16"), np.uint16)[..., 0].max() < 200


def test_a_refusal_and_a_stopped_search_leave_the_pairs_alone(desktop, gimp, editor, stack):
    image, show = stack
    add_dim(gimp, image, "reference", size=(3000, 3000), stars=9000)
    layer = add_dim(gimp, image, "stranger", size=(3000, 3000), stars=9000, sky=2)
    gimp.warp(image, layer, points="10,10 20,20")
    show()
    editor.open_from_menu()
    editor.press("alt+3", "alt+r")
    idle = editor.window()
    # With the mouse: GTK delays a button's key, and drops it if another follows at once.
    left, top, width, height = editor.corner_and_size()
    find, stop = ((left + width - inset, top + FIND_POINTS_Y) for inset in (170, 40))
    below = np.s_[FIND_POINTS_Y + 20:FIND_POINTS_Y + 50, width - 300:]
    button = np.s_[FIND_POINTS_Y - 8:FIND_POINTS_Y + 8, width - 80:width - 30]
    # One call, and a clock: the search must have begun, but not ended, when Stop is clicked.
    desktop.act("mousemove", *find, "mousedown", 1)
    desktop.act("mouseup", 1, "sleep", 0.1, "mousemove", *stop, "click", 1)
    stopped = editor.window()
    assert not np.array_equal(stopped[below], idle[below])
    # OK waits for the search, and stops for its refusal.
    desktop.do("mousemove", *find, "click", "--delay", 1, 1,
               "mousemove", left + width - 55, top + height - 30, "click", 1)
    wait_for(lambda: np.array_equal(editor.window()[button], idle[button]), "the search")
    assert not np.array_equal(editor.window()[below], stopped[below])
    editor.close()
    wait_for(lambda: gimp.state(image)["dirty"], "the filter")
    assert gimp.filters(layer)[0]["points"].splitlines()[1:] == ["10,10 20,20"]


@pytest.mark.parametrize("stack", ["U16_NON_LINEAR"], indirect=True)
def test_the_preview_mixes_as_the_filter_will(gimp, editor, stack):
    image, show = stack
    layer = add_frame(gimp, image, "stripes", np.tile(np.array([0, 65535], np.uint16), (240, 160)))
    gimp.warp(image, layer, points="0,0 0.5,0", sampler="linear")
    show()
    editor.open_from_menu()
    wait_for(lambda: editor.window()[260, 430, 1] == 188, "half the light")
    editor.press("alt+4")
    left, top, width, _ = editor.corner_and_size()
    editor.click(left + width - 250, top + LINEAR_LIGHT_Y)
    wait_for(lambda: editor.window()[260, 430, 1] in (127, 128), "half the value")
    editor.close()
    wait_for(lambda: not gimp.filters(layer)[0]["linear-light"], "the filter")


def test_aligning_layers_is_one_undo_step_and_can_be_repeated(desktop, gimp, stack):
    image, show = stack
    layers = [add_dim(gimp, image, "reference", offset=(40, 30)),
              add_dim(gimp, image, "first", VIEW), add_dim(gimp, image, "second", turned(-100))]
    gimp.select(image, 90, 60, 80, 70, shape="rectangle")
    gimp.select_layers(image, layers)
    show()

    def state():
        return {**gimp.state(image), "selected": set(gimp.state(image)["selected"])}
    before = state()
    dialog = EditorDriver(desktop, "^Align Layers by Content$")
    dialog.open_from_menu(from_end=ALIGN_FROM_END)
    dialog.close("Escape")
    assert state() == before
    dialog.open_from_menu(from_end=ALIGN_FROM_END)
    dialog.close()
    wait_for(lambda: gimp.filters(layers[1]) and gimp.filters(layers[2]), "the filters")
    dialog.settle()
    desktop.focus(" GIMP$")
    desktop.keys("ctrl+z")
    wait_for(lambda: state() == before, "the undo")
    desktop.keys("ctrl+y")
    wait_for(lambda: gimp.filters(layers[1]) and gimp.filters(layers[2]), "the redo")
    assert is_aligned(gimp, image, "first") and is_aligned(gimp, image, "second")

    # A new bottom layer would be the reference if the last one were forgotten.
    stranger = add_dim(gimp, image, "stranger", sky=2)
    gimp.evaluate(f"Image({image}).lower_item_to_bottom(Item({stranger}))")
    third = add_dim(gimp, image, "third", turned(60))
    gimp.select_layers(image, [third])
    dialog.settle()
    desktop.keys("ctrl+f")
    wait_for(lambda: gimp.filters(third), "Repeat Last")
    assert is_aligned(gimp, image, "third")
