import pytest
from fmpy.fmi1 import FMICallException

from support import instance


def test_fmikit_passes_through_configuration_mode(built):
    """It also reads the outputs, and sets the inputs, before it leaves initialization."""
    with instance(built("native3")) as one:
        one.fmu.enterConfigurationMode()
        one.fmu.exitConfigurationMode()
        one.set(Tc=0.01)
        one.fmu.enterInitializationMode()
        assert one.get("z1", "converged") == [0, 0]
        one.set(u=0)
        one.fmu.exitInitializationMode()
        t = [k * 1e-3 for k in range(30)]
        assert one.run(t, t)[-1, 1] == pytest.approx(1)
        with pytest.raises(FMICallException):
            one.fmu.enterConfigurationMode()


def test_an_int64_beyond_the_range_is_refused(built):
    with instance(built("native3")) as one:
        order = [one.variables["order"].valueReference]
        one.fmu.setInt64(order, [2])
        assert one.fmu.getInt64(order) == [2]
        one.fmu.setInt64(order, [2**32 + 1])
        with pytest.raises(FMICallException):
            one.start()
    assert "order = 4.29497e+09" in one.log[0]
