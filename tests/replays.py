"""The calls that real Model Exchange hosts make, in their order, played through FMPy."""

import contextlib
import ctypes
import math

import numpy as np

from support import instance

STATES = 8


def signal(t):
    return 0.9 * math.sin(t)


def largest_error(rows, start=0.0):
    """Of z1 from Tc = 1 on, in rows that start with the time and z1."""
    t, z1 = np.array(rows)[:, :2].T
    return np.abs(z1 - 0.9 * np.cos(t))[t >= start + 1].max()


class Exchange:
    """One spelling for the Model Exchange calls of FMI 2 and 3."""

    def __init__(self, one):
        self.one, self.fmu, self.log = one, one.fmu, one.log
        self.set, self.get = one.set, one.get
        self.next = math.inf

    def start(self, time=0.0, **values):
        self.one.start(time, **values)
        self.update()
        self.fmu.enterContinuousTimeMode()
        return self

    def update(self):
        update = self.fmu.newDiscreteStates if self.one.fmi2 else self.fmu.updateDiscreteStates
        self.next = update()[-1]

    def event(self, **inputs):
        self.fmu.enterEventMode()
        self.set(**inputs)
        self.update()
        self.fmu.enterContinuousTimeMode()

    def complete(self):
        return self.fmu.completedIntegratorStep()[0]

    def indicator(self):
        return _read(self.fmu.getEventIndicators, 1)[0]

    def rates(self, x=(0.0,) * STATES):
        self.fmu.setContinuousStates((ctypes.c_double * STATES)(*x), STATES)
        fmu = self.fmu
        return _read(fmu.getDerivatives if self.one.fmi2 else fmu.getContinuousStateDerivatives)

    def stops(self, step, start, stop):
        """Yield the end of each step of a solver that stops at time events, and if one is due."""
        t = start
        for k in range(1, round((stop - start) / step) + 1):
            while t < start + k * step:
                t = min(start + k * step, self.next)
                self.fmu.setTime(t)
                yield t, t == self.next


def _read(function, count=STATES):
    values = (ctypes.c_double * count)()
    function(values, count)
    return np.array(values)


@contextlib.contextmanager
def exchange(path):
    with instance(path, "ModelExchange") as one:
        yield Exchange(one)


# What each host does at the end of a step. It returns the outputs that the host reads.


def event_iteration(host, due, u):
    host.complete()
    if due:
        host.fmu.enterEventMode()
        host.update()
    host.set(u=u)
    if due:
        host.update()
        host.fmu.enterContinuousTimeMode()
    return host.get("z1", "converged")


def omsimulator(host, due, u):
    host.complete()
    if due:
        host.event()
        host.rates()
    host.set(u=u)
    return host.get("z1", "converged")


def fmikit(host, due, u):
    """It has time events only with FMI 2, and sets an input only where that has changed."""
    if host.complete() or (due and host.one.fmi2):
        host.event()
    outputs = host.get("z1", "converged")
    if [u] != host.get("u"):
        host.set(u=u)
    host.rates()
    return outputs


def import_fmu(host, start, stop, **parameters):
    """OpenModelica's wrapper, which makes an event only where a condition becomes true."""
    host.fmu.setTime(start)
    host.fmu.enterInitializationMode(*[] if host.one.fmi2 else [None, start])
    host.fmu.exitInitializationMode()
    host.set(**parameters)
    host.next, rows, x = 0.0, [], np.zeros(STATES)

    def conditions(t):
        host.fmu.setTime(t)
        host.set(u=signal(t), reset=0)
        return host.indicator() > 0, host.next < t

    t, before, awake = start, conditions(start), False
    for end in np.arange(start, stop, 5e-4)[1:]:
        while t < end:
            rates = host.rates(x) if awake else 0.0
            then, t = t, min(end, host.next + 1e-10 if host.next >= t else end)
            x = x + (t - then) * rates
            conditions(t + 2e-3)  # the solver overshoots
            now = conditions(t)
            host.rates(x)
            asked = awake and host.complete()
            if asked or now[0] != before[0] or now[1] > before[1]:
                host.event()
                awake, now = True, conditions(t)
            before = now
        rows.append([t, *host.get("z1")])
    return rows
