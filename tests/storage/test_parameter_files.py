import contextlib
import json
from pathlib import Path

import fmpy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

import ptdiff
from ptdiff import ParameterError, load_parameters, save_parameters
from strategies import designs
from support import STORED


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("parameters")


@given(designs(), st.sampled_from(["p.json", "p.ssv"]))
def test_a_saved_design_loads_as_the_same_design(folder, parameters, name):
    parameters |= {"l": [2.5] * (parameters["order"] + parameters["filter_order"] + 1)}
    save_parameters(parameters, folder / name)
    assert ptdiff.design(**load_parameters(folder / name)) == ptdiff.design(**parameters)


def test_the_ssv_follows_the_standards_schema(folder):
    save_parameters({"L": 2.5, "base": "levant"}, folder / "a.ssv")
    schema = next(Path(fmpy.__file__).parent.rglob("SystemStructureParameterValues.xsd"))
    assert etree.XMLSchema(file=schema).validate(etree.parse(folder / "a.ssv"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_written_by_hand(folder, encoding):
    (folder / "p").write_text('{"L": 3, "base": "Levant"}', encoding)
    assert load_parameters(folder / "p") == {"L": 3, "base": "levant"}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"L": 3,', "not a parameter file in JSON: .* line 1"),
        ("[" * 100_000, "not a parameter file in JSON"),
        ("[1]", "not a parameter file"),
        ('{"L": 1, "L": 2}', "L is given twice"),
        ('{"L": -1}', "L = -1 is not allowed"),
        ('{"Lc": 1}', "Lc = 1 is an unknown parameter"),
        ('{"format": "ptdiff-parameters", "version": 2}', "version 2, and this ptdiff reads up to"),
        ("<a/>", "not an SSP parameter set"),
        (" " * 1_000_001, "larger than the limit"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_refused_by_name(folder, content, words):
    (folder / "bad").write_text(content)
    with pytest.raises(ParameterError, match=f"bad: .*{words}"):
        load_parameters(folder / "bad")


anything = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["L", "k", "l", "order", "base", "version"]), inner)
    ),
    max_leaves=6,
)


@st.composite
def damaged(draw):
    data = bytearray(
        (STORED / draw(st.sampled_from(["parameters_1.json", "parameters.ssv"]))).read_bytes()
    )
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.integers(0, len(data)))
        data[place : place + draw(st.integers(0, 9))] = draw(st.binary(max_size=3))
    return bytes(data)


@given(damaged() | anything.map(lambda value: json.dumps(value).encode()))
def test_any_file_gives_a_design_or_a_refusal(folder, content):
    (folder / "any").write_bytes(content)
    with contextlib.suppress(ParameterError):
        assert ptdiff.design(**load_parameters(folder / "any")).Tc > 0
