"""Other programs' control-point warps. Those that take an image return the warped one."""
import subprocess

import cv2
import numpy as np
from osgeo import gdal
from scipy.interpolate import RBFInterpolator

from cases import HEIGHT, THREADS, WIDTH, best_time, jittered, scratch
from pixels import noise

gdal.UseExceptions()
cv2.setNumThreads(THREADS)


def remap(image, field, out=None, interpolation=cv2.INTER_CUBIC):
    """`field` is in OpenCV's convention, in which the top-left pixel's centre is (0, 0)."""
    return cv2.remap(image, field, None, interpolation, dst=out)


def grid_field(sources, targets, size=(WIDTH, HEIGHT)):
    """SciPy's thin-plate spline on a 16 pixel grid, enlarged bilinearly."""
    columns, rows = (-(-side // 16) + 2 for side in size)
    y, x = (np.mgrid[:rows, :columns] - 0.5) * 16
    nodes = RBFInterpolator(targets, sources)(np.column_stack([x.flat, y.flat])) - 0.5
    field = cv2.resize(np.float32(nodes).reshape(rows, columns, 2), None, fx=16, fy=16)
    return np.ascontiguousarray(field[16:16 + size[1], 16:16 + size[0]])


def scipy_grid(sources, targets, image, smooth=True):
    return remap(image, grid_field(sources, targets), None,
                 cv2.INTER_CUBIC if smooth else cv2.INTER_LINEAR)


def opencv(sources, targets, image, smooth=True):
    spline = cv2.createThinPlateSplineShapeTransformer()
    spline.estimateTransformation(np.float32(targets - 0.5)[None], np.float32(sources - 0.5)[None],
                                  [cv2.DMatch(i, i, 0) for i in range(len(sources))])
    return spline.warpImage(image, flags=cv2.INTER_CUBIC if smooth else cv2.INTER_LINEAR)


def gdal_tps(sources, targets, image, smooth=True):
    dataset = gdal.GetDriverByName("MEM").Create("", WIDTH, HEIGHT, 4, gdal.GDT_Float32)
    dataset.WriteArray(np.moveaxis(image, 2, 0))
    dataset.SetGCPs([gdal.GCP(t[0], -t[1], 0, *s) for s, t in zip(sources, targets)], "")
    warped = gdal.Warp("", dataset, format="MEM", tps=True, outputBounds=(0, -HEIGHT, WIDTH, 0),
                       width=WIDTH, height=HEIGHT, resampleAlg="cubic" if smooth else "bilinear",
                       warpOptions=[f"NUM_THREADS={THREADS}", "XSCALE=1", "YSCALE=1"])
    return np.moveaxis(warped.ReadAsArray(), 0, 2)


def imagemagick(sources, targets):
    points = " ".join("%f,%f %f,%f" % (*s, *t) for s, t in zip(sources, targets))
    subprocess.run(["magick", "-size", f"{WIDTH}x{HEIGHT}", "xc:#336699fe", "-distort", "Shepards",
                    points, "null:"], check=True)


def gmic(sources, targets):
    points = ",".join("%f,%f,%f,%f" % (*s, *t) for s, t in zip(sources - 0.5, targets - 0.5))
    subprocess.run(["gmic", "-v", "-", f"{WIDTH},{HEIGHT},1,4,100", "warp_rbf", points, "rm"],
                   check=True, cwd=scratch(""))


def remap_time(size):
    image, field = noise(*size, 4, np.float32), grid_field(*jittered(100, size), size)
    out = image.copy()
    return "cv2.remap", best_time(lambda: remap(image, field, out), 15)
