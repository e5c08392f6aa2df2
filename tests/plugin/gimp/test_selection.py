"""use-selection: only what is selected moves, on every kind of drawable, and later too."""
import numpy as np
import pytest

from gimp_process import as_array
from pixels import save, waves
from warped_dot import INK, all_views, shown

CANVAS, OFFSET = (320, 260), (50, 30)
# In the layer: the selection's bounds, and a pin within it.
BOX, POINTS = (40, 30, 100, 90), "85,75 100,80"


@pytest.fixture
def selected(gimp, tmp_path):
    """An offset layer with a dot at the pin, and an ellipse selected around it."""
    pixels = waves(200, 150)[..., :3].copy()
    pixels[70:80, 80:90] = INK
    image, layer = gimp.open_image(save(pixels, tmp_path / "in.png"), CANVAS, OFFSET)
    gimp.select(image, *np.add(BOX[:2], OFFSET).tolist(), *BOX[2:])
    return image, layer


def inside(gimp, image):
    return as_array(gimp.state(image)["selection"])[..., 0] >= 128


def check(view, before, mask, pin=(150, 110)):
    changed = (view != before).any(axis=2) & (before[..., 3] > 0)
    assert not changed[~mask].any() and changed[mask].mean() > 0.5
    assert np.abs(view[pin[1], pin[0], :3].astype(int) - INK).max() <= 1


@pytest.mark.parametrize("kind", ["layer", "merged", "group"])
def test_only_the_selection_moves(gimp, selected, tmp_path, kind):
    image, layer = selected
    before, mask = shown(gimp, image), inside(gimp, image)
    drawable = gimp.put_in_group(image, layer) if kind == "group" else layer
    assert gimp.warp(image, drawable, points=POINTS, use_selection=True,
                     merge_filter=kind == "merged") is None
    assert np.array_equal(inside(gimp, image), mask)
    gimp.select(image, 0, 0, 20, 20)
    for view in all_views(gimp, image, tmp_path):
        check(view, before, mask)


def test_an_inverted_selection_freezes_a_part(gimp, selected):
    image, layer = selected
    gimp.evaluate(f"Gimp.Selection.invert(Image({image}))")
    before, mask = shown(gimp, image), inside(gimp, image)
    assert gimp.warp(image, layer, points="170,75 175,70", use_selection=True) is None
    changed = (shown(gimp, image) != before).any(axis=2)
    assert not changed[~mask].any() and changed[30:180, 200:250].mean() > 0.5


@pytest.mark.parametrize("with_layer", [False, True])
def test_a_mask_keeps_to_the_selection(gimp, selected, with_layer):
    image, layer = selected
    within = inside(gimp, image)[30:180, 50:250]
    gimp.select(image, 0, 0, 135, 260, shape="rectangle")
    mask = gimp.selection_as(image, layer, "mask")
    gimp.select(image, *np.add(BOX[:2], OFFSET).tolist(), *BOX[2:])
    before = as_array(gimp.own_pixels(mask))
    # Its edge is at the pin's source. The second call takes the first warp back.
    for target in (100, 75) if with_layer else (100,):
        assert gimp.warp(image, layer if with_layer else mask, points=f"85,75 {target},75",
                         use_selection=True, warp_mask=with_layer) is None
        after = as_array(gimp.own_pixels(mask))
        assert np.array_equal(after[~within], before[~within])
        assert (after[75, :, 0] > 187).sum() == pytest.approx(target, abs=1)


def test_the_region_follows_the_layer_and_can_be_renewed(gimp, selected):
    image, layer = selected
    before, mask = shown(gimp, image)[:, ::-1], inside(gimp, image)[:, ::-1]
    assert gimp.warp(image, layer, points=POINTS, use_selection=True) is None
    gimp.evaluate(f"Gimp.Selection.none(Image({image})),"
                  f"Image({image}).flip(Gimp.OrientationType.HORIZONTAL)")
    assert gimp.warp(image, layer, follow_layer=True) is None
    check(shown(gimp, image), before, mask, (169, 110))
    gimp.select(image, 150, 80, 60, 55, shape="rectangle")
    assert gimp.warp(image, layer, follow_layer=True, use_selection=True) is None
    check(shown(gimp, image), before, inside(gimp, image), (169, 110))


def test_a_selection_beside_the_layer_is_refused_and_one_of_everything_is_none(gimp, selected):
    image, layer = selected
    gimp.select(image, 0, 0, 40, 260, shape="rectangle")
    before = gimp.state(image)
    assert "No part of this layer" in gimp.warp(image, layer, points=POINTS, use_selection=True)
    assert gimp.state(image) == before
    for how in "all", "none":
        gimp.evaluate(f"Gimp.Selection.{how}(Image({image}))")
        assert gimp.warp(image, layer, points=POINTS, use_selection=True) is None
        assert gimp.filters(layer)[0]["region"] == ""
