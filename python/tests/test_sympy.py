import numpy as np
import pytest
import sympy
from sympy import Eq, Rational, cos, pi, sin, sqrt

import cornu

x, a, b, p = sympy.symbols("x a b p")
VALUES = {a: 0.1, b: 0.002, p: 0.7}


def values_of(problem):
    return {own: value for own, value in VALUES.items() if own.name in problem.parameters}


def test_numbers_stay_exact():
    formulas, size = cornu.Problem("phi'' = 1 + lambda*cos(phi)").derive(2), sympy.Symbol("lambda")
    assert sympy.sympify(formulas["sigma_2"]) == size / 2 - sqrt(2) * size**2 / 4
    X = sympy.Symbol("X")
    assert formulas["rho_1"].sympy(sign=-1) == pi * X * (sympy.fresnelc(X) + Rational(1, 2)) - sin(pi * X**2 / 2)
    assert cornu.Problem("phi'' = 1 + 0.1*cos(phi)").derive(1)["sigma_1"].sympy() == Rational(1, 20)


@pytest.mark.parametrize(
    "equation, name, keywords",
    [
        ("phi'' = 1 + a*cos(phi - p) + b*sin(2*phi)", "phi_3", {"shift": "paper"}),
        ("phi'' = 2 + a*cos(phi); E' = b*sin(phi)", "E_3", {"shift": "common", "incoming": "p"}),
        ("phi'' = 1 + a*cos(phi); phi(-3) = 1; phi'(-3) = -2", "phi_3", {"shift": "common"}),
        ("phi'' = 1 + b*x + a*cos(phi)", "phi_3", {}),
        ("omega' = 1 + a*cos(x*omega - p)", "omega_inner", {"region": "inner"}),
        ("omega' = 1 + a*cos(x*omega)", "omega_outer", {"region": "outer", "depth": 3}),
    ],
)
def test_lambdify_gives_the_same_numbers(equation, name, keywords):
    problem = cornu.Problem(equation)
    values = values_of(problem) | ({p: 0.7} if "incoming" in keywords else {})
    function = sympy.lambdify([x, *values], problem.derive(**keywords)[name].sympy(), "scipy")
    solution = problem.solution(values, **keywords)
    for at in -3.0, 2.6:
        assert function(at, *values.values()) == pytest.approx(solution.state(at)[name.split("_")[0]], abs=1e-11)


@pytest.mark.parametrize(
    "equation, name, keywords, residual",
    [
        ("phi'' = 1 + a*cos(phi)", "phi_3", {}, lambda f: f.diff(x, 2) - 1 - a * cos(f)),
        ("phi'' = 1 + a*cos(phi)", "phi_3", {"incoming": 1}, lambda f: f.diff(x, 2) - 1 - a * cos(f)),
        ("phi'' = 1 + a*x + a*cos(phi)", "phi_3", {}, lambda f: f.diff(x, 2) - 1 - a * x - a * cos(f)),
        ("w' = 1 + a*cos(x*w)", "w_inner", {}, lambda f: f.diff(x) - 1 - a * cos(x * f)),
    ],
)
def test_the_derivatives_satisfy_the_equation(equation, name, keywords, residual):
    left = residual(cornu.Problem(equation).derive(**keywords)[name].sympy())
    function = sympy.lambdify([x, a], left, "mpmath")
    for at in -1.3, 0.8:
        assert 12 < abs(function(at, 0.004) / function(at, 0.002)) < 20


def test_one_side_satisfies_the_equation_exactly():
    phi = cornu.Problem("phi'' = 1 + a*cos(phi)").derive(2)["phi_2"].sympy(sign=1)
    residual = phi.diff(x, 2) - 1 - a * cos(phi)
    assert [sympy.simplify(residual.diff(a, k).subs(a, 0).expand()) for k in range(3)] == [0, 0, 0]


def test_open_sums():
    formula = cornu.Problem("phi'' = 1 + sum(n, a[n]*cos(n*phi))").derive(2)["phi_2"]
    listed = cornu.Problem("phi'' = 1 + 0.1*cos(phi) + 0.02*cos(2*phi)").solution(order=2, shift="paper").value(-2.0)
    written = formula.sympy(modes=[1, 2]).subs({"a_1": 0.1, "a_2": 0.02, x: -2})
    base = sympy.IndexedBase("a")
    summed = formula.sympy().subs(x, -2).subs(sympy.oo, 2).doit().subs({base[1]: 0.1, base[2]: 0.02})
    assert [float(written), float(summed)] == pytest.approx([listed] * 2, abs=1e-13)


def test_the_sums_to_all_orders():
    problem = cornu.Problem("phi'' = 1 + 0.1*cos(phi)")
    sigma = problem.derive(shift="exact")["sigma"].sympy()
    assert float(sigma.subs(sympy.oo, 20).doit()) == pytest.approx(problem.solution(shift="exact").shift, abs=1e-14)
    jump = problem.derive("all", only="jump", incoming=0.5)["delta_dphi"].sympy().subs(sympy.oo, 16)
    assert sympy.lambdify([], jump, "scipy")() == pytest.approx(problem.crossing().jump(0.5).delta_dphi, abs=1e-10)


def test_the_compact_form_names_its_integrals():
    formulas, (t, y) = cornu.Problem("phi'' = 1 + a*cos(phi)").derive(2, form="compact"), sympy.symbols("t y")
    assert formulas["T_1"].sympy() == sympy.Integral(a * cos(t**2 / 2), (t, y, sympy.oo))
    assert sympy.simplify(formulas["rho_1"].sympy().diff(y, 2).doit(integrals=False) - a * cos(y**2 / 2)) == 0


@pytest.mark.parametrize("form", ["paper", "compact"])
@pytest.mark.parametrize(
    "equation, order",
    [
        ("phi'' = 2 + sum(n, a[n]*cos(n*phi - p[n])); q'' = 1 + sum(n, b[n]*cos(n*phi)); phi(1) = p", 2),
        ("phi'' = 1 + a*cos(r*phi) + atan(b)*exp(p)*cos(s*phi)", 2),
        ("omega' = 1 + a*cos(x*omega)", 5),
    ],
)
def test_every_definition_converts(equation, order, form):
    problem = cornu.Problem(equation)
    for formula in problem.derive(order, form=form).values():
        names = {own.name.partition("[")[0] for own in formula.sympy().free_symbols}
        assert names <= {*problem.parameters, *formula.arguments, "x", "a", "b", "p"}


def test_a_problem_from_sympy():
    t, size = sympy.Symbol("t", real=True), sympy.Symbol(r"\lambda", positive=True)
    phi, E = sympy.Function("phi")(t), sympy.Function("E")(t)
    problem = cornu.Problem(
        [
            phi.diff(t, 2) - 2 - size * cos(phi - pi / 3) / 4 + 0.01 * sin(phi) ** 2,
            Eq(E.diff(t), sqrt(2) * a**-2 * sin(2 * phi)),
            Eq(phi.subs(t, -3), Rational(1, 2)),
            Eq(phi.diff(t).subs(t, -3), -6),
        ]
    )
    typed = cornu.Problem("""phi''(t) = 2 + lambda/4*cos(phi - pi/3) - 0.01*sin(phi)^2; E' = sqrt(2)/a^2*sin(2*phi)
        phi(-3) = 1/2; phi'(-3) = -6""")
    state, expected = problem.solution({size: 0.1, a: 3}).state(1.0), typed.solution({"lambda": 0.1, "a": 3}).state(1.0)
    assert dict(state) == pytest.approx(dict(expected), abs=1e-13)
    assert problem.derive(1)["E_1"].sympy().free_symbols == {t, size, a}


def test_sums_and_exponentials_from_sympy():
    n, phi, size = sympy.Symbol("n", integer=True), sympy.Function("phi")(x), sympy.IndexedBase("k", real=True)
    expected = cornu.Problem("phi'' = 1 + 0.1*cos(phi) + 0.05*cos(2*phi)").solution().value(2.0)
    turn = sympy.exp(sympy.I * phi)
    for right, modes in [
        (sympy.Sum(size[n] * cos(n * phi), (n, 1, sympy.oo)), np.array([(1, 0.1), (2, 0.05)])),
        (sympy.Sum(cos(n * phi) / (10 * n), (n, 1, 2)), None),
        ((turn + 1 / turn + cos(2 * phi)) / 20, None),
    ]:
        solution = cornu.Problem(Eq(phi.diff(x, 2), 1 + right)).solution(modes=modes)
        assert solution.value(2.0) == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize("right", [sympy.gamma(a), sympy.Symbol("pi"), sympy.Symbol("a", real=True) + a, sympy.nan])
def test_what_has_no_form_is_refused(right):
    phi = sympy.Function("phi")(x)
    with pytest.raises(cornu.Error):
        cornu.Problem(Eq(phi.diff(x, 2), 1 + right * cos(phi)))


PHI = sympy.Function("phi")(x)


@pytest.mark.parametrize(
    "right, words",
    [
        ((sympy.exp(sympy.I * b) + sympy.exp(-sympy.I * b)) * cos(PHI), "I stands outside"),
        (cos(PHI - sympy.I), "I stands outside"),
        (cos(PHI) * cos(sympy.Symbol("varphi")), "one name"),
        (sympy.IndexedBase("A")[1] * cos(PHI) + sympy.Symbol("A_1") * cos(2 * PHI), "one name"),
        (sympy.exp(sympy.Symbol("i") * PHI) + sympy.exp(-sympy.Symbol("i") * PHI), "read as e or i"),
        (sympy.Symbol("e") ** (sympy.I * PHI) + sympy.Symbol("e") ** (-sympy.I * PHI), "read as e or i"),
        (sympy.Function("S")(b) * cos(PHI), "undefined function"),
        (sympy.Symbol("w", imaginary=True) * cos(PHI), "not real"),
    ],
)
def test_what_text_would_say_otherwise_is_refused(right, words):
    with pytest.raises(cornu.Error, match=words):
        cornu.Problem(Eq(PHI.diff(x, 2), 1 + a * right))


def test_an_open_sum_keeps_its_first_mode():
    sigma = cornu.Problem("phi'' = 1 + sum(n = 2..inf, a[n]*cos(n*phi))").derive(1)["sigma_1"]
    assert [own.limits[0][1:] for own in sigma.sympy().atoms(sympy.Sum)] == [(2, sympy.oo)]
    with pytest.raises(cornu.Error, match="from 2 up"):
        sigma.sympy(modes=[1, 2])


def test_an_indexed_symbol_comes_back():
    size = sympy.IndexedBase("A")[1]
    assert cornu.Problem(Eq(PHI.diff(x, 2), 1 + size * cos(PHI))).derive(1)["sigma_1"].sympy() == size / 2


def test_a_negative_constant_gets_a_warning():
    negative = sympy.Symbol("c", negative=True)
    with pytest.warns(cornu.Warning, match="take c as positive"):
        cornu.Problem(Eq(PHI.diff(x, 2), negative + a * cos(PHI))).derive(1)
