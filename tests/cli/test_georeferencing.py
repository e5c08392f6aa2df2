"""Targets in map units, and the world file, which GDAL reads back."""
import numpy as np
import pytest
from osgeo import gdal, osr
from PIL import Image

import project
from command import output, run

FILES = project.TOP / "tests" / "fixtures" / "points"
gdal.UseExceptions()


def pairs_in(name):
    text = output("convert", "--format", "imagemagick", "--points-file", FILES / name)
    return np.loadtxt(text.replace(",", " ").splitlines())


@pytest.mark.parametrize("name, first", [
    ("gdal.txt", [20, 20]), ("arcgis.txt", [20, 20]), ("pixelmap.csv", [20, 20]),
    ("envi-map.pts", [20, 20]), ("qgis-degrees.points", [50, 25]), ("qgis-two.points", [50, 25]),
    ("qgis-antimeridian.points", [20, 25]), ("allmaps.json", [50, 25]),
])
def test_a_map_that_is_already_upright_stays_as_it_is(name, first):
    pairs = pairs_in(name)
    assert list(pairs[0, :2]) == first
    np.testing.assert_allclose(pairs[:, 2:], pairs[:, :2], atol=1e-6)


def test_map_warpers_degrees_are_shortened():
    west_north, _, east_south, _ = pairs_in("mapwarper.csv")[:, 2:]
    width, height = east_south - west_north
    assert height > 0 and width / height == pytest.approx(2.5 * np.cos(np.radians(50.05)))


def dotted(path, scale):
    pixels = np.zeros((150 * scale, 200 * scale), np.uint8)
    pixels[76 * scale:84 * scale, 96 * scale:104 * scale] = 255
    Image.fromarray(pixels).save(path)
    return path


def place_of_dot(path):
    dataset = gdal.Open(str(path))
    band = dataset.GetRasterBand(1).ReadRaster(buf_type=gdal.GDT_Byte)
    ink = np.frombuffer(band, np.uint8).reshape(dataset.RasterYSize, -1).astype(float)
    y, x = (np.average(axis, weights=ink) + 0.5 for axis in np.indices(ink.shape))
    return gdal.ApplyGeoTransform(dataset.GetGeoTransform(), x, y), dataset.GetSpatialRef()


@pytest.mark.parametrize("name, scale, arguments", [
    ("out.png", 1, []), ("out.tif", 1, ["--extent", "fit"]), ("out.pgm", 1, []),
    ("out.webp[lossless]", 1, ["--extent", "fit"]),
    ("out.png", 2, ["--points-size", "200x150", "--extent", "custom", "--x", 30, "--y", -10]),
])
@pytest.mark.parametrize("header, origin, step", [
    ("x,y,easting,northing", (500000, 4200000), (2.5, 2.5)), ("x,y,lon,lat", (10, 60), (2e-4, 1e-4))
])
def test_the_result_opens_in_place(tmp_path, name, scale, arguments, header, origin, step):
    def ground(p):
        """The scan lies 20 degrees from north."""
        c, s = np.cos(np.radians(20)), np.sin(np.radians(20))
        return np.add(origin, np.multiply(step, np.array([[c, s], [s, -c]]) @ p))
    rows = [[*p, *ground(p)] for p in ([20, 20], [180, 30], [170, 130], [30, 120])]
    np.savetxt(tmp_path / "p.csv", rows, delimiter=",", header=header, comments="")
    output("warp", dotted(tmp_path / "in.png", scale), "-o", tmp_path / name, "--no-linear-light",
           "--points-file", tmp_path / "p.csv", "--abyss-policy", "black", *arguments)
    place, system = place_of_dot(tmp_path / name.partition("[")[0])
    np.testing.assert_allclose((place - ground([100, 80])) / step, 0, atol=0.05)
    if "lon" in header:
        assert system.IsSameGeogCS(osr.SpatialReference(osr.SRS_WKT_WGS84_LAT_LONG))
    else:
        assert system is None


def test_a_qgis_files_coordinate_system_goes_with_the_result(tmp_path):
    utm = osr.SpatialReference()
    utm.ImportFromEPSG(32633)
    rows = (FILES / "qgis.points").read_text().partition("\n")[2]
    (tmp_path / "p.points").write_text(f"#CRS: {utm.ExportToWkt(['FORMAT=WKT2'])}\n{rows}")
    output("warp", dotted(tmp_path / "in.png", 1), "-o", tmp_path / "out.png",
           "--points-file", tmp_path / "p.points")
    place, system = place_of_dot(tmp_path / "out.png")
    assert place == pytest.approx((500200, 6999840), abs=0.1)
    assert system.GetAuthorityCode(None) == "32633"


def test_no_world_file_lies_or_replaces_the_inputs(tmp_path):
    picture, points = dotted(tmp_path / "in.tif", 1), ["--points-file", FILES / "gdal.txt"]
    output("warp", picture, "-o", tmp_path / "half.png", "--amount", 0.5, *points)
    done = run("warp", picture, "-o", tmp_path / "in.tiff", *points)
    assert done.returncode == 1 and "world file of the input" in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["half.png", "in.tif"]


def test_what_an_earlier_result_left_does_not_mislead(tmp_path):
    warp = ["warp", dotted(tmp_path / "in.png", 1), "-o", tmp_path / "out.png"]
    output(*warp, "--points-file", FILES / "mapwarper.csv")
    assert place_of_dot(tmp_path / "out.png")[1].IsGeographic()
    output(*warp, "--points-file", FILES / "gdal.txt")
    assert place_of_dot(tmp_path / "out.png")[1] is None
    assert "out.pgw was there before" in run(*warp, "--points", "10,10 12,10").stderr


def test_the_inputs_wld_file_is_spared(tmp_path):
    (tmp_path / "in.wld").write_text("mine")
    done = run("warp", dotted(tmp_path / "in.png", 1), "-o", tmp_path / "in.pgm",
               "--points-file", FILES / "gdal.txt")
    assert done.returncode == 1 and (tmp_path / "in.wld").read_text() == "mine"


def test_map_takes_positions_in_degrees():
    text = output("map", "--to", "source", "--points-file", FILES / "qgis-antimeridian.points",
                  stdin="lat,lon\n0,-175\n")
    assert [float(word) for word in text.split()] == pytest.approx([150, 75])
