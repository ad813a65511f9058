"""Pickles, processes, threads and Ctrl-C."""

import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import cornu

PROBLEM = cornu.Problem("phi'' = 1 + sum(n, a[n]*cos(n*phi)); E' = sum(n, a[n]*sin(n*phi))")
MODES = {"n": [1, 2], "a": [0.1, 0.02]}


def use(objects):
    problem, formulas, formula, solution, crossing, *plain = objects
    fresh = problem.solution(modes=MODES, order=7).value(1.0), str(problem.derive(3, only="jump"))
    return fresh, str(formulas), str(formula), solution.state(2.0), crossing.jump(0.5), plain


def objects():
    formulas, solution = PROBLEM.derive(2), PROBLEM.solution(modes=MODES, order="all", incoming=0.3)
    plain = PROBLEM.verify(modes=MODES, order=1), PROBLEM.plot(modes=MODES, order=1), solution.state(1.0)
    return PROBLEM, formulas, formulas["rho_2"], solution, PROBLEM.crossing(modes=MODES), *plain


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_objects_work_in_other_processes(method):
    made = objects()
    with multiprocessing.get_context(method).Pool(2) as pool:
        results = pool.map_async(use, [made] * 3).get(timeout=300)
    assert results == [use(made)] * 3


def test_a_pickle_does_not_need_its_files(tmp_path):
    (equation := tmp_path / "equation.txt").write_text(str(PROBLEM))
    (modes := tmp_path / "modes.csv").write_text("n,a\n1,0.1\n2,0.02\n")
    data = pickle.dumps(cornu.Problem(equation).solution(modes=modes))
    equation.unlink()
    modes.unlink()
    assert pickle.loads(data).state(2.0) == PROBLEM.solution(modes=MODES).state(2.0)


def test_arrays_leave_the_gil_free():
    solution, x, seen = PROBLEM.solution(modes=MODES), np.linspace(-9, 9, 200_000), []
    out = np.full(x.size, np.nan)
    worker = threading.Thread(target=solution._evaluator.values, args=(x, out))
    worker.start()
    while worker.is_alive():
        seen.append(not np.isnan(out[0]) and np.isnan(out[-1]))
    assert any(seen)


@pytest.mark.parametrize(
    "work",
    [
        "str(problem.derive(12, max_terms=10**12))",
        "problem.derive(11, max_terms=10**12)['phi_11']",
        "problem.crossing(dict(a=0.9, b=2, c=1, p=1, q=2)).jump(numpy.linspace(0, 6, 10**7))",
    ],
)
def test_ctrl_c_stops_long_work(work):
    script = f"""
import signal, cornu, numpy
signal.signal(signal.SIGINT, signal.default_int_handler)
problem = cornu.Problem("phi'' = 1 + a*cos(phi - p) + b*cos(2*phi - q) + c*cos(5*phi)")
try:
    print("started", flush=True)
    {work}
except KeyboardInterrupt:
    print(len(problem.derive(1)))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "started\n"
            time.sleep(1)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=30)[0] == "3\n"
        finally:
            child.kill()
