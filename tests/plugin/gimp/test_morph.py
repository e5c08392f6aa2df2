"""Rubber Sheet Morph, from a script."""
import numpy as np
import pytest

from drawn_scenes import VIEW, scene
from gimp_process import add_frame, as_array
from pixels import noise, save
from warped_dot import dot_in, dotted_file, near, said


def frames_of(gimp, image, encoding="R'G'B'A u8", dtype=np.uint8):
    assert isinstance(image, int), image
    return [as_array(frame, dtype) for frame in gimp.frames(image, encoding)]


def test_the_first_and_last_frames_are_the_pictures_bit_for_bit(gimp, tmp_path):
    first = noise(60, 40)
    second = first[::-1, ::-1].copy()
    image, one = gimp.open_image(save(first, tmp_path / "first.png"))
    _, other = gimp.open_image(save(second, tmp_path / "second.png"))
    frames = frames_of(gimp, gimp.morph(image, [one], other, points="20,20 30,15", frames=3))
    assert len(frames) == 3
    assert np.array_equal(frames[0], first) and np.array_equal(frames[2], second)


def test_sixteen_grey_bits_survive_and_no_pairs_only_fade(gimp):
    image = gimp.new_stack(30, 20, "U16_LINEAR")
    counts = np.random.default_rng(1).integers(0, 65536, (2, 20, 30), np.uint16)
    layers = [add_frame(gimp, image, "", c, (5 * i, 0), "Y u16") for i, c in enumerate(counts)]
    frames = frames_of(gimp, gimp.morph(image, layers, frames=3), "Y u16", np.uint16)
    assert np.array_equal(np.array(frames)[::2, ..., 0], counts)
    assert np.abs(frames[1][..., 0] - counts.mean(axis=0)).max() <= 1


def test_a_feature_travels_evenly_between_pictures_of_two_sizes(gimp, tmp_path):
    image, small = gimp.open_image(dotted_file(tmp_path))
    _, large = gimp.open_image(dotted_file(tmp_path, (400, 300), (240, 180)))
    (tmp_path / "p.txt").write_text("60,50 240,180")
    frames = frames_of(gimp, gimp.morph(image, [small], large, frames=5,
                                        points_file=str(tmp_path / "p.txt")))
    for i, frame in enumerate(frames):
        assert frame.shape == (150, 200, 4) and frame[..., 3].min() == 255
        assert dot_in(frame) == near((60 + 15 * i, 50 + 10 * i), 1)


def test_found_points_leave_no_double_image(gimp):
    image = gimp.new_stack(400, 300)
    layers = [add_frame(gimp, image, "", p, encoding="Y' u8") for p in (scene(VIEW), scene())]

    def contrast(**arguments):
        frames = frames_of(gimp, gimp.morph(image, layers, frames=3, **arguments), "Y' u8")
        return frames[1][80:220, 100:300].std() / frames[2][80:220, 100:300].std()
    # The mean of two unrelated pictures has 71% of their contrast.
    assert contrast(find_points=True) > 0.9 > contrast()


def test_a_refusal_names_the_cause_and_leaves_no_image(gimp, picture):
    image, layer = gimp.open_image(picture)
    before = gimp.images()
    assert "second picture" in gimp.morph(image, [layer])
    assert "Pairs 1 and 2" in gimp.morph(image, [layer], layer, points="20,20 50,50 90,90 50,50")
    assert gimp.images() == before


def convert(gimp, image, kind):
    if kind == "indexed":
        gimp.evaluate(f"Image({image}).convert_indexed(0, 0, 64, False, False, '')")
    if "grey" in kind:
        gimp.evaluate(f"Image({image}).convert_grayscale()")
    if "deep" in kind:
        gimp.evaluate(f"Image({image}).convert_precision(Gimp.Precision.U16_NON_LINEAR)")
    if "wide" in kind:
        gimp.evaluate(f"Image({image}).set_color_profile(Gimp.ColorProfile.new_rgb_adobe())")


def sixteen_bit_colours(layer, deep):
    values = as_array(layer, np.uint16 if deep else np.uint8).astype(int) * (1 if deep else 257)
    return values[..., :3] if values.shape[2] >= 3 else values[..., [0, 0, 0]]


@pytest.mark.parametrize("kinds", [("indexed", "grey"), ("grey", "deep grey"), ("wide", "wide"),
                                   ("wide", "deep wide")], ids=" to ".join)
def test_the_ends_are_exact_in_every_kind_of_image(gimp, tmp_path, kinds):
    pixels = noise(60, 40)[..., :3].copy()
    opened = [gimp.open_image(save(p, tmp_path / "in.png")) for p in (pixels, 255 - pixels)]
    for (image, _), kind in zip(opened, kinds):
        convert(gimp, image, kind)
    (image, one), (_, other) = opened
    morphed = gimp.morph(image, [one], other, points="20,20 30,15 45,30 42,25", frames=3)
    assert isinstance(morphed, int), morphed
    for frame, (source, _), kind in zip(gimp.stored_layers(morphed)[::2], opened, kinds):
        assert np.array_equal(sixteen_bit_colours(frame, "deep" in kinds[1]),
                              sixteen_bit_colours(gimp.stored_layers(source)[0], "deep" in kind))


def test_points_of_another_picture_are_doubted(gimp, picture, tmp_path):
    (tmp_path / "p.txt").write_text("20,20 25,20\n900,40 905,45\n60,90 60,95")
    image, layer = gimp.open_image(picture)
    file = {"points_file": str(tmp_path / "p.txt")}

    def morph(**more):
        assert isinstance(gimp.morph(image, [layer], layer, frames=2, **file, **more), int)
    doubt = "1 source of 3 lies outside the picture"
    assert doubt in said(gimp, morph)
    assert doubt in said(gimp, lambda: gimp.warp(image, layer, **file))
    assert "result is empty" in said(gimp, lambda: gimp.warp(image, layer, points="9,9 900,9"))
    assert "outside" not in said(gimp, lambda: morph(points_size="1000x750"))
    assert "outside" not in said(
        gimp, lambda: gimp.warp(image, layer, points_size="1000x750", **file))
