"""The jobs beside the plain warp, and how they grow with the pairs."""
import itertools
import subprocess

import numpy as np

import project
from cases import HEIGHT, SIZE, THREADS, WIDTH, best_time, core, heading, jittered, points_file, \
    report, scratch
from graphs import Buffer, Node, set_threads, warp
from pixels import noise


def in_turn(*jobs, rounds=4):
    """Each one's best time. They take turns, since the machine's speed drifts."""
    return np.min([[best_time(job, 1) for job in jobs] for _ in range(rounds)], axis=0)


def whole(image, pairs, **options):
    points = project.points_text(*pairs)
    return lambda: warp(image, points=points, **options).process()


def in_chunks(image, pairs, width, height, after_another=False):
    points = project.points_text(*pairs)

    def draw():
        # At full opacity it computes nothing, but the warp cannot know that.
        node = warp(Node("gegl:opacity", image) if after_another else image, points=points)
        for y in range(0, HEIGHT, height):
            for x in range(0, WIDTH, width):
                node.process((x, y, width, height))
    return draw


def bench_corners():
    heading("Beside the plain warp, through the operation")
    set_threads(THREADS)
    image, few, many = Buffer(noise(*SIZE)), jittered(100), jittered(1000)
    for name, pairs, job in [
            ("`direction=forward`, 1000 pairs", many, whole(image, many, direction="forward")),
            ("`mls-rigid`, 1000 pairs", many, whole(image, many, model="mls-rigid")),
            ("`amount=4`, 100 pairs", few, whole(image, few, amount=4.0)),
            ("Everything shrunk 2.5 times", few, whole(image, (few[0], few[1] / 2.5))),
            ("In chunks of 4000 × 20", few, in_chunks(image, few, WIDTH, 20)),
            ("In chunks of 200 × 100", few, in_chunks(image, few, 200, 100)),
            ("The same after another filter", few, in_chunks(image, few, 200, 100, True))]:
        seconds, plain = in_turn(job, whole(image, pairs), rounds=12)
        report(name, seconds, ("plain", plain))
    turns = np.linspace(0, 2 * np.pi, 64, endpoint=False)
    oval = " ".join(f"{2000 + 1500 * np.cos(t):.1f},{1500 + 1100 * np.sin(t):.1f}" for t in turns)
    inner = np.linalg.norm((few[0] - (2000, 1500)) / (1500, 1100), axis=1) < 0.7
    for name, pairs, options in [
            ("In a `region`, with the pairs well inside", [side[inner] for side in few], {}),
            ("With pairs up to its outline", few, {}),
            ("The same with `direction=forward`", few, {"direction": "forward"})]:
        seconds, plain = in_turn(whole(image, pairs, region=oval, **options), whole(image, pairs),
                                 rounds=2)
        report(name, seconds, ("plain", plain))


def overtaking(count):
    """One pair in the middle moves past its neighbour, which folds a single warp."""
    sources, targets = jittered(count)
    one = np.argmin(np.linalg.norm(sources - np.divide(SIZE, 2), axis=1))
    targets[one] += np.array([1.3, 0.5]) * np.sqrt(WIDTH * HEIGHT / count)
    return sources, targets


def bench_growth():
    heading("Rendering many pairs, through the operation")
    set_threads(THREADS)
    image = Buffer(noise(*SIZE))
    changes = itertools.count(1)

    def fitted(pairs, **options):
        node = warp(image, points=project.points_text(*pairs), **options)
        node.process((0, 0, 1, 1))

        def render():
            # The renderer starts afresh, and the fit is kept.
            node.set(tolerance=0.01 + 1e-9 * next(changes))
            node.process()
        return render
    for options in [*({"kernel": kernel} for kernel in ("thin-plate", "linear", "power", "gaussian",
                                                        "wendland-c2")),
                    *({"model": model} for model in ("mls-rigid", "mls-affine", "shepard",
                                                     "triangles", "b-spline"))]:
        for direction in "backward", "forward":
            few, some, many = in_turn(*(fitted(jittered(count), direction=direction, **options)
                                        for count in (100, 1000, 10_000)))
            name = f"`{next(iter(options.values()))}`, {direction}"
            report(f"{name}, 1000 pairs", some, ("100 pairs", few))
            report(f"{name}, 10,000 pairs", many, ("1000 pairs", some))
    for direction in "backward", "forward":
        few, some = in_turn(*(fitted(overtaking(count), prevent_folds=True, direction=direction)
                              for count in (100, 1000)))
        report(f"Unfolded in steps, {direction}, 1000 pairs", some, ("100 pairs", few))


def bench_waits():
    heading("Slow fits, and mapping")
    sources, targets = jittered(1000)
    for name, one, other in [("its neighbour", 518, 519), ("a distant one", 518, 200),
                             ("another distant one", 300, 700)]:
        swapped = targets.copy()
        swapped[[one, other]] = targets[[other, one]]
        report(f"`prevent-folds`, 1000 pairs, one swapped with {name}",
               core((sources, swapped), "prevent-folds=1", size=(0, 0), measure="once")["fit"])
    report("`spline-perspective` with `tune=smoothing`, 600 pairs",
           core(jittered(600), "model=spline-perspective", "tune=smoothing", size=(0, 0),
                measure="once")["fit"])
    np.savetxt(scratch("positions.txt"), np.random.default_rng(1).random((200_000, 2)) * SIZE)

    def mapping(to, pairs):
        with open(scratch("positions.txt")) as positions:
            subprocess.run([project.COMMAND, "map", "--to", to, "--points-file", pairs],
                           stdin=positions, capture_output=True, check=True)
    for count in 100, 1000:
        pairs = points_file(jittered(count))
        forth, back = in_turn(lambda: mapping("target", pairs), lambda: mapping("source", pairs))
        report(f"`map --to target`, 200,000 positions, {count} pairs", forth,
               ("`--to source`", back))
