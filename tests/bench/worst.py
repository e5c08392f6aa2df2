"""The worst cases of fitting and of rendering, each run once, against the bounds of limits.md."""
import worst_fits
import worst_renders
from cases import core


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def outcome(result):
    return "refused" if result["said"].startswith("Refused") else ""


def bench_worst():
    print("\n## The worst fits\n\n| Pairs | Options | Seconds | MB | |\n|---|---|---|---|---|")
    for label, pairs, options in worst_fits.cases():
        result = core(pairs(), *options.split(), size=(0, 0), measure="once")
        missed = result["fit"] > 15 or result["kilobytes"] > 1.5e6
        row(label, f"`{options}`", f"{result['fit']:.2g}", f"{result['kilobytes'] / 1e3:.0f}",
            "**missed**" if missed else outcome(result))
    print("\n## The worst renders\n\n| Warp | Seconds a megapixel | |\n|---|---|---|")
    for label, pairs, size, options in worst_renders.cases():
        result = core(pairs, *options, size=size, measure="once")
        seconds = result.get("render", 0) / (size[0] * size[1] / 1e6)
        row(label, f"{seconds:.2g}", "**missed**" if seconds > 10 else outcome(result))
