"""A file that is right comes back as it is written, or with a warning that says what changed."""

import numpy as np
import pytest

from logbook import K, X, assert_log, read, rows
from support import long

UNITS = {"s": 1, "ms": 1e3, "us": 1e6, "min": 1 / 60}


def clean_table(seed):
    """Return a text, and the seconds and the values that it states."""
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    k = np.arange(pick(5, 30, 200, 1200))
    steps = pick(
        1 + 0 * k,
        rng.uniform(0.5, 1.5, len(k)),
        rng.exponential(1, len(k)) + 0.01,
        1 + 0.1 * np.sin(k),
        np.where(k % 8, 0.05, 8),
        np.where(k < 0.7 * len(k), 1, 10),
        1 + (rng.random(len(k)) < 0.05),
    )
    step = pick(1, 2, 50, 100, 300, 1 / 150, 10 ** rng.uniform(-3, 3))
    ticks = np.unique(np.round(pick(0, 0, -7, 59, 4e4) + step * np.cumsum(steps), pick(0, 3, 9)))
    if len(ticks) < 3:
        ticks = k * 1.0
    x, size = (
        np.linspace(0, 1, len(ticks)),
        pick(1, 6.2, 255, 355, 999, 65535, 10 ** rng.normal(0, 3)),
    )
    shape = pick(x, np.sin(40 * x), 5 * x % 1, 5 * x % 1 > 0.5, x == x[-2], rng.normal(size=len(x)))
    u = np.round(pick(1, -1) * size * shape + pick(0, 0.3) * rng.normal(size=len(x)), pick(0, 6))
    unit, name = pick(*UNITS), pick("power [W]", "angle [deg]", "x [m]", "count [counts]")
    lines = (f"{t!r},{value!r}\n" for t, value in zip(ticks.tolist(), u.tolist(), strict=True))
    return f"Time [{unit}],{name}\n{''.join(lines)}", ticks / UNITS[unit], u


def is_as_written(log, t, u):
    return len(log.t) == len(t) and np.allclose(log.t, t, 1e-14, 0) and (log.u == u).all()


@pytest.mark.parametrize("seeds", [range(100), long(range(100, 1500))], ids=len)
def test_a_clean_table_is_left_alone_or_the_warning_names_what_undoes_the_change(seeds):
    changed = 0
    for seed in seeds:
        text, t, u = clean_table(seed)
        if not is_as_written(log := read(text), t, u):
            changed += 1
            flags = {"--no-unwrap": {"no_unwrap": True}, "--missing none": {"missing": ["none"]}}
            flags["--time 1"] = {"time": "1"}
            undo = [flag for flag in flags if any(flag + " undoes" in each for each in log.doubts)]
            given = {name: value for flag in undo for name, value in flags[flag].items()}
            assert undo and is_as_written(read(text, **given), t, u), seed
            assert is_as_written(read(text, as_written=True), t, u), seed
    assert 0 < changed < 0.2 * len(seeds)


def test_a_tag_that_starts_with_a_hash_is_no_comment():
    assert_log(read("tag,time,x\n" + rows("{tag},{t},{x}", tag=["#1", "a", "#b-2", "c"] * 10)))


def test_a_row_that_is_commented_out_is_counted():
    text = "time,x\n" + rows("{mark}{t},{x}", mark=np.where(K % 9 == 4, "# ", ""))
    assert_log(
        read(text), K[K % 9 != 4] / 50, X[K % 9 != 4], doubt="left out: 4, the first at line 6"
    )
    assert "--as-written" in read(text).doubts[0]
    assert_log(read(text, as_written=True))


@pytest.mark.parametrize(
    ("name", "wraps"),
    [("energy_kWh", False), ("position_mm", False), ("yaw_deg", True), ("encoder_a", True)],
)
def test_a_unit_at_the_end_of_a_name_rules_out_a_wrap_too(name, wraps):
    log = read(f"time,{name}\n" + rows("{t},{x}", x=27 * K % 360))
    assert_log(log, u=27 * K if wraps else 27 * K % 360, doubt="--no-unwrap")


@pytest.mark.parametrize("clock", ["", "{ticks}"], ids=["empty", "in ticks"])
def test_a_stated_rate_times_a_clock_that_is_empty_or_has_no_unit(clock):
    text = "// Update Rate: 50Hz\nPacketCounter,SampleTimeFine,Roll\n"
    assert_log(read(text + rows(f"{{k}},{clock},{{x}}", ticks=200 * K)))


def test_a_table_with_names_comes_before_a_list_without():
    text = (
        "[modules]\n"
        + "4107 - A - 1 2 0\n" * 20
        + "\n[column names]\ntime x\n\n[data]\n"
        + rows("{t} {x}")
    )
    assert_log(read(text), doubt="--table")


def test_a_constant_that_was_taken_for_the_signal_is_named():
    text = "time,serial,x\n" + rows("{t},4107,{x}")
    assert "is constant: --column" in read(text).doubts[0] and not read(text, columns=["2"]).doubts


def test_stamps_that_cannot_be_read_name_a_remedy_that_works():
    text = "timestamp;x\n" + rows("2026-01-05-10-00-{k:02};{x}")
    with pytest.raises(ValueError, match="--dt"):
        read(text)
    assert_log(read(text, dt=1.0), K)
