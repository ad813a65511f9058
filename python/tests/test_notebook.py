import re

import cornu


def is_balanced(latex):
    pairs = [("{", "}"), (r"\\left\b", r"\\right\b"), (r"\\begin", r"\\end")]
    return all(len(re.findall(left, latex)) == len(re.findall(right, latex)) for left, right in pairs)


def test_short_formulas_are_whole():
    formulas = cornu.Problem("phi'' = 1 + lambda*cos(phi)").derive(2)
    shown = formulas._repr_latex_()
    assert shown.count("={}&") == len(formulas) and "cut short" not in shown and is_balanced(shown)
    assert not re.search(r"%|group|align\*", shown)
    assert formulas["phi_2"]._repr_latex_() == rf"$\displaystyle {formulas['phi_2'].latex()}$"


def test_long_formulas_are_cut_short_with_a_note():
    formulas = cornu.Problem("phi'' = 1 + a*cos(phi - p) + b*cos(2*phi - q)").derive(5)
    for own in formulas, formulas["rho_5"], formulas["phi_5"]:
        shown = own._repr_latex_()
        assert "cut short" in shown and r"\cdots" in shown and is_balanced(shown)
        assert 1000 < len(shown) < 15_000 < len(own.latex())
