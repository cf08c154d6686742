"""A base of one's own: the super-twisting corrector with linear terms added."""

import numpy as np

import ptdiff

# phi_0(w) = 1.5 |w|^0.5 sign(w) + 6 w and phi_1(w) = 1.1 sign(w) + 9 w, for L = 1
base = ptdiff.Base([[(1.5, 0.5), (6, 1)], [(1.1, 0), (9, 1)]], alpha_limit=1.5)

t = np.arange(2000) * 1e-3
result = ptdiff.differentiate(t, np.sin(t), base=base, Tc=1, L=1, z1_start=1e6)
print(f"largest error after Tc: {np.abs(result.z[:, 1] - np.cos(t))[1002:].max():.2e}")
