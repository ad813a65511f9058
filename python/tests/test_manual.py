"""The manual, the docstrings and the examples."""

import doctest
import inspect
import re
import runpy
import shutil
import subprocess
import sys

import numpy as np
import pytest

import cornu


def test_every_line_of_the_manual_runs(checkout, tmp_path, monkeypatch):
    shutil.copytree(checkout / "examples" / "equations", tmp_path / "examples" / "equations")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (checkout / "docs" / "python.md").read_text("utf-8"), re.DOTALL)
    (script := tmp_path / "manual.py").write_text("\n".join(blocks), "utf-8")
    runpy.run_path(script)
    assert (tmp_path / "jump.svg").exists()


def test_docstrings():
    assert doctest.testmod(cornu)[:2] == (0, 4)
    for own in (getattr(cornu, name) for name in cornu.__all__):
        members = [member for name, member in vars(own).items() if not name.startswith("_")]
        assert own.__doc__ and all(inspect.getdoc(member) for member in members)


def test_sympy_is_not_needed():
    script = "import sys, cornu; str(cornu.Problem('w\\' = 1 + cos(x*w)').derive(1)); print('sympy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


@pytest.mark.parametrize("chirp", [2e-9, -2e-9])
def test_the_kick_without_feedback_is_that_of_stationary_phase(checkout, chirp):
    kick = runpy.run_path(checkout / "examples" / "resonance_kick.py")["kick"]
    fluxes, n = np.array([[1, 0.2j], [2 - 1j, 0], [-3j, 0.5]]) * 1e-12, np.array([1, 2])
    weights = np.sqrt(2 * np.pi / (n * abs(chirp))) * np.exp(1j * (n * 0.4 + np.sign(chirp) * np.pi / 4))
    assert kick(chirp, 0.4, fluxes) == pytest.approx((fluxes @ weights).real, rel=1e-12, abs=0)


def test_the_kick_with_feedback_is_that_of_the_real_inspiral(checkout):
    kick = runpy.run_path(checkout / "examples" / "resonance_kick.py")["kick"]
    jump = cornu.Problem(checkout / "examples" / "equations" / "emri.txt").crossing().jump(0.5)
    own = kick(9.592030348e-10, 0.5, [[-2.044740923e-12], [-7.892589982e-12], [-1.064116241e-10]], [3.069829416e-13])
    assert own == pytest.approx((jump.delta_E, jump.delta_L, jump.delta_Q), rel=5e-5, abs=0)
