"""One pass of heyoka through a resonance with four driven quantities, at full double precision.

Run:  python jump.py
Mode n of unknown k has amplitude 0.1/n^2.5 and phase 0.7 n + k, for n up to 3. Prints the best time in seconds,
without compiling.
"""

import cmath
import time

import heyoka

phi, slope, *quantities = heyoka.make_vars("phi", "slope", "a", "b", "c", "d")
waves = [(heyoka.cos(n * phi), heyoka.sin(n * phi)) for n in (1, 2, 3)]
# As cosines and sines with parameters, the five forcings share their six waves.
flat = [wave for pair in waves for wave in pair]
forcings = [heyoka.sum([heyoka.par[6 * k + at] * wave for at, wave in enumerate(flat)]) for k in range(5)]
turns = [0.1 / n**2.5 * cmath.exp(1j * (0.7 * n + k)) for k in range(5) for n in (1, 2, 3)]
system = [(phi, slope), (slope, 1 + forcings[0]), *zip(quantities, forcings[1:], strict=True)]
integrator = heyoka.taylor_adaptive(system, [0.0] * 6, pars=[part for z in turns for part in (z.real, z.imag)])
best = float("inf")
for _ in range(20):
    integrator.time, integrator.state[:] = -20.0, [200.0, -20.0, 0.0, 0.0, 0.0, 0.0]
    start = time.perf_counter()
    integrator.propagate_until(20.0)
    best = min(best, time.perf_counter() - start)
print(best)
