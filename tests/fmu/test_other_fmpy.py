"""An FMPy without the parts that we use and that it does not promise."""

import pytest
from fmpy import fmi2

import ptdiff
from ptdiff.fmu.builders import native_kind
from support import has_loader, instance


@pytest.mark.parametrize("kind", ["native", pytest.param("python", marks=has_loader)])
def test_without_its_headers(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(native_kind, "FMI_HEADERS", tmp_path / "gone")
    with pytest.raises(ptdiff.PtdiffError, match=r"lacks the FMI header fmi2Functions\.h.*fmpy=="):
        ptdiff.build_fmu(tmp_path / "a.fmu", kind=kind)


def test_without_its_default_callbacks(built, monkeypatch):
    monkeypatch.delattr(fmi2, "defaultCallbacks")
    sentence = r"lacks fmi2\.defaultCallbacks.*fmpy=="
    with pytest.raises(ptdiff.PtdiffError, match=sentence), instance(built("native2")):
        pass
