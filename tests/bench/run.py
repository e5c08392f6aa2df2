"""Times Rubbersheet beside its peers, and prints the tables of docs/speed.md."""
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy.interpolate import RBFInterpolator

import peers
import project
from cases import (HEIGHT, SIZE, THREADS, WIDTH, best_time, clustered, core, heading, jittered,
                   points_file, report, scratch)
from command import output
from corners import bench_corners, bench_growth, bench_waits  # noqa: F401
from editor import bench_editor, bench_screen  # noqa: F401
from gimp_process import Gimp
from graphs import Buffer, Node, run_gegl, set_threads, warp
from photographs import bench_pictures  # noqa: F401
from pixels import noise, save, waves
from stars import bench_stars  # noqa: F401
from worst import bench_worst  # noqa: F401
from worst_fits import bent

WHOLE = (0, 0, WIDTH, HEIGHT)


def bench_core():
    remap = peers.remap_time(SIZE)
    image = noise(*SIZE, 4, np.float32)
    out = image.copy()
    copy = "a copy of the image", best_time(lambda: np.copyto(out, image), 15)
    for target in "best", "avx2":
        measure = "error" if target == "best" else "time"
        results = {n: core(jittered(n), target=target, measure=measure) for n in (100, 1000, 5000)}
        heading(f"The core, with {results[100]['target']}")
        for n in 100, 1000:
            report(f"Fit and render, {n} pairs", results[n]["total"], remap, results[n]["error"])
            report("The same", results[n]["total"], copy)
        report("Render, 5000 pairs", results[5000]["render"], remap, results[5000]["error"])
        sources, targets = jittered(5000)
        scipy = "SciPy", best_time(lambda: RBFInterpolator(targets, sources), 2)
        report("Dense fit, 5000 pairs", results[5000]["fit"], scipy)
        report("Wendland fit, 5000 pairs", core(jittered(5000), "kernel=wendland-c2", target=target,
                                                measure="fit")["fit"], scipy)
        one = core(jittered(100), threads=1, target=target, measure="time")["total"]
        report("Two threads, 100 pairs", results[100]["total"], ("one thread", one))


def bench_kinds():
    heading("Other kernels and models, fit and render, 100 pairs")
    plain = "thin-plate", core(jittered(100), measure="time")["total"]
    usage = output("check", "--help")
    for option in "kernel", "model":
        for value in usage.split(f"--{option} ")[1].split()[0].split("|")[1:]:
            sources, targets = jittered(100)
            if value.startswith("surface"):  # Parallax has one direction, or there is no surface.
                targets[:, 1] = sources[:, 1]
            result = core((sources, targets), f"{option}={value}")
            report(f"`{value}`", result["total"], plain, result["error"])
    result = core(jittered(100), "amount=4")
    report("`amount=4`, where much is antialiased", result["total"], plain, result["error"])
    for setting in "kernel=thin-plate", "kernel=linear", "kernel=r-log-r":
        result = core(clustered(), setting)
        report(f"`{setting[7:]}`, 200 clustered pairs", result["total"], plain, result["error"])


def bench_models():
    for count in 100, 1000:
        heading(f"Triangles, Shepard, polynomial and B-spline, fit and render, {count} pairs")
        plain = "thin-plate", core(jittered(count), measure="time")["total"]
        for model in "triangles", "shepard", "polynomial", "b-spline":
            result = core(jittered(count), f"model={model}", measure="time")
            report(f"`{model}`", result["total"], plain)
    heading("Fits of many pairs on a smooth bend")
    for count, options in [(300, "model=auto"), (5000, "model=auto"), (200_000, "model=auto"),
                           (200_000, "model=triangles"), (200_000, "model=b-spline"),
                           (200_000, "model=b-spline tune=smoothing")]:
        seconds = core(bent(count), *options.split(), size=(0, 0), measure="once")["fit"]
        report(f"`{options}`, {count} pairs", seconds)


def bench_operation():
    heading("The operation")
    set_threads(THREADS)
    for encoding, dtype, counts in [("R'G'B'A u8", np.uint8, [100, 1000]),
                                    ("RGBA float", np.float32, [100])]:
        image = Buffer(noise(WIDTH, HEIGHT, 4, dtype), encoding)
        rotate = "gegl:rotate", best_time(lambda: Node(
            "gegl:rotate", image, degrees=3.0, sampler="cubic", origin_x=WIDTH / 2,
            origin_y=HEIGHT / 2).pixels(encoding, WHOLE), 3)
        for count in counts:
            points = project.points_text(*jittered(count))
            whole = best_time(lambda: warp(image, points=points).pixels(encoding), 3)
            report(f"{encoding}, {count} pairs", whole, rotate)
    image, seconds = Buffer(noise(*SIZE)), {}
    for threads in [1, THREADS] * 10:  # In turn, since the machine's speed drifts.
        set_threads(threads)
        seconds[threads] = min(seconds.get(threads, np.inf),
                               best_time(lambda: warp(image, points=points).process(), 3))
    report("Two threads, 8-bit, without the final copy", seconds[THREADS],
           ("GEGL set to one", seconds[1]))


def bench_command():
    heading("The command, JPEG to JPEG")
    source = save(waves(*SIZE)[..., :3] // 8 * 7 + noise(*SIZE, 3) // 16, scratch("in.jpg"))
    out, turn = scratch("out.jpg"), np.radians(3)
    theirs = ["vips", "similarity", source, out, "--angle", "3", "--interpolate", "bicubic"]
    ours = [project.COMMAND, "warp", source, "-o", out]
    jobs = {"`vips similarity`, bicubic": theirs,
            "`rubbersheet warp`, the same turn of 3°": [
                *ours, "--extent=fit", "--points",
                f"0,0 0,0  1000,0 {1000 * np.cos(turn)},{1000 * np.sin(turn)}"],
            "`rubbersheet warp`, 100 pairs": [*ours, "--points-file", points_file(jittered(100))],
            "`vips copy`": ["vips", "copy", source, out]}
    seconds = dict.fromkeys(jobs, np.inf)
    for name in [*jobs] * 5:  # In turn, since the machine's speed drifts.
        seconds[name] = min(seconds[name], best_time(lambda: subprocess.run(
            jobs[name], check=True, env={**os.environ, "VIPS_CONCURRENCY": str(THREADS)}), 1))
    peer, *others = seconds.items()
    for name, time in others:
        report(name, time, peer)


def bench_hosts():
    heading("In the hosts, 8-bit, 100 pairs")
    source = scratch("in.ppm")
    source.write_bytes(b"P6\n%d %d\n255\n" % SIZE + noise(*SIZE, 3).tobytes())
    points = points_file(jittered(100))

    def command(*chain):
        return best_time(lambda: run_gegl(source, "-o", scratch("out.tif"), "--", *chain), 2)
    report("The `gegl` command, PPM to TIFF", command("rubbersheet:warp", f"points-file={points}"),
           ("with gegl:rotate", command("gegl:rotate", "degrees=3", "sampler=cubic")))
    report("The same without any operation", command("gegl:nop"))
    with Gimp() as gimp:
        def steps(change):
            image, layer = gimp.open_image(source)
            return best_time(lambda: change(image, layer), 1), \
                best_time(lambda: gimp.draw(image), 1)
        ours, theirs, refused = np.min([
            [steps(lambda *ids: gimp.warp(*ids, points_file=str(points))),
             steps(lambda _, layer: gimp.add_filter(layer, "gegl:lens-distortion")),
             steps(lambda *ids: gimp.warp(*ids, points="none"))] for _ in range(3)], axis=0)
        report("GIMP: add the filter and draw the image", sum(ours),
               ("with Lens Distortion", sum(theirs)))
        report("Of that, the procedure", ours[0], ("only starting it", refused[0]))
        report("Of that, drawing", ours[1], ("without a filter", refused[1]))


def peak_memory(*arguments):
    return map(float, subprocess.check_output(
        [sys.executable, "-B", Path(__file__).with_name("memory.py"), *arguments],
        env={**os.environ, "GEGL_CACHE_SIZE": "64", "GEGL_SWAP": str(scratch(""))}).split())


def bench_scale():
    heading("Ten times the size")
    large = 12649, 9487
    report("120 megapixels, 100 pairs",
           core(jittered(100, large), size=large, measure="time")["total"],
           ("12 megapixels", core(jittered(100), measure="time")["total"]))
    many, few = (core(jittered(n), "kernel=wendland-c2") for n in (50000, 5000))
    report("Wendland fit, 50,000 pairs", many["fit"], ("5000 pairs", few["fit"]))
    report("The same with rendering", many["total"], ("5000 pairs", few["total"]), many["error"])
    seconds, growth = peak_memory("rubbersheet:warp", points_file(jittered(100, large)))
    report(f"The operation on 120 megapixels with a 64 MiB cache: peak memory grows by "
           f"{growth:.0f} MiB", seconds)


def bench_linear():
    jobs = {"product": ("Product of two matrices, 1500 × 1500", "Eigen's product"),
            "dense": ("Dense Cholesky, 3000 unknowns", "`LLT`"),
            "sparse": ("Sparse Cholesky, Wendland, 50,000 points", "`SimplicialLLT` with AMD")}
    printed = subprocess.check_output([project.BUILD / "tests" / "linear-bench"])
    results = [json.loads(line) for line in printed.splitlines()]
    heading(f"Linear algebra, on one thread, with {results[0]['target']}")
    for result in results:
        assert result["difference"] < 1e-9, result
        what, eigens = jobs[result["job"]]
        report(what, result["ours"], (eigens, result["eigen"]))


def bench_peers():
    heading("Peers, float RGBA, 100 pairs")
    pairs = jittered(100)
    ours = core(pairs)
    report("Rubbersheet", ours["total"], error=ours["error"])
    against = "Rubbersheet", ours["total"]
    y, x = np.float32(np.mgrid[:HEIGHT, :WIDTH] + 0.5)
    ramp = np.dstack([x, y, x, y])
    seconds = {}
    for name, peer, direction in [
            ("SciPy on a 16 px grid, then cv2.remap", peers.scipy_grid, "backward"),
            ("OpenCV thin-plate", peers.opencv, "backward"),
            ("GDAL thin-plate", peers.gdal_tps, "forward")]:
        exact = warp(Buffer(np.zeros((HEIGHT, WIDTH, 4), np.uint8)), render="coordinates",
                     points=project.points_text(*pairs), direction=direction,
                     tolerance=0.0).pixels("RGBA float")[..., :2]
        inside = np.all((exact > 4) & (exact < (WIDTH - 4, HEIGHT - 4)), axis=2)
        # Bilinear sampling of a ramp gives back the coordinates that the peer used.
        error = np.linalg.norm(peer(*pairs, ramp, False)[..., :2] - exact, axis=2)[inside].max()
        seconds[name] = best_time(lambda: peer(*pairs, ramp), 1)
        report(name, seconds[name], against, error=error)
    for name, peer in ("ImageMagick Shepards", peers.imagemagick), ("G'MIC warp_rbf", peers.gmic):
        report(name, best_time(lambda: peer(*pairs), 1), against)
    forward = core(pairs, "direction=forward")
    report("Rubbersheet, `direction=forward`", forward["total"],
           ("GDAL", seconds["GDAL thin-plate"]), forward["error"])


PARTS = ["core", "kinds", "models", "operation", "corners", "growth", "waits", "editor", "screen",
         "command", "hosts", "scale", "worst", "linear", "stars", "pictures", "peers"]
for part in sys.argv[1:] or PARTS:
    globals()["bench_" + part]()
