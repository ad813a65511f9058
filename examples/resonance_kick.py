"""The kick of a resonance, as a trajectory code would ask for it each time that it finds one."""

import numpy as np
from numpy.typing import ArrayLike

import cornu

# One problem serves every resonance: it is read once, and each call only puts in numbers.
RESONANCE = cornu.Problem("""
    phi'' = chirp + sum(n, a[n]*cos(n*phi + alpha[n]))
    E' = sum(n, e[n]*cos(n*phi + epsilon[n]))
    L' = sum(n, l[n]*cos(n*phi + lambda[n]))
    Q' = sum(n, q[n]*cos(n*phi + kappa[n]))
""")


def kick(chirp: float, phase: float, fluxes: ArrayLike, feedback: ArrayLike = 0.0) -> tuple[float, float, float]:
    """(ΔE, ΔL, ΔQ), to add to the adiabatic trajectory where it crosses the resonance with this phase.

    `chirp` is the mean of φ″ there. `fluxes` has a row of complex harmonics for each of E, L and Q, so that
    dE/dt = mean + Re Σₙ fluxes[0][n − 1] exp(i n φ). `feedback` gives those of φ″; without them the kick is that of
    stationary phase, and with them it holds to all orders.
    """
    of_e, of_l, of_q = np.asarray(fluxes, complex)
    harmonics = {
        ("a", "alpha"): np.broadcast_to(feedback, of_e.shape),
        ("e", "epsilon"): of_e,
        ("l", "lambda"): of_l,
        ("q", "kappa"): of_q,
    }
    modes = {"n": np.arange(1.0, len(of_e) + 1)}
    for (size, angle), own in harmonics.items():
        modes[size], modes[angle] = np.abs(own), np.angle(own)
    jump = RESONANCE.crossing({"chirp": chirp}, modes=modes).jump(phase)
    return jump.delta_E, jump.delta_L, jump.delta_Q


if __name__ == "__main__":
    # The resonance of equations/emri.txt, with its coefficients held at their values on resonance.
    FLUXES = [[-2.044740923e-12], [-7.892589982e-12], [-1.064116241e-10]]
    print("phase            ΔE            ΔL            ΔQ")
    for phase in 0.0, 0.5, 2.0, 4.0:
        changes = kick(9.592030348e-10, phase, FLUXES, feedback=[3.069829416e-13])
        print(f"{phase:5.1f}", *(f"{change:13.6e}" for change in changes))
