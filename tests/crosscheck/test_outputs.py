import numpy as np
import pytest

from ptdiff.crosscheck.outputs import differences


@pytest.mark.parametrize(
    ("actual", "expected", "largest"),
    [
        ([1, -4.1], [1, -4], 0.025),
        ([0, 0], [0, 0], 0),
        ([0, 1e-30], [0, 0], 1),
        ([1, np.nan], [1, 2], np.inf),
        ([1, np.nan], [1, np.nan], np.inf),
        ([1e60, 2], [1e60, 2], 0),
        ([1e60, 2.2], [1e60, 2], 0.1),
        ([1e60, 2], [-1e60, 2], np.inf),
        ([1e60, 2], [1, 2], np.inf),
        ([1, 2], [1e60, 2], np.inf),
    ],
)
def test_a_nan_never_matches_and_no_value_is_never_a_peak(actual, expected, largest):
    (found,) = differences({"z": np.array(actual, float)}, {"z": np.array(expected, float)})
    assert found.largest == pytest.approx(largest)
