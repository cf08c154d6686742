"""Stamps that are not the sampling times, and uneven clocks that are."""

import re

import numpy as np
import pytest

from logbook import assert_log, read, rows

K = np.arange(2000)
EVEN = K / 1000


def log_of(t, u, head="", form="", **options):
    return read(f"{head}time,u\n" + rows(f"{{t:{form}}},{{u}}", t=t, u=u), **options)


def motion(t, noise=1e-4):
    return 2 * t + 0.1 * np.sin(9 * t) + np.random.default_rng(1).normal(0, noise, len(t))


def arrivals(size, jitter=0.0, spacing=2e-5):
    delays = np.random.default_rng(2).uniform(0, jitter, len(K))[K // size]
    return ((K // size + 1) * size + delays) / 1000 + K % size * spacing


def polled():
    polls = np.cumsum(np.random.default_rng(3).uniform(0.005, 0.02, 300))
    return np.sort(polls[np.searchsorted(polls, EVEN)] + K * 1e-9)


ARRIVALS = {
    "pairs": arrivals(2),
    "packets": arrivals(16),
    "late packets": arrivals(16, 8),
    "one stamp a packet": arrivals(10, 3, 0),
    "polled": polled(),
    "jitter": EVEN + np.random.default_rng(4).uniform(0, 9e-4, len(K)),
    "a coarse timer": np.floor(EVEN * 64) / 64,
}
UNEVEN = {
    "Poisson": np.cumsum(np.random.default_rng(5).exponential(1e-3, len(K))),
    "log-normal": np.cumsum(np.random.default_rng(6).lognormal(-8, 1.5, len(K))),
    "bursts": arrivals(16, 8),
    "jitter": ARRIVALS["jitter"],
    "a solver's steps": np.cumsum(1e-3 * 1.5 ** (K % 9 - 4)),
    "one row lost": (K + (K > 900)) / 1000,
    "every tenth row lost": (K + K // 9) / 1000,
    "a timer's ticks": np.rint(K / 0.15) / 1000,
}


@pytest.mark.parametrize("name", ARRIVALS)
def test_stamps_on_arrival_stay_with_a_warning_whose_remedy_reads_them(name):
    t, u = ARRIVALS[name], motion(EVEN)
    log = log_of(t, u)
    step = float(re.search(r"--dt(?:, about)? ([\d.]+\d)", log.clock_doubt)[1])
    assert (log.t == np.unique(t)).all() and log.doubts == [log.clock_doubt]
    np.testing.assert_allclose(np.diff(log_of(t, u, dt=step).t), 1e-3, rtol=3e-3)


def test_the_teeth_of_a_crankshaft_keep_their_true_times_without_a_word():
    t, angle = np.cumsum(1e-3 + 1e-4 * np.sin(K)), np.round(K * np.pi / 30, 4)
    assert_log(log_of(t, angle), t, angle)


def test_a_logger_that_was_slowed_down_has_no_bursts():
    t = np.cumsum(
        np.where(K < 1700, 0.01, 0.1) * np.random.default_rng(0).uniform(0.9, 1.1, len(K))
    )
    assert_log(log_of(t, motion(t, 99)), t, motion(t, 99))


@pytest.mark.parametrize("t", [ARRIVALS["jitter"], np.round(K / 150, 3)], ids=["jitter", "rounded"])
def test_a_signals_times_do_not_depend_on_the_other_columns(t):
    content = "time,a,b\n" + rows("{t},{a},{b}", t=t, a=motion(EVEN), b=motion(t))
    alone, *beside = (read(content, columns=names).times["b"] for names in (["b"], "ab", "ba"))
    assert all(np.array_equal(alone, each) for each in beside)


@pytest.mark.parametrize("name", UNEVEN)
@pytest.mark.parametrize("head", ["", "Sample rate: 1000 Hz\n"])
def test_a_clock_that_is_truly_uneven_is_left_alone(name, head):
    t = UNEVEN[name]
    assert_log(log_of(t, motion(t), head), t, motion(t))


@pytest.mark.parametrize("name", list(UNEVEN)[:-2])  # the last two are what rounding gives too
@pytest.mark.parametrize("signal", ["noise", "fast", "a row for each count"])
def test_uneven_times_stay_where_the_signal_cannot_tell(name, signal):
    t = UNEVEN[name]
    u = {"noise": motion(t, 9), "fast": np.sin(900 * t), "a row for each count": K * 0.5}[signal]
    np.testing.assert_array_equal(log_of(t, u).t, t)


def test_bursts_that_nothing_settles_are_a_doubt_that_names_the_period():
    t, u = arrivals(16), motion(EVEN, 1)
    log = log_of(t, u)
    assert_log(log, t, u, doubt="come in bursts")
    assert [log.clock_doubt] == log.doubts and log.doubts[0].endswith("--dt 0.001.")


@pytest.mark.parametrize("place", [32, 1008, 1968])
def test_a_lost_packet_is_not_closed_up(place):
    kept = (place > K) | (place + 16 <= K)
    t, u = arrivals(16)[kept], motion(EVEN)[kept]
    assert_log(log_of(t, u), t, u, doubt="come in bursts")


def test_a_lost_packet_is_not_closed_up_although_the_stated_rate_fits():
    kept = (K < 208) | (K >= 224)
    t, u = arrivals(16)[kept], motion(EVEN, 1)[kept]
    assert_log(log_of(t, u, "Sample rate: 1 kHz\n"), t, u, doubt="come in bursts")


def test_a_pause_while_the_signal_rests_is_not_closed_up():
    t, u = arrivals(16) + 0.05 * (K >= 1008), np.abs(EVEN - 1.008) ** 3
    assert_log(log_of(t, u), t, u, doubt="come in bursts")


def test_jitter_stays_if_the_signal_is_only_twice_as_smooth_without_it():
    t, u = ARRIVALS["jitter"], motion(EVEN, 3e-4)
    assert_log(log_of(t, u), t, u)


def test_naming_the_time_column_keeps_its_stamps():
    t, u = arrivals(16), motion(EVEN)
    assert_log(log_of(t, u, time="time"), t, u, doubt="--dt 0.001")


@pytest.mark.parametrize(
    ("rate", "form"),
    [(150, ".3f"), (150, ".4f"), (60, ".2f"), (80, ".3f"), (59.94, ".3f"), (1000, ".2f")],
)
@pytest.mark.parametrize("first", [0, 7])
def test_a_stated_rate_restores_rounded_times(rate, form, first):
    t = (K + first) / rate
    log = log_of(t, motion(t, 1), f"Sample rate: {rate} Hz\n", form)
    np.testing.assert_allclose(log.t, t, rtol=0, atol=1e-12 if rate < 1000 else 0.005)
    np.testing.assert_allclose(np.diff(log.t), 1 / rate)
    (doubt,) = log.doubts
    assert "rounded to" in doubt and doubt.endswith("--time 1 undoes it.")


def test_lost_frames_stay_lost_among_rounded_times():
    t = np.delete(K, [50, 51, 700]) / 120
    assert_log(log_of(t, motion(t), "Frame rate: 120\n", ".3f"), t, motion(t), doubt="rounded")


def test_times_that_contradict_the_stated_rate_stay():
    assert_log(log_of(K / 50, motion(EVEN), "Sample rate: 150 Hz\n"), K / 50, motion(EVEN))


def test_rounded_times_without_a_rate_are_restored_unless_the_user_names_them():
    t = K / 150
    np.testing.assert_allclose(log_of(t, motion(t, 1), form=".3f").t, t, atol=1e-6)
    named = log_of(t, motion(t), form=".3f", time="1")
    assert_log(named, np.round(t, 3), motion(t), doubt="--dt 0.00666667")


@pytest.mark.parametrize("rate", [30, 120, 150, 300])
@pytest.mark.parametrize("lost", [[900], [50, 51, 700, 1500], range(300, 420), K[7::20]], ids=len)
def test_restoring_rounded_times_keeps_the_gaps_of_lost_rows(rate, lost):
    t = np.delete(K, lost) / rate
    log = log_of(t, 2 * t + 0.1 * np.sin(t), form=".3f")
    np.testing.assert_allclose(log.t, t, atol=1e-4)
    np.testing.assert_allclose(np.diff(log.t), np.diff(t), rtol=1e-4)
    assert ["rounded to 0.001 s" in doubt for doubt in log.doubts] == [True]


def test_the_long_steps_of_a_coarse_timer_draw_a_warning_with_the_true_step():
    log = log_of(np.floor(K / 60 * 64) / 64, 2 * K / 60 + np.sin(K / 60), form=".3f")
    assert float(log.clock_doubt.split()[-1][:-1]) == pytest.approx(1 / 60, rel=1e-3)


@pytest.mark.parametrize("start", [4000, 8182, 36_000, 200_000])
@pytest.mark.parametrize("form", ["", ".6f", ".7g"])
def test_float32_times_after_hours_are_restored_or_name_their_step(start, form):
    log = log_of((start + K / 100).astype(np.float32), motion(K / 100, 1e-5), form=form)
    offered = re.search(r"--dt(?:, about)? ([\d.]+\d)", log.clock_doubt)
    steps = float(offered[1]) if offered else np.diff(log.t)
    np.testing.assert_allclose(steps, 0.01, rtol=1e-3 if offered else 1e-4)
    assert not (offered and start < 10_000)
