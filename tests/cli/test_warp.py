"""The pixels and the metadata that `rubbersheet warp` writes."""
import io
import struct

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps, PngImagePlugin, TiffImagePlugin

from command import output, run
from gimp_process import as_array
from graphs import Buffer, Node, run_gegl, warp
from picture_files import fetch, fetch_fits, store, store_fits
from pixels import difference, load, noise, save, waves

BEND = "0,0 3,-2  90,0 88,4  0,70 0,70  90,70 95,66  40,30 49,35"
STILL = "0,0 0,0"
HALF_A_PIXEL = "--points", "0,0 0.5,0", "--sampler", "linear", "--abyss-policy", "clamp"
TYPES = ["uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64"]


def warped(source, *arguments, suffix=None):
    out = source.with_name("out" + (suffix or source.suffix))
    output("warp", source, "-o", out, *arguments)
    return out


def any_bits(dtype, bands):
    """For floats that includes NaNs and values that are not normal."""
    data = np.random.default_rng(1).bytes(40 * 50 * bands * np.dtype(dtype).itemsize)
    return np.frombuffer(data, dtype).reshape(40, 50, bands)


def stripes(low, high, dtype, bands=1):
    return np.tile(np.array([low, high], dtype)[None, :, None], (8, 4, bands))


@pytest.mark.parametrize("dtype, encoding, options", [
    (np.uint8, "R'G'B'A u8", {}),
    (np.uint8, "R'G'B' u8", {"sampler": "lanczos", "extent": "fit"}),
    (np.uint8, "Y' u8", {"amount": 3.0, "abyss_policy": "white"}),
    (np.uint8, "Y'A u8", {"sampler": "nearest", "abyss_policy": "loop"}),
    (np.uint16, "R'G'B'A u16", {"sampler": "linear", "pin": "edges"}),
    (np.uint16, "Y' u16", {"extent": "custom", "x": -70, "y": 9, "width": 300, "height": 140}),
    (np.uint8, "R'G'B'A u8", {"linear_light": False}),
    (np.uint16, "Y' u16", {"linear_light": False, "sampler": "lanczos"}),
    (np.uint16, "R'G'B'A u16", {"linear_light": False, "amount": 3.0, "abyss_policy": "white"}),
])
def test_pixels_are_the_operations_within_one_level(tmp_path, dtype, encoding, options):
    bands = len(encoding.split()[0].replace("'", ""))
    pixels = noise(150, 140, bands, dtype)
    flags = [(f"--no-{name}" if value is False else f"--{name}={value}").replace("_", "-")
             for name, value in options.items()]
    ours = fetch(warped(store(pixels, tmp_path / "in.png"), "--points", BEND, *flags))
    theirs = warp(Buffer(pixels, encoding), points=BEND, **options).pixels(
        encoding.replace(" ", "A ") if bands % 2 else encoding)
    assert ours.dtype == dtype and ours.shape[:2] == theirs.shape[:2]
    shown = theirs[..., -1] > 0
    assert np.abs(ours.astype(int) - theirs[..., :ours.shape[2]])[shown].max() <= 1
    assert ours[~shown][:, -1].max(initial=0) <= 1


def profile_with_gamma(gamma):
    """sRGB's primaries. Its three channels share one parametric curve, which becomes a power."""
    data = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    struct.pack_into(">HHi", data, data.index(b"para") + 8, 0, 0, round(gamma * 65536))
    return bytes(data)


@pytest.mark.parametrize("gamma", [1, 1.8, 2.2])
def test_the_profile_is_kept_and_says_what_light_is(tmp_path, gamma):
    profile = profile_with_gamma(gamma)
    Image.fromarray(stripes(10, 250, np.uint8, 3)).save(tmp_path / "in.png", icc_profile=profile)
    out = Image.open(warped(tmp_path / "in.png", *HALF_A_PIXEL))
    assert out.info["icc_profile"] == profile
    assert out.getpixel((4, 4)) == (round(((10 ** gamma + 250 ** gamma) / 2) ** (1 / gamma)),) * 3


def test_it_agrees_with_the_gegl_command(picture):
    theirs = picture.with_name("gegl.png")
    run_gegl(picture, "-o", theirs, "--", "rubbersheet:warp", f"points={BEND}")
    expected = np.round(fetch(theirs) / 257)
    assert difference(load(warped(picture, "--points", BEND)), expected) <= 1.5


@pytest.mark.parametrize("dtype, bands, white", [("float32", 1, 1), ("float32", 3, 1),
                                                 ("uint32", 1, 2 ** 32 - 1)])
def test_a_deep_tiff_without_a_profile_is_srgb_as_in_gegl(tmp_path, dtype, bands, white):
    source = store((noise(90, 70, bands) / 255 * white).astype(dtype), tmp_path / "in.tif")
    done = run("warp", source, "-o", tmp_path / "out.tif", "--points", BEND, "--abyss-policy=clamp")
    assert done.returncode == 0 and "--no-linear-light" in done.stderr
    theirs = warp(Node("gegl:load", path=source), points=BEND, abyss_policy="clamp")
    ours = fetch(tmp_path / "out.tif") / white
    assert np.abs(ours - theirs.pixels("R'G'B' float")).max() < 1e-4


def png_with(path, bands, chunks):
    info = PngImagePlugin.PngInfo()
    for name, numbers in chunks.items():
        info.add(name.encode(), struct.pack(f">{len(numbers)}I", *numbers) or b"\0")
    Image.fromarray(stripes(10, 250, np.uint8, bands).squeeze()).save(path, pnginfo=info)
    return path


@pytest.mark.parametrize("bands", [1, 3])
@pytest.mark.parametrize("chunks, middle", [
    ({"gAMA": [100_000]}, 130), ({"gAMA": [50_000]}, round(np.hypot(10, 250) / np.sqrt(2))),
    ({"gAMA": [100_000], "sRGB": []}, 184), ({"gAMA": [0]}, 184), ({"cHRM": [0] * 8}, 184)])
def test_a_pngs_gamma_says_what_light_is(tmp_path, bands, chunks, middle):
    out = warped(png_with(tmp_path / "in.png", bands, chunks), *HALF_A_PIXEL)
    assert np.all(fetch(out)[:, 1:] == middle)


@pytest.mark.parametrize("suffix", [".png", ".tif"])
def test_a_pngs_gamma_and_primaries_keep_its_colours(tmp_path, suffix):
    wide = {"gAMA": [55_556], "cHRM": [31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000]}
    out = warped(png_with(tmp_path / "in.png", 3, wide), "--points", STILL, suffix=suffix)
    profile = ImageCms.ImageCmsProfile(io.BytesIO(Image.open(out).info["icc_profile"])).profile
    # Adobe RGB's green, adapted to D50.
    assert profile.green_colorant[0] == pytest.approx((0.2053, 0.6257, 0.0609), abs=1e-3)
    light = Node("gegl:load", path=out).pixels("Y float")
    assert light[0, 1, 0] == pytest.approx((250 / 255) ** 1.8, abs=1e-3)


@pytest.mark.parametrize("name, dtype, low, high, flags, middle", [
    ("in.png", "uint16", 1000, 41000, [], 29858),
    ("in.png", "uint16", 1000, 41000, ["--no-linear-light"], 21000),
    ("in.png", "uint8", 0, 255, ["--no-linear-light", "--linear-light"], 188),
    ("in.fits", "uint16", 1000, 41000, [], 21000),
    ("in.fits", "int16", -30000, 1000, [], -14500),
    ("in.tif", "int32", -3_000_000, 1000, [], -1_499_500),
    ("in.tif", "float32", -8, 70000, ["--no-linear-light"], 34996),
    ("in.fits", "float64", 0.25, 0.5, [], 0.375),
])
def test_midway_between_two_values(tmp_path, name, dtype, low, high, flags, middle):
    out = fetch(warped(store(stripes(low, high, dtype), tmp_path / name), *HALF_A_PIXEL, *flags))
    assert out.dtype == dtype and np.all(out[:, 1:] == middle)


@pytest.mark.parametrize("suffix, dtype, bands", [
    *((".tif", dtype, 1 + i % 4) for i, dtype in enumerate(TYPES[:-1])), (".tif", "uint16", 7),
    *((".fits", dtype, 1) for dtype in TYPES if dtype != "int8"),
    (".fits", "uint16", 3), (".fits", "float32", 4), (".png", "uint8", 1), (".png", "uint16", 2),
    (".png", "uint16", 3), (".ppm", "uint8", 3), (".ppm", "uint16", 3), (".pgm", "uint16", 1)])
def test_depth_channels_and_values_survive(tmp_path, suffix, dtype, bands):
    pixels = any_bits(dtype, bands)
    out = fetch(warped(store(pixels, tmp_path / f"in{suffix}"), "--points", STILL))
    assert (out.dtype, out.shape) == (pixels.dtype, pixels.shape)
    assert out.tobytes() == pixels.tobytes()


@pytest.mark.parametrize("abyss, mode", [("clamp", "edge"), ("loop", "wrap")])
def test_nearest_keeps_every_bit_beyond_the_edges(tmp_path, abyss, mode):
    def expected(pixels):
        return np.pad(pixels, ((7, 0), (0, 61), (0, 0)), mode)[:pixels.shape[0], 61:].tobytes()
    points = "0,0 -60.8,7.3"
    for pixels in any_bits("float32", 2), any_bits("uint32", 3):
        out = warped(store(pixels, tmp_path / "in.tif"), "--points", points, "--sampler", "nearest",
                     "--abyss-policy", abyss)
        assert fetch(out).tobytes() == expected(pixels)
    # This one is too large for both sides of a seam to be read at once.
    pixels = noise(2500, 200, 4, np.float32)
    node = warp(Buffer(pixels, "R'G'B'A float"), points=points, sampler="nearest",
                abyss_policy=abyss)
    assert node.pixels("R'G'B'A float").tobytes() == expected(pixels)


def test_every_channel_of_many_is_warped_alike(tmp_path):
    cube = noise(90, 70, 1, np.float32) * np.float32(2.0 ** np.arange(5))
    out = fetch(warped(store(cube, tmp_path / "in.fits"), "--points", BEND))
    assert np.array_equal(out, out[..., :1] * np.float32(2.0 ** np.arange(5))) and out.any()


@pytest.mark.parametrize("suffix, flags, bands", [
    (".png", ["--points", "0,0 5,0"], 4),
    (".tif", ["--points", "0,0 0.25,0"], 4),
    (".png", ["--points", "0,0 5,0", "--extent", "fit"], 3),
    (".png", ["--points", "0,0 5,0", "--abyss-policy", "black"], 3),
    (".png", ["--points", "50,50 0,0  150,100 200,100"], 3),
    (".jpg", ["--points", "0,0 5,0"], 3),
    (".ppm", ["--points", "0,0 5,0"], 3),
    (".fits", ["--points", "0,0 5,0"], 3),
])
def test_alpha_comes_only_where_it_is_needed_and_can_be_held(picture, suffix, flags, bands):
    assert fetch(warped(picture, *flags, suffix=suffix)).shape[2] == bands


def test_what_is_uncovered_is_transparent_or_black(picture):
    for suffix in ".png", ".ppm", ".fits":
        out = fetch(warped(picture, "--points", "0,0 5,0", suffix=suffix))
        assert not out[:, :5].any()
        assert np.array_equal(out[:, 5:], load(picture)[:, :-5, :out.shape[2]])


@pytest.mark.parametrize("data, expected", [
    (b"P5 2 1 4095\n\x0f\xff\x08\x00", [65535, 32776]), (b"P5 2 1 100\n\x64\x14", [255, 51]),
    (b"P2\r\n# A remark\r\n2 1\r\n255\r\n7 9", [7, 9])])
def test_white_stays_white_whatever_value_a_pgm_gives_it(tmp_path, data, expected):
    (tmp_path / "in.pgm").write_bytes(data)
    assert fetch(warped(tmp_path / "in.pgm", "--points", STILL)).ravel().tolist() == expected


@pytest.mark.parametrize("data", [b"P2 3 2 255\n1 2 3", b"P3 1 1 255\n1 2", b"P5 -3 2 255\nabcdef",
                                  b"P5 0 0 255\n", b"P2\r# A remark\r1 1\r255\r7"])
def test_a_damaged_pgm_is_named(tmp_path, data):
    (tmp_path / "in.pgm").write_bytes(data)
    done = run("warp", tmp_path / "in.pgm", "-o", tmp_path / "out.png", "--points", STILL)
    assert done.returncode == 1 and "in.pgm is truncated" in done.stderr
    assert len(done.stderr.splitlines()) == 1


def test_inks_stay_inks(tmp_path):
    inks = noise(50, 40)
    Image.frombytes("CMYK", (50, 40), inks.tobytes()).save(tmp_path / "in.tif")
    out = Image.open(warped(tmp_path / "in.tif", "--points", "0,0 5,0", "--abyss-policy", "white"))
    assert out.mode == "CMYK"
    assert np.array_equal(out, np.pad(inks[:, :-5], ((0, 0), (5, 0), (0, 0))))


@pytest.mark.parametrize("orientation", range(1, 9))
def test_points_are_in_the_upright_picture_and_exif_is_kept(tmp_path, orientation):
    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = orientation, "A maker"
    source = tmp_path / "in.jpg"
    Image.fromarray(waves(96, 64)[..., :3]).save(source, exif=exif)
    upright = np.asarray(ImageOps.exif_transpose(Image.open(source)), int)
    out = Image.open(warped(source, "--points", "0,0 16,0"))
    assert out.getexif().get(0x0112, 1) == 1 and out.getexif()[0x010F] == "A maker"
    assert np.abs(np.asarray(out)[:, 16:] - upright[:, :-16]).mean() < 3


@pytest.mark.parametrize("orientation", range(2, 9))
def test_upright_is_as_gimp_shows_it(gimp, tmp_path, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    source = tmp_path / "in.jpg"
    Image.fromarray(waves(96, 64)[..., :3]).save(source, exif=exif)
    image, _ = gimp.open_image(source)
    gimp.evaluate(f"Image({image}).policy_rotate(False)")
    assert difference(load(warped(source, "--points", STILL, suffix=".png")),
                      as_array(gimp.projection(image))) <= 2  # Two decoders of JPEG.


def test_metadata_that_is_lost_is_named(tmp_path):
    def lost(source, suffix):
        done = run("warp", source, "-o", tmp_path / f"out{suffix}", "--points", STILL)
        assert done.returncode == 0
        return done.stderr.rpartition(": ")[2].strip()
    picture, exif = Image.fromarray(noise(16, 16, 3)), Image.Exif()
    exif[0x010F] = "A maker"
    picture.save(tmp_path / "in.jpg", exif=exif, icc_profile=profile_with_gamma(2))
    assert [lost(tmp_path / "in.jpg", suffix) for suffix in (".jpg", ".webp", ".tif", ".ppm")] == [
        "", "", "EXIF.", "EXIF, ICC."]
    fits = store_fits(noise(16, 16, 1), tmp_path / "in.fits")
    assert (lost(fits, ".fits"), lost(fits, ".tif")) == ("", "FITS.")
    tags = TiffImagePlugin.ImageFileDirectory_v2()
    tags[33922], tags[34665] = (0.0, 0.0, 0.0, 5.0, 5.0, 0.0), {0x9000: b"0230"}
    picture.save(tmp_path / "map.tif", tiffinfo=tags)
    assert lost(tmp_path / "map.tif", ".tif") == "EXIF, GeoTIFF."


def test_an_image_in_a_fits_extension_keeps_the_primary_header(tmp_path):
    pixels = noise(50, 40, 1, np.uint16)
    unit = store_fits(pixels, tmp_path / "in.fits", ["FILTER  = 'red     '"]).read_bytes()
    cards = [unit[i:i + 80].decode() for i in range(0, 2880, 80)]
    extension = ["XTENSION= 'IMAGE   '", *cards[1:5], f"PCOUNT  = {0:20}", f"GCOUNT  = {1:20}",
                 *cards[5:-2]]
    primary = [*cards[:2], f"NAXIS   = {0:20}", f"EXTEND  = {'T':>20}", "OBJECT  = 'M 27    '",
               "FILTER  = 'none    '", "END"]
    primary, extension = ("".join(card.ljust(80) for card in header).ljust(2880).encode()
                          for header in (primary, extension))
    (tmp_path / "in.fits").write_bytes(primary + 2 * (extension + unit[2880:]))
    done = run("warp", tmp_path / "in.fits", "-o", tmp_path / "out.fits", "--points", STILL)
    assert done.returncode == 0 and "has 2 pages" in done.stderr
    out, kept = fetch_fits(tmp_path / "out.fits")
    assert np.array_equal(out, pixels)
    assert [card for card in kept if "'" in card and "COMMENT" not in card] == [
        "OBJECT  = 'M 27    '", "FILTER  = 'red     '"]


def test_a_fits_header_is_kept_with_each_keyword_once(tmp_path):
    cards = ["OBJECT  = 'M 27    '           / the Dumbbell", "EXPTIME =                120.5",
             "CRPIX1  =                 25.0", "HISTORY dark subtracted", "HISTORY flat divided"]
    folder = tmp_path / "night (2) [red]"
    folder.mkdir()
    source = store_fits(noise(50, 40, 1, np.uint16), folder / "in.fits",
                        [*cards, "DATASUM = '1234'"])
    done = run("warp", source, "-o", folder / "out.fits", "--points", BEND)
    assert done.returncode == 0 and "world coordinates" in done.stderr
    kept = fetch_fits(folder / "out.fits")[1]
    assert [card for card in kept if card in cards] == cards
    keywords = [card[:8] for card in kept if card[8:9] == "="]
    assert len(keywords) == len(set(keywords)) and "DATASUM " not in keywords


def test_a_format_with_less_depth_gives_a_notice_or_is_refused(tmp_path):
    source = store(np.full((16, 16, 3), 0x8080, np.uint16), tmp_path / "in.png")
    done = run("warp", source, "-o", tmp_path / "out.jpg", "--points", STILL)
    assert "8 bits" in done.stderr and np.all(fetch(tmp_path / "out.jpg") == 0x80)
    source = store(noise(16, 16, 1, np.float32), tmp_path / "in.tif")
    for name in "out.png", "out.pgm":
        done = run("warp", source, "-o", tmp_path / name, "--points", STILL)
        assert done.returncode == 1 and "cannot hold floating-point" in done.stderr


def test_the_writer_takes_options(tmp_path):
    source = save(noise(64, 64, 3), tmp_path / "in.png")
    for name in "usual.jpg", "poor.jpg[Q=10]":
        output("warp", source, "-o", tmp_path / name, "--points", STILL)
    assert (tmp_path / "poor.jpg").stat().st_size < (tmp_path / "usual.jpg").stat().st_size / 2


def test_coordinates_are_floats(picture):
    out = fetch(warped(picture, "--points", "0,0 2.25,-3", "--render=coordinates", suffix=".tif"))
    y, x = np.mgrid[:150, :200] + 0.5
    np.testing.assert_allclose(out[..., :2], np.dstack([x - 2.25, y + 3]), atol=1e-4)
