"""Which designs to try, in which sequence."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..core.design import least_deadline, release_time
from .trials import TC_STEPS, Bench, Choice, Trial, spreads

__all__ = ["EQUAL", "Search"]

# Errors within these factors count as the same, as equally good, and as worth polishing.
FLAT, EQUAL, PROMISING = 1.003, 1.015, 1.25
# The layer, and L where it costs nothing, leave room for a signal this much livelier.
ROOM = 1.5
# A layer this many times the signal's range keeps the filter linear throughout.
WIDE = 10
# The fastest linear filter that is tried, as a multiple of the smoother's cut-off.
FASTEST = 8.0
# A scan towards slower designs ends at this multiple of the least error so far.
HOPELESS = 2.0
# A layer that loses the signal is doubled at most this often.
WIDENINGS = 8


class Search:
    """First finds a rough design for each order, and then polishes those that have a chance."""

    def __init__(self, bench: Bench) -> None:
        self._bench, self._fixed = bench, bench.fixed
        self._parts = bench.reference.parts
        self._own_gains = any(name.rstrip("01234567") == "l" for name in bench.fixed)
        # Euler, which is there to repeat the paper, gets no layer unasked.
        self._free_layer = "layer" not in bench.fixed and bench.fixed.get("method") != "euler"
        # Unless the user ties it down, the rough design is linear throughout.
        self._linear = self._free_layer and "L" not in bench.fixed
        wide = WIDE * max(float(np.ptp(part.u)) for part in self._parts) or 1.0
        self._layer: float = wide if self._free_layer else bench.fixed.get("layer", 0.0)

    def rough(self, order: int, filter_orders: Sequence[int]) -> list[Trial]:
        """Return the best design at each filter order, while more of that helps."""
        found: list[Trial] = []
        for filter_order in filter_orders:
            choice = Choice(order, filter_order, layer=self._layer)
            simplest = not found and order == self._bench.derivative
            if not simplest and TC_STEPS * (choice.n + 2) > max(map(len, self._parts)):
                break  # the record would end before Tc
            if choice.layer and not self._own_gains:
                choice = replace(choice, spread=spreads(choice.n)[0])
            by_width = self._free_layer and not self._linear
            if trial := self._over_layer(choice) if by_width else self._over_L(choice):
                found.append(trial)
                if len(found) > 1 and trial.cost >= found[-2].cost:
                    break
        return found

    def polished(self, rough: Sequence[Trial]) -> list[Trial]:
        """Return the finalists: the best at each promising order, with a layer and without."""
        ranked = sorted(rough, key=lambda trial: trial.cost)
        least = ranked[0].cost
        self._bench.admit_spikes((self._linear and self._narrowed(ranked[0])) or ranked[0])
        finalists: list[Trial | None] = []
        for order in sorted({trial.choice.order for trial in rough}):
            own = [trial for trial in ranked if trial.choice.order == order]
            equals = [trial for trial in own if trial.cost <= EQUAL * own[0].cost]
            choice = min((trial.choice for trial in equals), key=lambda choice: choice.n)
            if own[0].cost > PROMISING * least and order > self._bench.derivative:
                continue
            layered = self._damped(choice) if self._linear else self._bench.trial(choice)
            finalists.append(layered if choice.layer else self._roomy(layered))
            if self._free_layer:
                top = layered.choice.L * 4 ** (order + 1) if layered else math.inf
                finalists.append(self._roomy(self._over_L(Choice(order, choice.filter_order), top)))
        return list(filter(None, finalists))

    def _roomy(self, best: Trial | None) -> Trial | None:
        """Where the error no longer depends on L, leave room for a livelier signal."""
        roomy = best and self._bench.trial(replace(best.choice, L=ROOM * best.choice.L))
        return roomy if best and roomy and roomy.cost <= FLAT * best.cost else best

    def _damped(self, choice: Choice) -> Trial | None:
        """Return the linear filter with the best damping."""
        floor = self._lowest(choice)

        def best_with(spread: float | None) -> Trial | None:
            def choose(L: float) -> Choice:
                return replace(choice, L=max(L, floor), spread=spread)

            return self._refined(choose, choice.L, choice.order)

        best, *others = map(best_with, (None,) if self._own_gains else spreads(choice.n))
        for other in others:
            if best and other and EQUAL * other.cost < best.cost:
                best = other
        return best and self._narrowed(best)

    def _narrowed(self, wide: Trial) -> Trial | None:
        """Return the same linear filter in a layer that just holds the noise and the lag.

        The band of `recover` grows with the layer, so a wider one would let upsets through.
        """
        choice, noise = wide.choice, self._bench.reference.noise_bound
        lag_in_widths = (wide.design.slack - self._bench.noise) / choice.layer
        width = max(noise + ROOM * wide.lag / lag_in_widths, self._bench.noise) or 1.0
        for _ in range(WIDENINGS):
            trial = self._bench.trial(
                replace(choice, L=choice.L * width / choice.layer, layer=width)
            )
            if trial and trial.cost <= EQUAL * wide.cost:
                break
            width *= 2
        return trial

    def _over_L(self, choice: Choice, top: float = math.inf) -> Trial | None:
        if "L" in self._fixed:
            return self._bench.trial(replace(choice, L=self._fixed["L"]))
        floor = self._lowest(choice)
        top = max(min(top, self._highest(choice)), floor)
        return self._scanned(lambda L: replace(choice, L=max(L, floor)), top, floor, choice.order)

    def _over_layer(self, choice: Choice) -> Trial | None:
        """With L fixed, the width alone sets the filter's speed."""
        L, unit = self._fixed["L"], replace(choice, layer=1.0)
        floor, top = self._lowest(unit, noise=0.0), self._fastest(unit)
        return self._scanned(
            lambda ratio: replace(choice, L=L, layer=L / max(ratio, floor)),
            top,
            floor,
            choice.order,
        )

    def _scanned(
        self, choose: Callable[[float], Choice], top: float, floor: float, order: int
    ) -> Trial | None:
        """Return the best of choose(x), where each step down halves the filter's speed."""
        best, least, x = top, math.inf, top
        while True:
            cost = self._cost(choose(x))
            if cost <= FLAT * least:
                best, least = x, min(cost, least)
            if cost > HOPELESS * least or x <= floor:
                return self._refined(choose, best, order)
            x /= 2 ** (order + 1)

    def _refined(self, choose: Callable[[float], Choice], x: float, order: int) -> Trial | None:
        for octaves in (1 / 2, 1 / 4, 1 / 8):
            ratio = 2 ** (octaves * (order + 1))
            for neighbour in (x / ratio, x * ratio):
                if self._cost(choose(neighbour)) < self._cost(choose(x)):
                    x = neighbour
                    break
        return self._bench.trial(choose(x))

    def _cost(self, choice: Choice) -> float:
        trial = self._bench.trial(choice)
        return trial.cost if trial else math.inf

    def _fastest(self, choice: Choice) -> float:
        cutoff = self._bench.reference.separation.fit.smoother.cutoff
        return choice.layer * (FASTEST * cutoff) ** (choice.order + 1)

    def _highest(self, choice: Choice) -> float:
        """Return an L with which the differentiator follows every sample."""
        if choice.layer:
            return self._fastest(choice)
        largest = 0.0
        for part in self._parts:
            differences = np.abs(np.diff(part.u, choice.order + 1))
            largest = max(largest, float(differences.max(initial=0)))
        return 2 * largest / self._bench.step ** (choice.order + 1) or 1.0

    def _lowest(self, choice: Choice, noise: float | None = None) -> float:
        """Return the L below which the deadline, or the record, is too short."""
        Tc = self._fixed.get("Tc", 0.5 * min(part.duration for part in self._parts))
        if noise is None:
            noise = self._bench.noise or self._bench.reference.noise_bound
        shortest = least_deadline(release_time(1.0, 1.0, choice.order))
        return float(1.02 * max(noise, choice.layer) * (shortest / Tc) ** (choice.order + 1)) or 1.0
