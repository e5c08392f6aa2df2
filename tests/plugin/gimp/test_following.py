"""The warp stays on the picture when the layer is scaled, cropped, flipped or duplicated."""
import numpy as np
import pytest

import project
from drawn_stars import frame, likeness, turned
from gimp_process import add_frame, as_array
from pixels import difference
from warped_dot import (TARGET, WARP, add_layer, all_views, dot_in, dots, dotted_file, near, said,
                        shown, top_layer)


@pytest.fixture
def warped(gimp, tmp_path):
    image, layer = gimp.open_image(dotted_file(tmp_path))
    assert gimp.warp(image, layer, **WARP) is None
    return image, layer


@pytest.mark.parametrize("size", [(400, 300), (133, 100)])
def test_scale_image_is_followed_unasked(gimp, warped, tmp_path, size):
    image, layer = warped
    gimp.evaluate(f"Image({image}).scale(*{size})")
    expected = [near((size[0] / 2, size[1] / 3))] * 3
    assert dots(gimp, image, tmp_path) == expected
    gimp.evaluate(f"Item({layer}).merge_filters()")
    assert dot_in(shown(gimp, image)) == expected[0]


def test_a_radius_and_an_extent_scale_with_the_points(gimp, picture):
    images = []
    for scale in (1, 2):
        image, layer = gimp.open_image(picture)
        gimp.evaluate(f"Item({layer}).add_alpha()")
        gimp.evaluate(f"Image({image}).scale(200 * {scale}, 150 * {scale})")
        points = "%d,%d %d,%d" % tuple(scale * v for v in (60, 50, 75, 50))
        assert gimp.warp(image, layer, points=points,
                         kernel="wendland-c2", affine_part=False, shape=70.0 * scale,
                         extent="custom", x=10 * scale, width=120 * scale) is None
        gimp.evaluate(f"Image({image}).scale(400, 300)")
        images.append(shown(gimp, image))
    assert images[0][:, 20:260, 3].all() and not images[0][:, 260:, 3].any()
    assert difference(*images) <= 1


def test_a_filter_beneath_that_enlarges_the_input_is_no_resize(gimp, tmp_path):
    image, layer = gimp.open_image(dotted_file(tmp_path, (200, 200)))
    gimp.evaluate(f"Item({layer}).add_alpha()")
    gimp.add_filter(layer, "gegl:dropshadow")
    gimp.warp(image, layer, **WARP)
    assert dots(gimp, image, tmp_path) == [near(TARGET)] * 3
    gimp.evaluate(f"Image({image}).scale(400, 400)")
    assert dots(gimp, image, tmp_path) == [near((200, 100))] * 3


def test_points_from_a_preview(gimp, tmp_path):
    for size, points in (("100x75", "30,25 50,25"), ("1x1", f"0.3,{1 / 3} 0.5,{1 / 3}")):
        image, layer = gimp.open_image(dotted_file(tmp_path))
        assert gimp.warp(image, layer, points=points, points_size=size, pin="edges") is None
        assert dot_in(shown(gimp, image)) == near(TARGET)
    assert "other proportions" in said(
        gimp, lambda: gimp.warp(image, layer, points_size="90x90", **WARP))
    assert dot_in(shown(gimp, image)) == near(TARGET)
    assert "such as 800x600" in gimp.warp(image, layer, points_size="big", **WARP)


def test_a_duplicate_made_under_a_selection(gimp, warped, tmp_path):
    image, layer = warped
    gimp.select(image, 34, 20, 60, 60)
    copy = gimp.evaluate(f"Item({layer}).copy().get_id()")
    gimp.evaluate(f"Image({image}).insert_layer(Item({copy}), None, 0)")
    gimp.evaluate(f"Item({layer}).set_visible(False)")
    assert dots(gimp, image, tmp_path) == [near(TARGET)] * 3

    # It is followed by the original's thumbnail, also after the original has been edited.
    gimp.evaluate(f"Gimp.Selection.none(Image({image})), Image({image}).flip(0)")
    assert gimp.warp(image, layer, points="0,0 5,5") is None
    assert gimp.warp(image, copy, follow_layer=True) is None
    assert dot_in(shown(gimp, image)) == near((100, 50))
    assert "140,50 100,50" in gimp.filters(copy)[0]["points"]


CHANGES = {
    "cropped in proportion": ("crop(160, 120, 13, 7)", lambda p: p[7:127, 13:173]),
    "flipped": ("flip(Gimp.OrientationType.HORIZONTAL)", np.fliplr),
    "turned": ("rotate(Gimp.RotationType.DEGREES90)", lambda p: np.rot90(p, -1)),
}


@pytest.mark.parametrize("name", CHANGES)
def test_follow_layer_gives_the_old_picture_changed_likewise(gimp, picture, tmp_path, name):
    action, likewise = CHANGES[name]
    image, layer = gimp.open_image(picture)
    gimp.warp(image, layer, points="80,60 92,66", pin="edges", amount=0.75, sampler="linear")
    before = shown(gimp, image)
    gimp.evaluate(f"Image({image}).{action}")
    assert f"which was {name.split()[0]}." in said(
        gimp, lambda: gimp.warp(image, layer, follow_layer=True))
    # What is cropped away can no longer be pulled in.
    inner = np.s_[12:-12, 12:-12]
    for view in all_views(gimp, image, tmp_path):
        assert difference(view[inner], likewise(before)[inner]) <= 2
    assert gimp.filters(layer)[0]["sampler"] == "linear"


@pytest.mark.parametrize("actions, place", [
    ("image.crop(150, 120, 20, 10)", (80, 40)),
    ("image.scale(300, 150)", (150, 50)),
    ("image.resize(400, 300, 50, 30), layer.resize_to_image_size()", (150, 80)),
    ("image.scale(400, 300), layer.transform_flip_simple(1, True, 0)", (200, 200)),
], ids=["crop", "stretch", "to image size", "scale and flip"])
def test_follow_layer_needs_no_more_than_a_dot(gimp, warped, tmp_path, actions, place):
    image, layer = warped
    gimp.save_image(image, tmp_path / "first.xcf")
    image, layer = gimp.open_image(tmp_path / "first.xcf")
    gimp.evaluate(f"(lambda image, layer: ({actions}, None)[-1])(Image({image}), Item({layer}))")
    assert gimp.warp(image, layer, follow_layer=True) is None
    assert dots(gimp, image, tmp_path) == [near(place)] * 3


def test_follow_layer_leaves_an_unmoved_layer_alone(gimp, warped):
    image, layer = warped
    gimp.evaluate(f"Gimp.pencil(Item({layer}), [120, 100, 190, 140]),"
                  f"Item({layer}).set_offsets(9, 9),"
                  f"Item({layer}).set_name('renamed'), Image({image}).clean_all()")
    assert gimp.warp(image, layer, follow_layer=True) is None and not gimp.state(image)["dirty"]


def test_every_warp_on_the_layer_follows_in_a_duplicated_image(gimp, warped):
    image, layer = warped
    gimp.add_filter(layer, "gegl:brightness-contrast")
    gimp.warp(image, layer, points="100,50 110,80", pin="edges", new_filter=True)
    image = gimp.evaluate(f"Image({image}).duplicate().get_id()")
    gimp.evaluate(f"Image({image}).flip(Gimp.OrientationType.HORIZONTAL)")
    assert gimp.warp(image, top_layer(gimp, image), follow_layer=True) is None
    assert dot_in(shown(gimp, image)) == near((90, 80))


@pytest.mark.parametrize("child", [(10, 5, 50, 40), (0, 0, 320, 260)], ids=["beside", "over"])
def test_a_group_follows_a_child_that_moves_its_corner(gimp, tmp_path, child):
    image, layer = gimp.open_image(dotted_file(tmp_path), (320, 260), (50, 30))
    group = gimp.put_in_group(image, layer)
    gimp.warp(image, group, **WARP)
    added = add_layer(gimp, image, child, parent=group)
    assert gimp.warp(image, group, follow_layer=True) is None
    gimp.evaluate(f"Image({image}).lower_item(Item({added}))")
    assert dots(gimp, image, tmp_path) == [near((150, 80))] * 3


def test_a_group_whose_child_casts_a_shadow_past_it(gimp, tmp_path):
    image, layer = gimp.open_image(dotted_file(tmp_path))
    gimp.add_filter(layer, "gegl:dropshadow")
    group = gimp.put_in_group(image, layer)
    assert gimp.warp(image, group, **WARP) is None
    gimp.evaluate(f"Image({image}).scale(400, 300)")
    assert gimp.warp(image, group, follow_layer=True) is None
    assert dot_in(shown(gimp, image)) == near((200, 100))


@pytest.mark.parametrize("shadow_first", [True, False])
def test_a_shadow_that_keeps_a_groups_proportions_is_no_scale(gimp, tmp_path, shadow_first):
    image, layer = gimp.open_image(dotted_file(tmp_path, (200, 200)))
    gimp.evaluate(f"Item({layer}).add_alpha()")
    group = gimp.put_in_group(image, layer)
    if not shadow_first:
        gimp.warp(image, group, **WARP)
    gimp.add_filter(layer, "gegl:long-shadow")
    settings = WARP if shadow_first else {"follow_layer": True}
    assert "reaches past" in said(gimp, lambda: gimp.warp(image, group, **settings))
    assert dot_in(shown(gimp, image)) == near(TARGET)


def test_a_group_whose_childs_filters_stay_inside_follows_a_scale(gimp, warped):
    image, layer = warped
    for operation in "gegl:brightness-contrast", "gegl:gaussian-blur":
        gimp.add_filter(layer, operation)
    group = gimp.put_in_group(image, layer)
    assert "reaches" not in said(gimp, lambda: gimp.warp(image, group, points="0,0 0,20"))
    gimp.evaluate(f"Image({image}).scale(400, 300)")
    assert dot_in(shown(gimp, image)) == near((200, 140), 3)


def test_a_new_warp_lets_the_older_ones_catch_up(gimp, warped):
    image, layer = warped
    gimp.evaluate(f"Image({image}).crop(160, 120, 13, 7)")
    assert "They have followed" in said(
        gimp, lambda: gimp.warp(image, layer, points="0,0 0,20", new_filter=True))
    assert dot_in(shown(gimp, image)) == near((87, 63))
    assert "comes before" in said(
        gimp, lambda: gimp.warp(image, layer, follow_layer=True, merge_filter=True))


def test_a_warped_mask_is_taken_back_from_where_a_flip_has_put_it(gimp, tmp_path):
    image, layer = gimp.open_image(dotted_file(tmp_path))
    gimp.select(image, 40, 30, 40, 40, shape="rectangle")
    gimp.selection_as(image, layer, "mask")
    assert gimp.warp(image, layer, points="0,0 30,0", warp_mask=True) is None
    gimp.evaluate(f"Image({image}).flip(Gimp.OrientationType.HORIZONTAL)")
    assert gimp.warp(image, layer, points="0,0 0,10", warp_mask=True) is None
    expected = np.zeros((150, 200), bool)
    expected[40:80, 120:160] = True
    assert np.array_equal(shown(gimp, image)[..., 3] > 127, expected)


def test_aligning_can_move_the_mask(gimp):
    image = gimp.new_stack(400, 300)
    add_frame(gimp, image, "reference", frame())
    layer = add_frame(gimp, image, "moved", frame(turned(0, (12, -7))))
    gimp.select(image, 100, 100, 60, 60, shape="rectangle")
    gimp.selection_as(image, layer, "mask")
    aligned, report = gimp.align(image, [layer], warp_mask=True)
    assert aligned and "mask" not in report
    ys, xs = np.nonzero(as_array(gimp.shown_alone(image, "moved"), np.uint16)[..., 1] > 32767)
    assert (xs.mean() + 0.5, ys.mean() + 0.5) == near((130 - 12, 130 + 7), 0.5)


def test_where_it_cannot_tell_it_says_so_and_changes_nothing(gimp, warped, picture):
    image, layer = warped
    gimp.evaluate(f"Image({image}).crop(80, 60, 110, 80)")
    old = gimp.open_image(project.TOP / "tests" / "fixtures" / "format-1" / "filter.xcf")
    for (image, layer), reason in [(warped, "cannot tell how"), (old, "No thumbnail"),
                                   (gimp.open_image(picture), "no Rubber Sheet filter")]:
        gimp.evaluate(f"Image({image}).clean_all()")
        before = gimp.state(image), gimp.filters(layer)
        assert reason in gimp.warp(image, layer, follow_layer=True)
        assert (gimp.state(image), gimp.filters(layer)) == before


def test_a_filter_of_the_first_release_keeps_its_pixel_positions(gimp):
    image, layer = gimp.open_image(project.TOP / "tests" / "fixtures" / "format-1" / "filter.xcf")
    gimp.evaluate(f"Image({image}).scale(192, 128)")
    stored, = gimp.filters(layer)
    scaled = shown(gimp, image)
    # Measured on the layer's present size, the same points stay where they are.
    assert gimp.warp(image, layer, points=stored["points"], kernel="cubic", smoothing=0.25,
                     amount=0.75, sampler="linear", antialias=False, abyss_policy="clamp") is None
    assert difference(scaled, shown(gimp, image)) <= 1


def test_aligned_layers_stay_aligned(gimp):
    image = gimp.new_stack(400, 300)
    add_frame(gimp, image, "reference", frame())
    layer = add_frame(gimp, image, "moved", frame(turned(8, (12, -7))))
    assert gimp.align(image, [layer])[0]
    for action, follows in [("scale(600, 450)", False), ("crop(500, 380, 41, 33)", True),
                            ("rotate(Gimp.RotationType.DEGREES90)", True),
                            ("scale(500, 500)", True)]:
        gimp.evaluate(f"Image({image}).{action}")
        assert not follows or gimp.warp(image, layer, follow_layer=True) is None
        moved, reference = (as_array(gimp.shown_alone(image, name), np.uint16)
                            for name in ("moved", "reference"))
        assert likeness(moved, reference[..., 0]) > 0.99, action


@pytest.mark.parametrize("notes", [
    "[layer]\nrect=0;0;200;150;\nthumbnail=AQAAAA==\n[warp 0]\npoints-size=200x150\n",
    "[layer]\nrect=9;\n[warp 0]\nmodel=99"], ids=["thumbnail", "all"])
def test_damaged_notes_do_no_harm(gimp, warped, notes):
    image, layer = warped
    name, = gimp.evaluate(f"[n for n in Image({image}).get_parasite_list() if 'rubbersheet' in n]")
    gimp.evaluate(f"Image({image}).attach_parasite(Gimp.Parasite.new({name!r}, 1, "
                  f"{list(notes.encode() + b' ')}))")
    assert "cannot tell" in gimp.warp(image, layer, follow_layer=True)
    assert gimp.warp(image, layer, **WARP) is None
    assert gimp.warp(image, layer, follow_layer=True) is None
