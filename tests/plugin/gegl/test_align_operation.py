"""rubbersheet:align, in graphs and from the gegl command."""
import numpy as np
import pytest
from PIL import Image

from drawn_scenes import half_changed, scene
from drawn_stars import frame, likeness, turned
from graphs import Buffer, Node, properties_of, run_gegl
from pixels import save

VIEW = turned(25, (12, -7))
REFERENCE, MOVED = frame(), frame(VIEW, (380, 330))


def counts(pixels, origin=(0, 0)):
    return Buffer(pixels, "Y' u16", origin)


def align(source, reference, **properties):
    node = Node("rubbersheet:align", source, **properties)
    node.connect(reference, "aux")
    return node


def chain(folder, source, *words, reference=REFERENCE):
    save(source, folder / "in.png")
    save(reference, folder / "reference.png")
    log = run_gegl("in.png", "-o", "out.png", "--", "rubbersheet:align", *words, cwd=folder,
                   env={"G_MESSAGES_DEBUG": "Rubbersheet"})
    return Node("gegl:load", path=folder / "out.png").pixels("Y'A u16"), log


AUX = "aux=[", "gegl:load", "path=reference.png", "]"


def test_it_has_the_options_of_the_fit_and_the_renderer():
    warp, ours = ({spec.name.decode(): spec.describe() for spec in properties_of(operation)}
                  for operation in ("rubbersheet:warp", "rubbersheet:align"))
    assert set(warp) - set(ours) == {"points", "points-file", "target-file", "records",
                                     "points-size", "image-height", "target-height", "columns"}
    assert {name: facts["default"] for name, facts in ours.items() if facts != warp.get(name)} == {
        "subject": "auto", "model": "auto", "extent": "reference"}


def test_the_output_covers_the_reference_wherever_that_lies():
    node = align(counts(MOVED, (-30, 9)), counts(REFERENCE, (500, -40)))
    assert node.bounds() == (500, -40, 400, 300)
    assert likeness(node.pixels("Y'A u16"), REFERENCE) > 0.995


def test_the_coordinates_are_true_and_other_extents_work():
    node = align(counts(MOVED), counts(REFERENCE), render="coordinates")
    centres = np.dstack(np.meshgrid(np.arange(400), np.arange(300))) + 0.5
    assert np.abs(node.pixels("RGBA float")[..., :2] - VIEW(centres)).max() < 0.1
    node.set(extent="input")
    assert node.bounds() == (0, 0, 380, 330)
    node.set(extent="custom", x=5, width=20, height=30)
    assert node.bounds() == (5, 0, 20, 30)
    node.set(extent="fit")
    assert node.bounds()[2] > 450


def test_dim_float_frames_keep_their_precision():
    node = align(*(Buffer((p * 1e-8).astype(np.float32), "Y float") for p in (MOVED, REFERENCE)))
    assert likeness(node.pixels("YA float").round(9), REFERENCE) > 0.99


def test_a_change_of_either_input_is_followed():
    source, reference = counts(MOVED), counts(REFERENCE)
    node = align(source, reference)
    assert likeness(node.pixels("Y'A u16", cached=True), REFERENCE) > 0.995
    source.write(frame(turned(-70), (380, 330)), (0, 0))
    assert likeness(node.pixels("Y'A u16", cached=True), REFERENCE) > 0.995
    other = frame(turned(180))
    reference.write(other, (0, 0))
    assert likeness(node.pixels("Y'A u16", cached=True), other) > 0.995
    node.connect(counts(REFERENCE), "aux")
    assert likeness(node.pixels("Y'A u16", cached=True), REFERENCE) > 0.995


def test_a_reduced_level_is_matched_at_full_size():
    half = align(counts(MOVED), counts(REFERENCE)).pixels("YA float", (0, 0, 200, 150), 0.5)
    expected = Node("gegl:nop", counts(REFERENCE)).pixels("Y float", (0, 0, 200, 150), 0.5)
    assert likeness(half.round(5), expected[..., 0]) > 0.95


def test_the_command_reads_matches_and_fits_once(tmp_path):
    out, log = chain(tmp_path, MOVED, "subject=stars", *AUX, "sampler=lanczos", "model=affine",
                     "linear-light=false")
    assert likeness(out, REFERENCE) > 0.995
    assert [log.count(word) for word in ("Reading", "Matching", "Fitting")] == [2, 1, 1], log
    assert "Rubbersheet-WARNING" not in log


@pytest.mark.parametrize("source, aux, reason", [
    (frame(size=(380, 330), sky=2), AUX, "left as it is"),
    (np.zeros((40, 50), np.uint16), AUX, "left as it is"),
    (MOVED, (), "There is no picture at"),
    (MOVED, ("aux=[", "gegl:color", "]"), "has no edge"),
], ids=["another sky", "blank", "no reference", "endless reference"])
def test_a_refusal_warns_once_and_passes_the_input_through(tmp_path, source, aux, reason):
    out, log = chain(tmp_path, source, *aux)
    assert np.array_equal(out[..., 0], source)
    assert log.count(reason) == 1 and log.count("Rubbersheet-WARNING") == 1


@pytest.mark.parametrize("subject", [(), ("subject=picture",)])
def test_an_ordinary_picture_is_aligned(tmp_path, subject):
    out, log = chain(tmp_path, scene(VIEW), *subject, *AUX, reference=scene())
    assert likeness(out, scene()) > 0.98 and "Rubbersheet-WARNING" not in log


def test_a_partial_match_is_applied_with_a_message(tmp_path):
    out, log = chain(tmp_path, half_changed(), *AUX, reference=scene())
    assert likeness(out[100:200, 60:140], scene()[100:200, 60:140]) > 0.95
    assert log.count("Rubbersheet-Message") == 1 and "is a guess" in log.split("-Message")[1]


def test_a_colour_jpeg(tmp_path):
    Image.fromarray((MOVED >> 8).astype(np.uint8)).convert("RGB").save(tmp_path / "in.jpg",
                                                                       quality=95)
    node = align(Node("gegl:load", path=tmp_path / "in.jpg"), counts(REFERENCE))
    assert likeness(node.pixels("Y'A u16"), REFERENCE) > 0.98
