import numpy as np
import pytest
from matplotlib.figure import Figure

from ptdiff.plots.canvas import show_all


@pytest.mark.parametrize(("peak", "scale"), [(1.4, "linear"), (2e4, "symlog"), (-1e9, "symlog")])
def test_a_transient_is_shown_without_flattening_what_follows(peak, scale):
    values, axis = np.r_[0, peak, np.sin(np.arange(100))], Figure().subplots()
    axis.plot(values)
    show_all(axis, values, values[2:])
    (_, low), (_, high) = (axis.transScale + axis.transLimits).transform([[0, -1], [0, 1]])
    assert axis.get_yscale() == scale and high - low > 0.3
    assert axis.get_ylim()[0] <= values.min() and values.max() <= axis.get_ylim()[1]
