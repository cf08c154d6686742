"""Each FMU against the result that it carries, found and run as an importer would."""

import io
import zipfile
from xml.etree import ElementTree

import fmpy
import numpy as np
import pytest

from ptdiff.crosscheck.outputs import differences
from regressions import DESIGN
from support import long

FOLDER = "extra/org.fmi-standard.fmi-ls-ref"


def largest_difference(fmu, **start):
    with zipfile.ZipFile(fmu) as archive:
        manifest = ElementTree.fromstring(archive.read(f"{FOLDER}/fmi-ls-manifest.xml"))
        sources = [related.get("source") for related in manifest]
        files = {name: archive.read(f"{FOLDER}/{name}") for name in sources}
    (experiment,) = ElementTree.fromstring(files[sources[0]])
    inputs, expected = (
        np.genfromtxt(io.BytesIO(files[part.get("source")]), delimiter=",", names=True)
        for part in experiment
    )
    stop, step = (float(experiment.get(name)) for name in ("stopTime", "stepSize"))
    result = fmpy.simulate_fmu(
        fmu,
        fmi_type="CoSimulation",
        input=inputs,
        stop_time=stop,
        output_interval=step,
        start_values=start,
    )
    assert set(result.dtype.names) == set(expected.dtype.names)  # FMPy sorts them by type
    assert len(result) == len(expected) > 100
    ours, theirs = (
        {n: side[n].astype(float) for n in side.dtype.names} for side in (result, expected)
    )
    return max(found.largest for found in differences(ours, theirs))


@pytest.mark.parametrize(
    "design",
    [
        {},
        long(DESIGN),
        long({"order": 3, "adapt": True, "noise": 1e-4, "predict": False}),
        long({"method": "euler"}),
    ],
    ids=str,
)
def test_an_fmu_gives_the_result_that_it_carries(built, variant, design):
    assert largest_difference(built(variant, **design)) <= 1e-8


def test_with_other_start_values_it_does_not(fmu):
    assert largest_difference(fmu, L=1.01) > 1e-6
