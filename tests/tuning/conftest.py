import pytest

from ptdiff.tuning import reference, tune
from ptdiff.tuning.separation import separate


@pytest.fixture(scope="module")
def separated_once():
    """Separate each record once: that is much of a tuning, and no fixed parameter bears on it."""
    found = {}

    def remembered(record, order, given=None):
        key = (record.t.tobytes(), record.u.tobytes(), order, given)
        if key not in found:
            found[key] = separate(record, order, given)
        return found[key]

    with pytest.MonkeyPatch.context() as patch:
        for module in (reference, tune):
            patch.setattr(module, "separate", remembered)
        yield
