import pickle

import numpy as np
import pytest

import cornu

PHASE = cornu.Problem("phi'' = 1 + a*cos(phi)")
OPEN = cornu.Problem("phi'' = 1 + sum(n, a[n]*cos(n*phi))")
VALUES = {"a": 0.1}


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: cornu.Problem(3), "not an equation"),
        (lambda: cornu.Problem("missing.txt"), "cannot read"),
        (lambda: cornu.Problem("phi'' = 1 + e*cos(phi)/(1 + e*cos(phi))"), "small="),
        (lambda: PHASE.derive(0), "order 0"),
        (lambda: PHASE.derive(-1), "whole number"),
        (lambda: PHASE.derive(2.5), "whole number"),
        (lambda: PHASE.derive(10**30), "limit"),
        (lambda: PHASE.derive(27), 'only="sigma"'),
        (lambda: PHASE.derive(9, max_terms=10), "max_terms="),
        (lambda: PHASE.derive(form="short"), '"compact"'),
        (lambda: PHASE.derive(depth=2), "depth= is for"),
        (lambda: PHASE.derive(incoming=np.nan), "not finite"),
        (lambda: PHASE.derive()["sigma_9"], "not defined"),
        (lambda: PHASE.derive().latex(width="wide"), "not a width"),
        (lambda: PHASE.derive()["rho_1"].sympy(sign=0), "not a sign"),
        (lambda: PHASE.derive()["rho_1"].sympy(modes=[0]), "from 1 up"),
        (lambda: PHASE.generate("fortran"), '"rust"'),
        (lambda: PHASE.solution(), '{"a": 0.1}'),
        (lambda: PHASE.solution([0.1]), "not a mapping"),
        (lambda: PHASE.solution({"a": 0.1, "b": 1}), "no parameter `b`"),
        (lambda: PHASE.solution({"a": 0.1, "incoming": 1}, incoming=2), "no parameter `incoming`"),
        (lambda: PHASE.solution({"a+b": 0.1}), "cannot name"),
        (lambda: PHASE.solution({"a": np.complex128(1j)}), "not a real number"),
        (lambda: PHASE.solution({"a": np.inf}), "not finite"),
        (lambda: PHASE.solution(VALUES, modes=[(1, 0.1)]), "no open sum"),
        (lambda: PHASE.solution(VALUES).value(1j), "not real"),
        (lambda: PHASE.solution(VALUES).value("2"), "not real"),
        (lambda: PHASE.solution(VALUES).value(None), "not real"),
        (lambda: PHASE.solution(VALUES).value(10**400), "not real"),
        (lambda: PHASE.solution(VALUES).value([[1], [1, 2]]), "not real"),
        (lambda: PHASE.crossing(VALUES, order="all").budget(0.5), "no parts"),
        (lambda: PHASE.verify(VALUES, x=[]), "0 points"),
        (lambda: PHASE.plot(VALUES, x=[1]), "finite range"),
        (lambda: PHASE.plot(VALUES).save("plot.png"), "SVG"),
        (lambda: OPEN.solution(), "modes"),
        (lambda: OPEN.solution(modes=[1, 0.1]), "not a table"),
        (lambda: OPEN.solution(modes=[(1.5, 0.1)]), "mode number"),
        (lambda: OPEN.solution(modes=[(1, np.nan)]), "finite"),
        (lambda: OPEN.solution(modes=[(np.nan, np.nan), (1, 0.1)]), "finite"),
        (lambda: OPEN.solution(modes={"n": [1, 2], "a": [0.1]}), "one length"),
        (lambda: cornu.Problem("phi'' = 1 + cos(phi)/9; phi(1) = 2").crossing().jump(0.5), "start"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(cornu.Error) as caught:
        call()
    assert words in str(caught.value) and "::" not in str(caught.value) and caught.value.kind != "Internal"


def test_a_syntax_error_shows_its_place_and_pickles():
    text = "φ″ = 1 + λ cos(φ) + 1/2a"
    with pytest.raises(ValueError) as caught:
        cornu.Problem(text)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.kind == "Syntax" and error.span == (len(text) - 1, len(text))
    assert str(error).splitlines()[1:] == ["    " + text, " " * (4 + error.span[0]) + "^" * len(range(*error.span))]


def test_a_missing_formula_is_a_key_error_too():
    formulas = PHASE.derive(1)
    assert formulas.get("rho_2") is None and "rho_2" not in formulas and formulas["rho_1"].arguments == ("X",)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: PHASE.solution({"a": 0.5}), "too large"),
        (lambda: PHASE.crossing({"a": 2}, order=2), "strong"),
        (lambda: PHASE.solution(VALUES, order="all", shift="paper"), "no effect"),
        (lambda: OPEN.solution(modes=[]), "no modes"),
        (lambda: cornu.Problem("phi'' = 1 + 0.01*x + 0.1*cos(phi)").solution().value(100.0), "beyond"),
        (lambda: cornu.Problem("w' = 1 + 0.1*cos(x*w)").solution(region="outer").state([np.nan, 0, 9]), "outside"),
        (lambda: cornu.Problem("w' = 1 + sum(n, k[n]*cos(n*x*w))").derive(2), "first order"),
    ],
)
def test_warnings_point_at_the_caller(call, words):
    with pytest.warns(cornu.Warning, match=words) as caught:
        call()
    assert [warning.filename for warning in caught] == [__file__]
