"""Each example's comparisonSignals.txt, where the Standard Library's tools look for it."""

from itertools import pairwise

import pytest

from ptdiff.crosscheck.models import library_path

REFERENCE = library_path() / "Resources" / "Reference" / "PTDiff" / "Examples"
EXAMPLES = sorted({path.stem for path in (library_path() / "Examples").glob("*.mo")} - {"package"})


def signals(example):
    return (REFERENCE / example / "comparisonSignals.txt").read_text(encoding="utf-8").split()


def test_each_example_has_its_signals_with_time_first():
    assert sorted(path.name for path in REFERENCE.iterdir()) == EXAMPLES
    assert all(signals(name)[0] == "time" and signals(name)[1:] for name in EXAMPLES)


@pytest.mark.openmodelica
@pytest.mark.parametrize("example", EXAMPLES)
def test_each_signal_is_a_public_variable_of_its_example(omc, example):
    flat = omc.run(f"instantiateModel(PTDiff.Examples.{example});")
    declared = [line.split("(")[0].split() for line in flat.splitlines()]
    public = {
        word.rstrip(";")
        for words in declared
        if "protected" not in words[:1]
        for kind, word in pairwise(words[:3])
        if kind in ("Real", "Boolean", "Integer")
    }
    assert set(signals(example)[1:]) <= public
