"""A program written against a release keeps working. interface.json lists what has been released:
add to it, and never change or remove an entry."""
import json

import pytest

import interface
import project

RELEASED = json.loads((project.TOP / "tests" / "fixtures" / "interface.json").read_text())
OPERATIONS = {"rubbersheet:warp": RELEASED["properties"],
              "rubbersheet:align": RELEASED["align-properties"]}


@pytest.mark.parametrize("operation, name", [
    (operation, name) for operation, names in OPERATIONS.items() for name in names])
def test_a_property_keeps_its_type_default_values_and_range(operation, name):
    then, now = OPERATIONS[operation][name], interface.properties(operation)[name]
    assert (now["type"], now["default"]) == (then["type"], then["default"])
    assert now.get("values", {}).items() >= then.get("values", {}).items()
    if "range" in then:
        assert now["range"][0] <= then["range"][0] and now["range"][1] >= then["range"][1]


def test_flags_keep_their_values():
    now = interface.flags()
    for command, flags in RELEASED["flags"].items():
        for flag, values in flags.items():
            assert set(now[command][flag].split("|")) >= set(values.split("|"))


def test_json_keys_and_library_functions_stay():
    assert set(interface.json_keys()) >= set(RELEASED["json"])
    for command, keys in interface.matching_json_keys().items():
        assert set(keys) >= set(RELEASED[f"{command}-json"])
    assert set(interface.symbols()) >= set(RELEASED["symbols"])


def test_procedure_arguments_keep_their_order(gimp):
    now = gimp.arguments()
    assert now[:len(RELEASED["procedure"])] == RELEASED["procedure"]
    assert {name for name, _ in now} >= set(interface.properties())
    assert gimp.pairings()[:len(RELEASED["pairing"])] == RELEASED["pairing"]


@pytest.mark.parametrize("name", ["align", "morph"])
def test_the_other_procedures_keep_their_arguments_and_results(gimp, name):
    for ask, key in (gimp.arguments, f"{name}-procedure"), (gimp.return_values, f"{name}-results"):
        assert ask(f"plug-in-rubbersheet-{name}")[:len(RELEASED[key])] == RELEASED[key]
