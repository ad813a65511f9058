import collections
from fractions import Fraction

import numpy as np
import pytest

import cornu

PROBLEM = cornu.Problem("phi'' = 1 + lambda*cos(phi); E' = 0.02*sin(phi)")
GRID = np.arange(-12.0, 12.0).reshape(2, 3, 4)
ARRAYS = [
    GRID,
    GRID.T,
    GRID[::-1, :, ::2],
    np.broadcast_to(2.5, (2, 3)),
    np.frombuffer(b"\0" + GRID.tobytes(), offset=1),
    np.empty((0, 3)),
    np.linspace(-9, 9, 9001),
    [[1, 2.5]],
    [Fraction(1, 3), 10**20],
    *(abs(GRID).astype(kind) for kind in [">f8", "f4", "f2", "i1", "u8", "?", np.longdouble]),
]


@pytest.mark.parametrize("x", ARRAYS)
@pytest.mark.parametrize("order", [3, "all"])
def test_arrays_keep_their_shape_and_agree_with_scalars(x, order):
    solution, crossing = PROBLEM.solution({"lambda": 0.1}, order=order), PROBLEM.crossing({"lambda": 0.1}, order=order)
    for function in (
        solution.value,
        solution.derivative,
        lambda x: solution.state(x).E,
        lambda x: crossing.jump(x).delta_E,
    ):
        result = function(x)
        assert result.shape == np.shape(x) and result.dtype == np.float64
        assert result.ravel().tolist() == [function(float(own)) for own in np.ravel(x)]


@pytest.mark.parametrize("x", [2, 2.0, np.float32(2), np.int64(2), np.array(2.0), Fraction(2)])
def test_scalars_give_scalars(x):
    solution = PROBLEM.solution({"lambda": 0.1}, order="all")
    results = [solution.value(x), solution.derivative(x), *solution.state(x).values()]
    assert {type(own) for own in [*results, *PROBLEM.crossing({"lambda": 0.1}).jump(x).values()]} == {float}
    assert results[0] == pytest.approx(2.1719364385226, abs=1e-12)


def test_nan_gives_nan():
    solution = PROBLEM.solution({"lambda": 0.1})
    assert np.isnan([solution.value(np.nan), *solution.state([np.nan]).E]).all()
    assert np.isnan(PROBLEM.crossing({"lambda": 0.1}).jump(np.inf).delta_E)


def test_modes_in_every_form(tmp_path):
    problem = cornu.Problem("phi'' = 1 + sum(n, lambda[n]*cos(n*phi - psi[n]))")
    rows, names = [(1, 0.1, 0.7), (2, 0.02, 2.1)], ["n", "lambda", "psi"]
    (file := tmp_path / "modes.csv").write_text("n;amplitude;phase\n1;0,1;0,7\n2;0,02;2,1\n", "utf-16")
    columns = dict(zip(names, np.transpose(rows), strict=True))
    records = [dict(zip(names, row, strict=True)) for row in rows]
    expected = cornu.Problem("phi'' = 1 + 0.1*cos(phi - 0.7) + 0.02*cos(2*phi - 2.1)").solution().value(2.0)
    for modes in (
        rows,
        iter(rows),
        np.array(rows),
        np.rec.fromrecords(rows, names=names),
        columns,
        records,
        file,
        str(file),
    ):
        assert problem.solution(modes=modes).value(2.0) == pytest.approx(expected, abs=1e-15)


def test_values_take_any_spelling():
    problem = cornu.Problem("phi'' = 1 + lambda[1]*cos(phi)")
    assert problem.parameters == ("lambda_1",)
    spellings = [{"lambda_1": 0.125}, {"λ₁": "1/8"}, {"lambda[1]": Fraction(1, 8)}, {r"\lambda_1": np.float32(0.125)}]
    assert len({problem.solution(values).value(2.0) for values in spellings}) == 1


def test_new_numbers_share_one_derivation():
    from cornu._source import _solve

    problem, before = cornu.Problem("phi'' = 1 + incoming*cos(phi)"), _solve.cache_info().misses
    results = {problem.solution({"incoming": size}, order=9, incoming=size).value(1.0) for size in (0.01, 0.02, 0.03)}
    assert len(results) == 3 and _solve.cache_info().misses == before + 1


def test_a_scalar_phase_gives_what_an_array_does():
    crossing = cornu.Problem("phi'' = 1 + cos(phi)/9; E' = sin(phi)").crossing()
    in_array = {name: column[0] for name, column in crossing.jump([0.5]).items()}
    assert dict(crossing.jump(0.5)) == in_array


def test_a_named_row_is_read_by_its_names():
    problem = cornu.Problem("phi'' = 1 + sum(n, lambda[n]*cos(n*phi - psi[n]))")
    row = collections.namedtuple("Row", "n phase amplitude")(1, 0.3, 0.1)
    assert problem.solution(modes=[row]).value(2.0) == problem.solution(modes=[(1, 0.1, 0.3)]).value(2.0)
