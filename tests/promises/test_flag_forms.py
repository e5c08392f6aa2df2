"""Each way of writing a flag means what it did in 0.1.0."""
import pytest

from command import output, run

PAIR = "0,0 2,4"


@pytest.mark.parametrize("words, moved", [
    (["--amount", "-1"], "-2 -4"),
    (["--amount=-.5"], "-1 -2"),
    (["--amount", "3", "--amount=2"], "4 8"),
    (["--points", "-1,0 0,0"], "1 0"),
    (["--points="], "0 0"),
    (["--points", ""], "0 0"),
    (["--records=", "--amount", "2"], "4 8"),
    (["--records", "--help"], "2 4"),
    (["--records", "--"], "2 4"),
    (["--to=source"], "-2 -4"),
])
def test_values(words, moved):
    assert output("map", "--to", "target", "--points", PAIR, *words, stdin="0 0") == moved + "\n"


def test_the_last_of_a_switch_wins():
    assert output("check", "--points", PAIR, "--no-json", "--json").startswith("{")
    assert not output("check", "--points", PAIR, "--json", "--json", "--no-json").startswith("{")


@pytest.mark.parametrize("words, reason", [
    (["--json=true"], "has no option --json=true."),
    (["--no-prevent-folds="], "has no option --no-prevent-folds=."),
    (["--no-amount"], "has no option --no-amount."),
    (["--amo=1"], "has no option --amo=1."),
    (["--sampler", "cubic"], "has no option --sampler."),
    (["--"], "has no option --."),
    (["--json", "true"], "“true” is not an option."),
    (["-j"], "“-j” is not an option."),
    (["--amount=", "1"], "--amount must be followed by NUMBER."),
    (["--amount", "x", "--amount", "1"], "--amount must be followed by NUMBER."),
    (["--records"], "--records must be followed by TEXT."),
    (["--colour", "--amount"], "has no option --colour."),
    (["--amount=x", "--colour"], "--amount must be followed by NUMBER."),
    (["--help", "--colour"], "has no option --colour."),
])
def test_the_first_fault_is_named(words, reason):
    done = run("check", "--points", PAIR, *words)
    assert (done.returncode, done.stdout) == (2, "") and reason in done.stderr


def test_a_value_that_looks_like_a_flag_arrives_unchanged():
    assert "rubbersheet: --a=b: there is no" in run("check", "--points-file", "--a=b").stderr


def test_help_needs_no_other_flag():
    assert output("map", "-h") == output("map", "--size=2x2", "--help")
