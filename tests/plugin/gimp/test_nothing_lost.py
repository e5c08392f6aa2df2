"""Applying a warp spares the layer's mask, its other warps, its children and its names."""
import numpy as np
import pytest

from gimp_process import as_array
from warped_dot import (WARP, add_layer, all_views, dot_in, dots, dotted_file, near, said,
                        shown, top_layer)

CANVAS, OFFSET = (320, 260), (50, 30)
BULGE = {"points": "60,50 40,40  0,0 -14,-9  200,0 210,-5  0,150 -5,160", "extent": "fit"}


@pytest.fixture
def on_canvas(gimp, tmp_path):
    return gimp.open_image(dotted_file(tmp_path), CANVAS, OFFSET)


def bounds(gimp, image):
    return gimp.state(image)["layers"][0][2:]


def test_enlarging_carries_the_edge_of_the_mask_on(gimp, on_canvas, tmp_path):
    image, layer = on_canvas
    gimp.select(image, 0, 0, 150, 260, shape="rectangle")
    gimp.selection_as(image, layer, "mask")
    assert "mask has not moved" in said(
        gimp, lambda: gimp.warp(image, layer, points="0,0 -20,-10", extent="fit"))
    expected = np.zeros(CANVAS[::-1], bool)
    expected[20:170, 30:150] = True
    for view in all_views(gimp, image, tmp_path):
        assert np.array_equal(view[..., 3] == 255, expected)


def test_the_mask_can_be_warped_too_and_is_not_warped_twice(gimp, tmp_path):
    masked, cut_out = (gimp.open_image(dotted_file(tmp_path), CANVAS, OFFSET) for _ in range(2))
    for image, layer in masked, cut_out:
        gimp.select(image, 90, 60, 40, 40)
        gimp.selection_as(image, layer, "mask")
    gimp.evaluate(f"Item({cut_out[1]}).remove_mask(Gimp.MaskApplyMode.APPLY)")
    gimp.warp(*masked, **WARP)
    for settings, given in (WARP, {"follow_layer": True}), (WARP, WARP), (BULGE, BULGE):
        assert gimp.warp(*masked, warp_mask=True, **given) is None
        assert gimp.warp(*cut_out, **settings) is None
        expected = shown(gimp, cut_out[0])[..., 3] / 255
        assert np.abs(shown(gimp, masked[0])[..., 3] / 255 - expected).sum() < 0.03 * expected.sum()
    assert dots(gimp, masked[0], tmp_path) == [near((90, 70))] * 3


@pytest.mark.parametrize("kind", ["mask", "channel"])
def test_a_mask_gets_a_soft_border(gimp, picture, kind):
    image, layer = gimp.open_image(picture)
    gimp.evaluate(f"Gimp.Selection.all(Image({image}))")
    drawable = gimp.selection_as(image, layer, kind)
    assert gimp.warp(image, drawable, points="0,0 10.25,0", sampler="linear") is None
    row = as_array(gimp.evaluate(f"pixels_of(Item({drawable}), 'Y float')"), np.float32)[70, :, 0]
    assert row[9:12] == pytest.approx([0, 0.75, 1], abs=0.01)


@pytest.mark.parametrize("between, merge", [(None, False), ("gegl:brightness-contrast", False),
                                            (None, True)])
def test_enlarging_for_a_second_warp_leaves_the_first_in_place(gimp, on_canvas, tmp_path, between,
                                                               merge):
    image, layer = on_canvas
    gimp.warp(image, layer, **WARP)
    if between:
        gimp.add_filter(layer, between)
    # A merge goes beneath the first warp, so that one must leave the dot alone.
    points = "60,50 60,50  0,0 -14,-9  70,50 70,50  60,60 60,60" if merge else "0,0 -14,-9"
    assert gimp.warp(image, layer, points=points, extent="fit", new_filter=True,
                     merge_filter=merge) is None
    assert bounds(gimp, image)[0] < OFFSET
    assert dots(gimp, image, tmp_path) == [near((150, 80) if merge else (136, 71))] * 3


@pytest.mark.parametrize("settings", [BULGE, {**WARP, "extent": "custom", "x": -10, "y": -5},
                                      {"points": "30,25 20,20", "points_size": "100x75",
                                       "extent": "fit"}], ids=["fit", "custom", "preview"])
def test_repeating_a_call_that_enlarges_changes_nothing(gimp, on_canvas, settings):
    image, layer = on_canvas
    assert gimp.warp(image, layer, **settings) is None
    first = bounds(gimp, image), shown(gimp, image)
    assert first[0][0] != OFFSET
    assert gimp.warp(image, layer, **settings) is None
    assert bounds(gimp, image) == first[0] and np.array_equal(shown(gimp, image), first[1])
    # The filter's own text is measured on the layer as it is.
    stored = gimp.filters(layer)[0]["points"]
    assert gimp.warp(image, layer, points=stored) is None
    assert dot_in(shown(gimp, image)) == near(dot_in(first[1]), 0.1)


@pytest.mark.parametrize("lock", ["alpha", "position"])
def test_the_locks_of_a_group_hold_for_its_children(gimp, on_canvas, lock):
    image, layer = on_canvas
    gimp.put_in_group(image, layer)
    group = gimp.put_in_group(image, top_layer(gimp, image))
    gimp.evaluate(f"Item({group}).set_name('outer'), Item({group}).set_lock_{lock}(True)")
    gimp.evaluate(f"Image({image}).clean_all()")
    assert "“outer”" in gimp.warp(image, layer, **BULGE)
    assert not gimp.state(image)["dirty"]


def test_a_pass_through_group_is_warped_alone_or_says_why_not(gimp, on_canvas, tmp_path):
    image, layer = on_canvas
    group = gimp.put_in_group(image, layer)
    add_layer(gimp, image, (10, 200, 30, 30), position=1)
    gimp.evaluate(f"Item({group}).set_mode(Gimp.LayerMode.PASS_THROUGH)")
    before = shown(gimp, image)
    assert "to Normal" in said(gimp, lambda: gimp.warp(image, group, points="0,0 10,5"))
    for view in all_views(gimp, image, tmp_path):
        assert dot_in(view) == near((120, 85)) and np.array_equal(view[190:], before[190:])

    gimp.evaluate(f"Item({group}).set_mode(Gimp.LayerMode.PASS_THROUGH),"
                  f"Item({layer}).set_mode(Gimp.LayerMode.MULTIPLY)")
    assert "beneath it too" in said(gimp, lambda: gimp.warp(image, group, points="0,0 10,5"))
    assert gimp.evaluate(f"Item({group}).get_mode() == Gimp.LayerMode.PASS_THROUGH")


def bury_and_edit(gimp, image, layer):
    gimp.warp(image, layer, points="0,0 30,30")
    gimp.evaluate(f"Item({layer}).get_filters()[0].set_visible(False)")
    gimp.add_filter(layer, "gegl:brightness-contrast")
    assert gimp.warp(image, layer, **WARP) is None


def test_editing_a_buried_filter_keeps_a_groups_children_and_shows_it(gimp, on_canvas, tmp_path):
    image, layer = on_canvas
    inner = gimp.put_in_group(image, layer)
    group = gimp.put_in_group(image, inner)
    other = add_layer(gimp, image, (200, 140, 30, 30), parent=group)
    gimp.warp(image, other, points="0,0 3,3")
    gimp.select(image, 55, 35, 190, 140)
    gimp.selection_as(image, group, "mask")
    gimp.select_layers(image, [other])

    def tree():
        return gimp.evaluate(
            "[(x.get_name(), x.get_tattoo()) for g in [Image(%d).get_layers()[0]]"
            " for x in (g, g.get_mask(), *g.get_children(), Item(%d))]" % (image, layer)
        ), gimp.evaluate(f"pixels_of(Image({image}).get_layers()[0].get_mask())")
    before = tree()
    bury_and_edit(gimp, image, group)
    assert tree() == before and gimp.state(image)["selected"] == [other]
    assert len(gimp.filters(other)) == 1
    assert dots(gimp, image, tmp_path) == [near((150, 80))] * 3


def test_editing_a_buried_filter_lets_a_text_go_on_naming_itself(gimp, on_canvas):
    image, _ = on_canvas
    text = gimp.add_text(image, "Rubber")
    group = gimp.put_in_group(image, text)
    gimp.select(image, 5, 5, 60, 30)
    mask = gimp.selection_as(image, group, "mask")
    before = gimp.own_pixels(mask)
    bury_and_edit(gimp, image, text)
    text, = gimp.evaluate(f"[x.get_id() for x in Item({group}).get_children()]")
    assert gimp.evaluate(f"Item({text}).get_name()") == "Rubber" and gimp.own_pixels(mask) == before
    gimp.evaluate(f"Item({text}).set_text('Sheet')")
    assert gimp.evaluate(f"Item({text}).get_name()") == "Sheet"


def test_a_script_does_not_wipe_the_copy_of_a_lost_warp(gimp, on_canvas):
    image, layer = on_canvas
    gimp.warp(image, layer, **WARP)
    gimp.evaluate(f"Item({layer}).get_filters()[0].delete()")
    gimp.warp(image, layer, points="1,2 3,4")
    notes, = gimp.evaluate(f"[bytes(Image({image}).get_parasite(n).get_data()) for n in "
                           f"Image({image}).get_parasite_list() if 'rubbersheet' in n]")
    assert b"60,50 100,50" in notes and b"1,2 3,4" in notes
