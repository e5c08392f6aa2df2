"""plug-in-rubbersheet-align, without its dialog."""
import numpy as np
import pytest

from drawn_stars import frame, likeness, turned
from gimp_process import add_frame, as_array

REFERENCE, MOVED, OTHER_SKY = frame(), frame(turned(25, (12, -7))), frame(sky=2)
CORNER = (40, 30)


@pytest.fixture
def stack(gimp):
    image = gimp.new_stack(480, 360)
    return image, add_frame(gimp, image, "reference", REFERENCE, CORNER)


def over_reference(gimp, image, name, corner=CORNER):
    x, y = corner
    return as_array(gimp.shown_alone(image, name), np.uint16)[y:y + 300, x:x + 400]


def is_aligned(gimp, image, name, reference=REFERENCE):
    return likeness(over_reference(gimp, image, name), reference) > 0.99


def test_layers_of_any_place_and_size_get_settled_filters(gimp, stack, tmp_path):
    image, reference = stack
    same = add_frame(gimp, image, "same", MOVED, CORNER)
    small = add_frame(gimp, image, "small", frame(turned(180, (-60, -40)), (260, 240)), (-90, 200))
    stranger = add_frame(gimp, image, "stranger", OTHER_SKY)
    done, report = gimp.align(image, [stranger, reference, small, same], reference, subject="stars")
    assert done and [line.split(":")[0] for line in report.splitlines()] == [
        "“stranger” is left alone", "“small” is aligned", "“same” is aligned"]
    assert gimp.state(image)["layers"][0] == (False, 0, (0, 0), 400, 300)
    assert gimp.state(image)["layers"][2] == (True, 1, CORNER, 400, 300)
    assert not gimp.filters(reference)
    stored, = gimp.filters(same)
    assert stored["model"] != "auto" and stored["tune"] == stored["pin"] == "none"
    assert stored["points"].count("\n") > 40
    assert (over_reference(gimp, image, "small")[..., 1] > 0).sum() > 0.98 * 260 * 240

    gimp.save_image(image, tmp_path / "stack.xcf")
    for each in image, gimp.open_image(tmp_path / "stack.xcf")[0]:
        assert is_aligned(gimp, each, "same") and is_aligned(gimp, each, "small")


def test_running_it_again_replaces_the_filter_even_under_another(gimp, stack):
    image, reference = stack
    first = add_frame(gimp, image, "first", MOVED)
    second = add_frame(gimp, image, "second", MOVED, CORNER)
    gimp.warp(image, second, points="0,0 50,50", sampler="lanczos", amount=0.5, pin="edges")
    gimp.add_filter(second, "gegl:brightness-contrast")
    gimp.select_layers(image, [first, second])
    for _ in range(2):
        assert gimp.align(image, gimp.state(image)["selected"])[0]
        assert [layer[1] for layer in gimp.state(image)["layers"]] == [2, 1, 0]
        assert len(gimp.state(image)["selected"]) == 2
        assert is_aligned(gimp, image, "first") and is_aligned(gimp, image, "second")
    assert gimp.evaluate(f"filters(Image({image}).get_layers()[0].get_id())")[1]["sampler"] == \
        "lanczos"


@pytest.mark.parametrize("selection", [False, True])
def test_a_warped_reference_counts_as_it_is_shown(gimp, stack, selection):
    image, reference = stack
    gimp.warp(image, reference, points="0,0 20,10 400,0 410,30")
    shown = over_reference(gimp, image, "reference")
    layer = add_frame(gimp, image, "moved", MOVED, CORNER)
    if selection:
        gimp.select(image, 90, 60, 80, 70, shape="rectangle")
    before = gimp.state(image)
    assert gimp.align(image, [layer], reference)[0]
    after = gimp.state(image)
    assert all(after[key] == before[key] for key in ("selection", "channels", "selected"))
    both = over_reference(gimp, image, "moved").copy()
    both[..., 1] &= np.where(shown[..., 1] == 65535, 65535, 0).astype(np.uint16)
    assert likeness(both, shown[..., 0]) > 0.99


def test_a_dim_float_layer_and_a_reference_in_another_image(gimp, stack):
    image = gimp.new_stack(480, 360, "FLOAT_LINEAR")
    layer = add_frame(gimp, image, "dim", (MOVED * 1e-8).astype(np.float32), encoding="Y float")
    assert gimp.align(image, [layer], stack[1])[0]
    shown = as_array(gimp.shown_alone(image, "dim", "YA float"), np.float32)[30:330, 40:440]
    assert likeness(np.dstack([shown[..., 0], shown[..., 1] > 0.9999]), REFERENCE) > 0.99


def test_groups(gimp, stack):
    image, reference = stack
    layer = add_frame(gimp, image, "moved", MOVED, CORNER)
    group = gimp.put_in_group(image, layer)
    assert gimp.align(image, [group], reference)[0] and is_aligned(gimp, image, "group")
    assert "is itself warped" in gimp.align(image, [layer], reference)[1]
    assert "holds the reference" in gimp.align(image, [group], layer)[1]
    assert "part of the reference" in gimp.align(image, [layer], group)[1]
    gimp.evaluate(f"Item({group}).get_filters()[0].delete()")
    done, report = gimp.align(image, [group, layer], reference)
    assert done and "one by one" in report and not gimp.filters(group)
    assert is_aligned(gimp, image, "group")


def test_when_nothing_can_be_aligned_nothing_changes(gimp, stack):
    image, reference = stack
    locked = add_frame(gimp, image, "locked", MOVED, CORNER)
    fixed = add_frame(gimp, image, "fixed", MOVED)
    stranger = add_frame(gimp, image, "stranger", OTHER_SKY)
    blank = add_frame(gimp, image, "blank", np.zeros((30, 30), np.uint16))
    gimp.select(image, 90, 60, 80, 70)
    gimp.evaluate(f"Item({locked}).set_lock_content(True), Item({fixed}).set_lock_position(True), "
                  f"Image({image}).clean_all()")
    before = gimp.state(image)
    done, reason = gimp.align(image, [locked, fixed, stranger, blank], reference)
    assert not done and reason.count("is left alone") == 4 and reason.count("Unlock") == 2
    assert "choose another" in gimp.align(image, [reference], reference)[1]
    assert not gimp.align(image, [stranger], blank)[0]
    assert gimp.state(image) == before


@pytest.mark.parametrize("merge", [False, True])
def test_the_stored_values_can_be_mixed(gimp, merge):
    counts = np.tile(np.array([1000, 41000], np.uint16), (8, 4))
    for linear_light, midway in (True, 29858), (False, 21000):
        image = gimp.new_stack(8, 8)
        layer = add_frame(gimp, image, "stripes", counts)
        assert gimp.warp(image, layer, points="0,0 0.5,0", sampler="linear",
                         linear_light=linear_light, merge_filter=merge) is None
        assert as_array(gimp.shown_alone(image, "stripes"), np.uint16)[4, 4, 0] == midway
