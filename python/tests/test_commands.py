"""The package gives what the command line gives."""

import numpy as np
import pytest

import cornu

PHASE = "phi'' = 1 + 0.1*cos(phi - 0.7)"
SYSTEM = "phi'' = 2 + 0.1*cos(phi - 0.7); E' = 0.02*cos(phi); q'' = 1 + 0.03*sin(2*phi)"
START = "phi'' = 1 + 0.1*cos(phi); phi(-5) = 1; phi'(-5) = -6"
DRIFT = "phi'' = 1 + 0.001*x + 0.02*cos(phi)"
FREQUENCY = "omega' = 1 + 0.1*cos(x*omega)"
NUMBERS = [
    (PHASE, {}),
    (PHASE, {"order": 5, "shift": "exact"}),
    (SYSTEM, {"order": "all", "incoming": 0.3}),
    (SYSTEM, {"order": 2, "incoming": "pi/4"}),
    (START, {"order": 4}),
    (DRIFT, {}),
    (FREQUENCY, {"order": 2, "depth": 4}),
]


def flags(keywords):
    return [f"--{name.replace('_', '-')}={value}" for name, value in keywords.items()]


def assert_same_columns(columns, csv):
    header, *rows = (line.split(",") for line in csv.splitlines())
    assert list(columns) == header
    assert np.array_equal(np.array(list(columns.values())).T.reshape(len(rows), -1), np.array(rows, float))


@pytest.mark.parametrize(
    "equation, keywords",
    [
        (PHASE, {}),
        (PHASE, {"order": 5, "form": "compact", "shift": "common"}),
        (PHASE, {"only": "sigma", "order": 12}),
        (PHASE, {"only": "rho_4,sigma_4"}),
        (SYSTEM, {"only": "jump", "order": "all"}),
        (SYSTEM, {"only": "delta_E", "incoming": 0.3}),
        (FREQUENCY, {"region": "outer", "depth": 3}),
    ],
)
def test_derive(command, equation, keywords):
    formulas, arguments = cornu.Problem(equation).derive(**keywords), ["derive", equation, *flags(keywords)]
    assert str(formulas) == command(*arguments)
    assert formulas.wolfram() == command(*arguments, "--format=wolfram")
    assert formulas.latex(standalone=True, width="column") == command(*arguments, "--standalone", "--width=column")
    assert formulas.latex(width="12cm") == command(*arguments, "--format=latex", "--width=12cm")


def test_small_symbols_checks_and_statistics():
    problem = cornu.Problem("phi'' = 1 + e*cos(phi) + e^2*cos(2*phi)", small="e")
    assert str(problem.derive(2)["sigma_2"]) == "e/2"
    formulas = cornu.Problem(PHASE).derive(2, check=True)
    assert formulas.checked and [row.order for row in formulas.stats()] == [1, 2]


@pytest.mark.parametrize("format, keywords", [("rust", {"order": "all"}), ("python", {}), ("c", {"only": "jump"})])
def test_generate(command, format, keywords):
    expected = command("derive", PHASE, f"--format={format}", *flags(keywords))
    assert cornu.Problem(PHASE).generate(format, **keywords) == expected


@pytest.mark.parametrize("equation, keywords", NUMBERS)
def test_eval(command, equation, keywords):
    x = np.array([-2.0, 0.0, 0.5, 3.0])
    state = cornu.Problem(equation).solution(**keywords).state(x)
    assert_same_columns({"x": x, **state}, command("eval", equation, "--x=-2,0,0.5,3", *flags(keywords)))


@pytest.mark.parametrize("equation, keywords", [(SYSTEM, {}), (SYSTEM, {"order": 2}), (DRIFT, {})])
def test_jump_and_budget(command, equation, keywords):
    crossing, arguments = cornu.Problem(equation).crossing(**keywords), ["jump", equation, *flags(keywords)]
    assert_same_columns(crossing.jump([0.5, 2]), command(*arguments, "--incoming=0.5,2"))
    rows = [{"modes": modes, "drift": drift, **part} for (modes, drift), part in crossing.budget(0.5).items()]
    columns = {name: [row[name] for row in rows] for name in rows[0]}
    assert_same_columns(columns, command(*arguments, "--incoming=0.5", "--budget"))


def test_jump_of_a_start(command):
    assert_same_columns(cornu.Problem(START).crossing().jump(), command("jump", START))


@pytest.mark.parametrize("equation, keywords", [*NUMBERS, (DRIFT, {"incoming": 0.5, "order": 2})])
def test_verify(command, equation, keywords):
    verification = cornu.Problem(equation).verify(**keywords)
    rows = [line.split() for line in command("verify", equation, *flags(keywords)).splitlines() if line[0] == " "]
    rows = [row for row in rows if row[0].isalnum()]
    reports = verification.solution + verification.jumps
    assert verification and [str(report.order) for report in reports] == [row[0] for row in rows]
    assert [report.error for report in reports] == pytest.approx([float(row[1]) for row in rows], rel=0.02, abs=1e-11)


def test_a_strong_resonance_fails_verification(command):
    with pytest.warns(cornu.Warning, match='order="all"'):
        verification = cornu.Problem("phi'' = 1 + 2*cos(phi)").verify(order=1)
    assert not verification and "strong" in repr(verification)
    command("verify", "phi'' = 1 + 2*cos(phi)", "--order=1", status=1)


@pytest.mark.parametrize("show", ["solution", "terms", "errors", "shift", "jump"])
def test_plot(command, tmp_path, show):
    plot = cornu.Problem(PHASE).plot(show=show, order=2)
    plot.save(tmp_path / "plot.svg")
    expected = command("plot", PHASE, f"--show={show}", "--order=2")
    assert plot._repr_svg_() == (tmp_path / "plot.svg").read_text("utf-8") == expected


def test_version(command):
    assert command("--version").split() == ["cornu", cornu.__version__]
