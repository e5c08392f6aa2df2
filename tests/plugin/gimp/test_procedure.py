import numpy as np
import pytest

from gimp_process import Gimp, as_array
from graphs import run_gegl
from pixels import difference, load
from project import points_text

CANVAS, OFFSET = (320, 260), (50, 30)
SOURCES = [(10, 10), (190, 15), (185, 140), (20, 135), (100, 70)]
TARGETS = [(25, 20), (180, 15), (185, 130), (20, 135), (120, 85)]
POINTS = points_text(SOURCES, TARGETS)


def on_canvas(points):
    return [(x + OFFSET[0], y + OFFSET[1]) for x, y in points]


def by_gegl(picture, *settings):
    """The picture warped by the gegl command, placed on the canvas."""
    run_gegl(picture, "-o", picture.with_name("gegl.png"), "--", "rubbersheet:warp", *settings)
    canvas = np.zeros((*CANVAS[::-1], 4), np.uint8)
    canvas[OFFSET[1]:OFFSET[1] + 150, OFFSET[0]:OFFSET[0] + 200] = \
        load(picture.with_name("gegl.png"))
    return canvas


def every_view(gimp, image, folder):
    gimp.save_image(image, folder / "export.png")
    gimp.save_image(image, folder / "saved.xcf")
    reloaded, _ = gimp.open_image(folder / "saved.xcf")
    return [as_array(gimp.projection(image)), load(folder / "export.png"),
            as_array(gimp.projection(reloaded))]


@pytest.mark.parametrize("merge", [False, True])
@pytest.mark.parametrize("selection", [False, True])
def test_every_view_of_an_offset_layer_without_alpha_agrees_with_gegl(gimp, picture, tmp_path,
                                                                      selection, merge):
    image, layer = gimp.open_image(picture, CANVAS, OFFSET)
    source = gimp.add_path(image, "from", [on_canvas(SOURCES[:2]), on_canvas(SOURCES[2:])])
    target = gimp.add_path(image, "to", [on_canvas(TARGETS)])
    if selection:
        gimp.select(image, 90, 60, 80, 70)
    before = gimp.state(image)
    assert gimp.warp(image, layer, source_path=source, target_path=target,
                     merge_filter=merge) is None

    after = gimp.state(image)
    for key in ("selection", "channels", "selected"):
        assert after[key] == before[key]
    assert len(gimp.filters(layer)) == (0 if merge else 1)
    expected = by_gegl(picture, "points=" + POINTS)
    assert (expected[30:180, 50:250, 3] == 0).any()
    for view in every_view(gimp, image, tmp_path):
        assert difference(view, expected) <= 2


@pytest.mark.parametrize("settings", [
    {"model": "triangles"}, {"model": "shepard", "falloff": 3.0},
    {"model": "polynomial", "degree": 3}, {"model": "b-spline", "spacing": 50.0},
    {"model": "auto"}], ids=lambda settings: settings["model"])
def test_each_model_is_stored_settled_and_agrees_with_gegl(gimp, picture, tmp_path, settings):
    targets = np.random.default_rng(1).random((40, 2)) * (200, 150)
    points = points_text(targets + 5 * np.sin(targets[:, ::-1] / 30), targets)
    image, layer = gimp.open_image(picture, CANVAS, OFFSET)
    assert gimp.warp(image, layer, points=points, **settings) is None
    assert gimp.filters(layer)[0]["model"] == settings["model"].replace("auto", "spline")
    expected = by_gegl(picture, "points=" + points, *(f"{k}={v}" for k, v in settings.items()))
    for view in every_view(gimp, image, tmp_path):
        assert difference(view, expected) <= 2


def test_arrows_and_options_reach_the_filter_and_survive_xcf(gimp, picture, tmp_path):
    image, layer = gimp.open_image(picture, CANVAS, OFFSET)
    arrows = gimp.add_path(image, "arrows", [on_canvas([(100, 70), (5, 5), (130, 80)]),
                                             on_canvas([(40, 100)])])
    assert gimp.warp(image, layer, source_path=arrows, pairing="arrows", pin="edges", amount=0.7,
                     sampler="lanczos", abyss_policy="clamp", tolerance=0.001) is None
    expected = by_gegl(picture, "points=100,70 130,80 40,100 40,100", "pin=edges", "amount=0.7",
                       "sampler=lanczos", "abyss-policy=clamp")
    for view in every_view(gimp, image, tmp_path):
        assert difference(view, expected) <= 2
    stored, = gimp.filters(gimp.open_image(tmp_path / "saved.xcf")[1])
    assert (stored["sampler"], stored["abyss-policy"]) == ("lanczos", "clamp")
    assert stored["pin"] == "none" and "200,150 200,150 name" in stored["points"]


def test_gimps_own_dialog_says_where_the_editor_is(gimp):
    def key(name):
        return gimp.evaluate(
            f"Gegl.Operation.get_property_key('rubbersheet:warp', 'points', {name!r})")
    assert "Filters > Distorts > Rubber Sheet Warp" in key(key("label"))


def test_a_points_file_is_stored_as_text(gimp, picture, tmp_path):
    (tmp_path / "p.txt").write_text("1 2 3 4")
    image, layer = gimp.open_image(picture)
    assert gimp.warp(image, layer, points_file=str(tmp_path / "p.txt")) is None
    stored, = gimp.filters(layer)
    assert "1,2 3,4" in stored["points"] and not stored["points-file"]


def test_the_procedure_takes_columns_and_stores_only_the_pairs(gimp, picture, tmp_path):
    (tmp_path / "p.csv").write_text("u,v,s,t\n15,22,10,20\n")
    image, layer = gimp.open_image(picture)
    assert "do not say" in gimp.warp(image, layer, points_file=str(tmp_path / "p.csv"))
    assert gimp.warp(image, layer, points_file=str(tmp_path / "p.csv"), columns="s,t,u,v") is None
    assert gimp.filters(layer)[0]["points"].splitlines()[1:] == ["10,20 15,22"]


def test_bad_requests_say_what_to_do_and_change_nothing(gimp, picture):
    image, layer = gimp.open_image(picture)
    three = gimp.add_path(image, "three", [SOURCES[:3]])
    five = gimp.add_path(image, "five", [TARGETS])
    empty = gimp.add_path(image, "blank", [])
    gimp.evaluate(f"Image({image}).clean_all()")
    before = gimp.state(image)
    for arguments, advice in [
            ({"source_path": three, "target_path": five}, "“three” has 3 anchors, but the target "
                                                          "path “five” has 5. Add or delete"),
            ({}, "There is no source path"),
            ({"source_path": three}, "There is no target path"),
            ({"source_path": empty, "pairing": "arrows"}, "“blank” is empty"),
            ({"points": "0,0 5,5 9,9 5,5"}, "Pairs 1 and 2")]:
        assert advice in gimp.warp(image, layer, **arguments)
        assert gimp.state(image) == before


@pytest.mark.parametrize("operation, cause", [("missing", "not installed"),
                                              ("stale", "another version")])
def test_a_missing_or_stale_operation_names_the_folder(picture, operation, cause):
    with Gimp(operation=operation) as gimp:
        image, layer = gimp.open_image(picture)
        before = gimp.state(image)
        message = gimp.warp(image, layer, points=POINTS)
        assert cause in message and ".local/share/gegl-0.4/plug-ins" in message
        assert gimp.state(image) == before
