import pytest

from logbook import K, X, read, rows

ZIGZAG = X + 100 * (K % 2)


@pytest.mark.parametrize("sensors", [["left", "right"], [7, 3]])
def test_sensors_that_take_turns_are_a_doubt(sensors):
    (doubt,) = read("time,x,source\n" + rows("{t},{x},{s}", x=ZIGZAG, s=sensors * 20)).doubts
    assert "'x' seems to hold 2 sensors in turn, told apart by 'source'" in doubt


def test_a_zigzag_alone_is_a_signal():
    assert not read("time,x,y\n" + rows("{t},{x},{y}", x=ZIGZAG)).doubts
