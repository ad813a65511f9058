"""SymPy's equations in cornu's syntax, which the one parser then judges."""

from collections import Counter
from typing import Any, NoReturn

import sympy
from sympy.core.function import AppliedUndef

from ._errors import Error
from ._inputs import symbol
from ._to_sympy import CONSTANTS, FUNCTIONS

_NAMES = {own: name for name, own in (CONSTANTS | FUNCTIONS).items()} | {sympy.I: "I", sympy.E: "exp(1)"}


def equations(given: list[Any]) -> tuple[str, tuple[Any, ...]]:
    """The text of a system, and its symbols. An expression on its own equals zero."""
    if not all(isinstance(own, sympy.Equality | sympy.Expr) for own in given):
        raise Error("this is not a list of SymPy equations", "give each as in sympy.Eq(left, right)", "Equation")
    sides = [own.args if isinstance(own, sympy.Equality) else (own, sympy.S.Zero) for own in given]
    text = "\n".join(f"{expression(left)} = {expression(right)}" for left, right in sides)
    return text, symbols(*given)


def symbols(*given: Any) -> tuple[Any, ...]:
    bases = {base for own in given for base in own.atoms(sympy.IndexedBase)}
    found = {name for own in given for name in own.atoms(sympy.Symbol)} - {base.label for base in bases}
    functions = {call.func for own in given for call in own.atoms(AppliedUndef)}
    members = {member for own in given for member in own.atoms(sympy.Indexed)}
    names = [symbol(own.name) for own in (*found, *functions)]
    names += [f"{symbol(own.base.name)}_{own.indices[0]}" for own in members if own.indices[0].is_Integer]
    if twice := next((name for name, count in Counter(names).items() if count > 1), None):
        mend = "rename one, or give the name one set of assumptions"
        raise Error(f"two different symbols have one name, {twice}", mend, "Equation")
    _check_meanings(sympy.Tuple(*given))
    return (*found, *bases)


def _check_meanings(given: Any) -> None:
    """Refuses what the text would say otherwise than SymPy does. In text, i, e, C and S depend on where they stand."""

    def refuse(cause: str, mend: str) -> NoReturn:
        raise Error(cause, mend, "Equation")

    waves = [own for own in given.atoms(sympy.exp, sympy.Pow) if own.exp.has(AppliedUndef)]
    if given.xreplace({own: sympy.Dummy() for own in waves}).has(sympy.I):
        refuse("I stands outside an exponential of the unknown", "write this term with cos and sin")
    for wave in waves:
        is_base = wave.base.is_Symbol and wave.base.name in ("e", "E")
        if is_base or any(own.name in ("i", "I") for own in wave.exp.atoms(sympy.Symbol)):
            refuse(f"a symbol in {wave} would be read as e or i", "use sympy.exp and sympy.I, or rename it")
    for own in given.atoms(sympy.Symbol):
        if own.is_real is False:
            refuse(f"{own} is not real, and all of cornu's symbols are", "write this term with real symbols")
    unknowns = {own.expr.func for own in given.atoms(sympy.Derivative)}
    for call in given.atoms(AppliedUndef):
        if call.name in FUNCTIONS and call.func not in unknowns:
            refuse(f"{call} is an undefined function", "use a symbol, or sympy.fresnelc or sympy.fresnels")


def expression(expr: Any) -> str:
    match expr:
        case sympy.Symbol() | sympy.IndexedBase():
            return symbol(expr.name)
        case sympy.Indexed(indices=[index]):
            return f"{expression(expr.base)}[{expression(index)}]"
        case sympy.Rational():
            return str(expr)
        case sympy.Float():
            # A double stands for the shortest decimal that gives it, as if that had been typed.
            return repr(float(expr)) if expr._prec <= 53 else str(expr)
        case sympy.Add():
            return " + ".join(_tight(own) if own.could_extract_minus_sign() else expression(own) for own in expr.args)
        case sympy.Mul():
            return "*".join(map(_tight, expr.args))
        case sympy.Pow():
            return f"{_tight(expr.base)}^{_tight(expr.exp)}"
        case AppliedUndef(args=[at]):
            return f"{symbol(expr.name)}({expression(at)})"
        case sympy.Derivative(expr=AppliedUndef(args=[at]) as unknown) if set(expr.variables) == {at}:
            return _primed(unknown, expr.derivative_count, at)
        case sympy.Subs(expr=sympy.Derivative(expr=AppliedUndef() as unknown) as slope) if len(expr.point) == 1:
            return _primed(unknown, slope.derivative_count, expr.point[0])
        case sympy.Sum(limits=[limits]):
            index, first, last = limits
            bounds = "" if (first, last) == (1, sympy.oo) else f" = {_tight(first)}..{_tight(last)}"
            return f"sum({expression(index)}{bounds}, {expression(expr.function)})"
        case _ if expr in _NAMES:
            return _NAMES[expr]
        case _ if expr.func in _NAMES:
            return f"{_NAMES[expr.func]}({', '.join(map(expression, expr.args))})"
    raise Error(f"cornu has no form for {expr}", "use sums, products, powers, sines and cosines", "Equation")


def _tight(expr: Any) -> str:
    is_bare = expr.is_Symbol or expr.is_Function or (expr.is_Integer and expr >= 0) or expr is sympy.oo
    return expression(expr) if is_bare else f"({expression(expr)})"


def _primed(unknown: Any, count: int, at: Any) -> str:
    return symbol(unknown.name) + "'" * int(count) + f"({expression(at)})"
