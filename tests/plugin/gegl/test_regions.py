import numpy as np
import pytest

from graphs import Buffer, Node, set_threads, warp
from pixels import difference, noise, waves

BEND = "0,0 0,0  400,0 400,0  0,300 0,300  400,300 400,300  200,150 250,180  90,90 80,70"


def test_an_input_away_from_the_origin_uses_the_graphs_coordinates():
    image = waves(400, 300)
    here = warp(Buffer(image), points="200,150 230,170", pin="edges")
    there = warp(Buffer(image, origin=(-333, 71)), points="-133,221 -103,241", pin="edges")
    assert there.bounds() == (-333, 71, 400, 300)
    assert difference(there.pixels(), here.pixels()) <= 2


@pytest.mark.parametrize("before, properties", [
    ("gegl:invert-linear", {}), ("gegl:nop", {}), ("gegl:translate", {"x": 7.0, "y": -3.0}),
    ("gegl:crop", {"x": 20.0, "width": 300.0, "height": 250.0})])
def test_pieces_and_threads_give_the_same_pixels(before, properties):
    node = warp(Node(before, Buffer(noise(400, 300)), **properties), points=BEND)
    set_threads(1)
    whole = node.pixels(rect=(0, 0, 400, 300))
    set_threads(3)
    pieces = [[node.pixels(rect=(x, y, 50, 75)) for x in range(0, 400, 50)]
              for y in range(0, 300, 75)]
    assert np.array_equal(np.vstack([np.hstack(row) for row in pieces]), whole)
    assert np.array_equal(node.pixels(rect=(0, 0, 400, 300)), whole)


def test_a_region_of_an_endless_input_asks_for_only_a_part():
    board = Node("gegl:checkerboard")
    out = warp(board, points="0,0 1000,-2000").pixels(rect=(1000, -2000, 64, 64))
    assert np.array_equal(out, board.pixels(rect=(0, 0, 64, 64)))


def test_a_changed_input_region_invalidates_what_it_affects():
    image = waves(400, 300)
    source = Buffer(image)
    node = warp(source, points=BEND)
    cache = Node("gegl:cache", node)
    before = cache.pixels()
    source.write(np.full((6, 6, 4), 255, np.uint8), (198, 148))
    image[148:154, 198:204] = 255
    after = cache.pixels()
    assert tuple(after[180, 250]) == (255,) * 4 != tuple(before[180, 250])
    assert np.array_equal(after, warp(Buffer(image), points=BEND).pixels())


@pytest.mark.parametrize("level", [1, 2])
@pytest.mark.parametrize("origin", [(0, 0), (-64, -32)])
def test_reduced_levels_show_the_same_warp(level, origin):
    step = 2 ** level
    node = warp(Buffer(waves(400, 300), origin=origin), points=BEND, abyss_policy="clamp")
    full = node.pixels("RGBA float", rect=(40, 40, 240, 200))
    expected = full.reshape(200 // step, step, 240 // step, step, 4).mean(axis=(1, 3))
    small = node.pixels("RGBA float", rect=[v // step for v in (40, 40, 240, 200)], scale=1 / step)
    assert np.abs(small - expected).mean() < 0.005
    assert np.abs(small - expected).max() < 0.1


def test_pieces_of_a_reduced_level_give_the_same_pixels():
    node = warp(Buffer(waves(400, 300)), points=BEND)
    pieces = [[node.pixels(rect=(x, y, 20, 15), scale=0.5) for x in range(0, 200, 20)]
              for y in range(0, 150, 15)]
    assert np.array_equal(np.vstack([np.hstack(row) for row in pieces]),
                          node.pixels(rect=(0, 0, 200, 150), scale=0.5))


def test_custom_extent_and_changing_options():
    image = noise(60, 40)
    node = warp(Buffer(image), points="0,0 -10,0", extent="custom", x=-10, y=5, width=20)
    assert node.bounds() == (-10, 5, 20, 40)
    assert np.array_equal(node.pixels()[:35], image[5:, :20])
    node.set(amount=0.0)
    assert np.array_equal(node.pixels()[:35, 10:], image[5:, :10])


def test_no_input_gives_no_output():
    node = warp(None, points=BEND, extent="fit", pin="edges")
    assert node.bounds()[2:] == (0, 0)
    assert not node.pixels(rect=(0, 0, 8, 8)).any()


def test_map_absolute_reads_the_coordinates():
    source = Buffer(waves(400, 300))
    mapped = Node("gegl:map-absolute", source, sampler_type="linear", abyss_policy="clamp")
    mapped.connect(warp(source, points=BEND, render="coordinates"), "aux")
    direct = warp(source, points=BEND, sampler="linear", antialias=False, abyss_policy="clamp")
    inside = (1, 1, 398, 298)  # map-absolute blurs the rim, where it has no differences to take
    assert difference(mapped.pixels(rect=inside), direct.pixels(rect=inside)) <= 2
