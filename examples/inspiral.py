# %% [markdown]
# # An inspiral through its 3:2 resonance
# Run this as a script, or cell by cell in an editor or with Jupytext, where formulas and plots are shown.

# %%
from pathlib import Path

import numpy as np

import cornu

folder = Path(__file__).parent if "__file__" in globals() else Path()
inspiral = cornu.Problem(folder / "equations" / "emri.txt")
print("unknowns:", *inspiral.columns)

# %% [markdown]
# ## The kick, against the phase with which the orbit arrives

# %%
crossing = inspiral.crossing()
jumps = crossing.jump(np.linspace(0, 2 * np.pi, 721))
strongest = jumps.phi[np.argmax(jumps.delta_E)]
kick = crossing.jump(strongest)
print(f"E gains most at the phase {strongest:.3f}:")
print(f"  ΔE = {kick.delta_E:.4e}, ΔL = {kick.delta_L:.4e}, ΔQ = {kick.delta_Q:.4e}")

# %% [markdown]
# ## What it does to the waveform
# The azimuthal frequency jumps too, so the phase q runs away from the adiabatic one. This is the linear part alone.

# %%
YEAR = 3.156e7 / 4.925  # in units of M, which is 4.925 s for a million solar masses
print(f"a month later q is off by {kick.delta_q + kick.delta_dq * YEAR / 12:.4f} rad")

# %% [markdown]
# ## Which terms matter
# Each part has an order in the flux modulation and an order in the drift of the coefficients.

# %%
print("modes drift            ΔE")
for (modes, drift), part in crossing.budget(0.5).items():
    print(f"{modes:5} {drift:5} {part.delta_E:13.4e}")

# %% [markdown]
# ## Through the resonance
# This solution has φ = φ′ = 0 at x = 0. The crossing takes a few times 1/√φ″.

# %%
duration = 9.592030348e-10**-0.5
x = np.linspace(-3, 3, 7) * duration
state = inspiral.solution(order=4).state(x)
print("         x        phi            E")
for row in zip(x, state.phi, state.E, strict=True):
    print("{:10.0f} {:10.6f} {:12.4e}".format(*row))

# %% [markdown]
# ## Against a numerical integration

# %%
verification = inspiral.verify(x=np.linspace(-3, 3, 101) * duration)
print(verification)
assert verification.passed

# %%
inspiral.plot(show="jump")

# %% [markdown]
# ## The same kick in symbols, without the drift

# %%
formulas = cornu.Problem("phi'' = c + lambda*cos(phi); E' = mu*cos(phi)").derive(order=2, only="jump")
print("ΔE =", formulas["delta_E"])
formulas  # noqa: B018
