"""The jobs that are run on Linux and under Wine, and where their inputs and Linux's results are."""
import json

import project

FOLDER = project.TOP / "build" / "windows"
PAIRS = "Zoë’s пары.txt"
_RELEASED = json.loads((project.TOP / "tests" / "fixtures" / "interface.json").read_text())
MODELS = list(_RELEASED["properties"]["model"]["values"])

WARPS = {
    **{model: {"model": model} for model in MODELS},
    **{sampler: {"sampler": sampler} for sampler in ("linear", "lanczos")},
    "wendland": {"kernel": "wendland-c2"},
    "forward": {"direction": "forward", "abyss-policy": "loop"},
    "unfolded": {"amount": 6, "prevent-folds": "true", "pin": "edges"},
    "shrunk": {"points-file": "", "points": "0,0 0,0 400,0 90,10 0,300 5,70", "model": "affine"},
    "region": {"region": "60,40 340,40 340,260 60,260"},
}


def node(operation, settings, inner=""):
    params = "".join(f"<param name='{name}'>{value}</param>" for name, value in settings.items())
    return f"<node operation='{operation}'><params>{params}</params>{inner}</node>"


def picture(name):
    return node("gegl:png-load", {"path": name})


# Each is a graph, to be run in FOLDER.
GRAPHS = {
    **{name: node("rubbersheet:warp", {"points-file": PAIRS, **settings}) + picture("in.png")
       for name, settings in WARPS.items()},
    **{f"align-{subject}": node("rubbersheet:align", {}, picture(f"{subject}-reference.png"))
       + picture(f"{subject}-moved.png") for subject in ("stars", "scene")},
}


def check_words(model):
    return "check", "--json", "--size", "400x300", "--model", model, "--points-file", PAIRS
