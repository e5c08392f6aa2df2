import numpy as np
import pytest

from graphs import TYPES, Buffer, warp
from pixels import noise

BEND = "0,0 0,0  90,0 90,0  0,70 0,70  90,70 90,70  40,30 49,35"
FORMATS = [("R'G'B'A u8", 4), ("R'G'B' u8", 3), ("R'G'B'A u16", 4), ("RGBA u32", 4),
           ("R'G'B'A float", 4), ("RGBA half", 4), ("R~G~B~ float", 3), ("Y' u8", 1),
           ("Y'A u16", 2), ("Y float", 1)]


@pytest.mark.parametrize("space", ["sRGB", "ProPhoto"])
@pytest.mark.parametrize("encoding, channels", FORMATS)
def test_whole_pixel_shifts_keep_every_bit(encoding, channels, space):
    image = noise(150, 70, channels, TYPES[encoding.split()[1]])
    if channels % 2 == 0:
        image[::3, ::5, -1] = 0
    for points, origin in (("", (0, 0)), ("0.1,0.1 7.1,-2.9", (7, -3))):
        node = warp(Buffer(image, encoding, space=space), points=points, extent="fit")
        assert node.bounds() == (*origin, 150, 70)
        with_alpha = encoding.replace(" ", "A ") if channels % 2 else encoding
        assert np.array_equal(node.pixels(with_alpha, space=space)[..., :channels], image)


@pytest.mark.parametrize("space", ["sRGB", "ProPhoto"])
@pytest.mark.parametrize("encoding, channels", FORMATS)
def test_a_flat_colour_keeps_its_value(encoding, channels, space):
    colour = noise(1, 1, channels, TYPES[encoding.split()[1]])
    image = np.tile(colour, (70, 90, 1))
    out = warp(Buffer(image, encoding, space=space), points=BEND,
               abyss_policy="clamp").pixels(encoding, space=space)
    np.testing.assert_allclose(out.astype(float), image.astype(float), rtol=5e-5)


@pytest.mark.parametrize("encoding, channels", FORMATS + [("RGBA double", 4), ("CMYK u8", 4)])
def test_what_a_shrunk_picture_leaves_empty_is_transparent(encoding, channels):
    image = noise(330, 200, channels, TYPES[encoding.split()[1]])
    node = warp(Buffer(image, encoding), points="0,0 0,0  330,200 99,60")
    out = node.pixels("RGBA float")
    assert out[:55, :95, 3].mean() > 0.3
    assert not out[65:].any() and not out[:, 105:].any()


@pytest.mark.parametrize("encoding", ["cairo-RGB24", "cairo-ARGB32"])
def test_whole_pixel_shifts_keep_the_order_of_cairos_colours(encoding):
    bgra = noise(150, 70) | np.uint8([0, 0, 0, 255])
    out = warp(Buffer(bgra, encoding), points="0,0 7,3", extent="fit").pixels()
    assert np.array_equal(out, bgra[..., [2, 1, 0, 3]])


def test_mixing_is_in_linear_light():
    image = np.zeros((8, 8, 3), np.uint8)
    image[:, ::2] = 255
    out = warp(Buffer(image, "R'G'B' u8"), points="0,0 0.5,0", sampler="linear").pixels()
    assert tuple(out[4, 4]) == (188, 188, 188, 255)  # sRGB's code for half the light


@pytest.mark.parametrize("space", ["sRGB", "ProPhoto"])
@pytest.mark.parametrize("encoding, channels", [
    ("Y' u16", 1), ("Y u16", 1), ("Y~ u16", 1), ("R'G'B' u16", 3), ("R~G~B~ u16", 3),
    ("RGB u16", 3)])
def test_without_linear_light_the_stored_values_are_mixed(encoding, channels, space):
    image = np.full((8, 8, channels), 1000, np.uint16)
    image[:, ::2] = 41000
    node = warp(Buffer(image, encoding, space=space), points="0,0 0.5,0", sampler="linear")
    in_light = node.pixels(encoding, space=space)[4, 4, 0]
    if (encoding, space) == ("Y' u16", "sRGB"):
        assert in_light == 29858
    node.set(linear_light=False)
    assert (node.pixels(encoding, space=space)[:, 1:] == 21000).all()
    assert (node.pixels(encoding, space=space, cached=True)[:, 1:] == 21000).all()
    node.set(points="0,0 1,0")
    out = node.pixels(encoding.replace(" ", "A "), space=space)
    assert np.array_equal(out[:, 1:, :-1], image[:, :-1])


def test_stored_values_keep_their_meaning_at_a_reduced_level():
    node = warp(Buffer(np.full((64, 64, 1), 21000, np.uint16), "Y' u16"), points="0,0 0.5,0",
                linear_light=False)
    assert abs(node.pixels("Y' u16", (8, 8, 8, 8), 0.5).astype(int) - 21000).max() <= 2


def test_hidden_colour_does_not_bleed_and_bright_values_survive():
    image = np.zeros((70, 90, 4), np.float32)
    image[20:50, 20:60] = (40, 2, 0.5, 1)
    out = warp(Buffer(image, "RGBA float"), points=BEND).pixels("RGBA float")
    seen = out[out[..., 3] > 0.01]
    assert (seen[:, 3] < 0.9).sum() > 50
    np.testing.assert_allclose(seen[:, :3], np.tile((40, 2, 0.5), (len(seen), 1)), rtol=1e-3)


def test_nearest_makes_no_new_values():
    labels = noise(90, 70, 1, np.uint16)
    out = warp(Buffer(labels, "Y' u16"), points="0,0 0,0  90,0 30,9", sampler="nearest")
    seen = out.pixels("Y'A u16").reshape(-1, 2)
    assert set(seen[:, 1]) == {0, 65535}
    assert set(seen[seen[:, 1] > 0, 0]) <= set(labels.flat)
