"""An overspeed trip on the guaranteed z1_low, beside the same trip on z1.

A shaft runs just under its limit, and then runs away. Within the two bounds z1_low never exceeds
the true speed, so that trip cannot be false. It pays for that with a little delay.
"""

import numpy as np

import ptdiff

LIMIT, NOISE, ACCELERATION = 10.0, 2e-3, 5.0

t = np.arange(8000) * 1e-3
late = np.maximum(t - 6, 0)
speed = 9.97 + 2 * late
angle = 9.97 * t + late**2 + np.random.default_rng(0).uniform(-NOISE, NOISE, len(t))

result = ptdiff.differentiate(t, angle, cutoff=25, noise=NOISE, max_acceleration=ACCELERATION)

too_fast = speed > LIMIT
print(f"the true speed passes the limit at {t[too_fast][0]:.3f} s")
for name, estimate in (("z1", result.z[:, 1]), ("z1_low", result.z1_low)):
    trips = (estimate > LIMIT) & result.converged
    print(
        f"on {name}: {np.count_nonzero(trips & ~too_fast)} false trips, "
        f"and a true one after {t[trips & too_fast][0] - t[too_fast][0]:.3f} s"
    )
