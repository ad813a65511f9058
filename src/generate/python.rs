//! A generated Python evaluator: the kernel's source, and then the equation's own part.

use itertools::Itertools;

use super::{Dialect, Generated, Parameter, jump};
use crate::kernel::tail_table::{NEAR, PIECES};
use crate::solve::tables::PhaseTerms;
use crate::system::Only;
use crate::{Error, Result};

pub const DIALECT: Dialect = Dialect {
    name: "python",
    comment: "#",
    reserved: RESERVED,
    suffix: "",
    is_lower_case: false,
    listed: ["mode[0]", "mode[1]", "mode[2]"],
    to_float: "@",
    multiple: "# * @",
    // NumPy's functions give NaN where Python's operators would raise, so all the languages fail alike.
    library: "np.",
    renamed: &[("pow", "float_power"), ("atan", "arctan"), ("ln", "log")],
    sign: "np.sign(@)",
    divide: Some("np.divide"),
    file,
};

/// Keywords, names that are easily taken for digits, and the names that `Solution.__init__` uses itself.
const RESERVED: &str = "False None True and as assert async await break class continue def del elif else except
    finally for from global if import in is lambda nonlocal not or pass raise return try while with yield l I O
    self np mode modes super";

const COMMON: &str = include_str!("arrays/common.py");

/// What follows a module's description and imports.
fn body(source: &str) -> String {
    source.lines().skip_while(|line| *line != "# Kernel").skip(1).join("\n").trim().to_owned()
}

/// What follows `self` in the constructor, and the statement that makes doubles of the numbers among it.
fn signature(generated: &Generated) -> (String, String) {
    let declared = |own: &Parameter| format!(", {}: {}", own.name, if own.is_mode_number { "int" } else { "float" });
    let lists = generated.sums.iter().map(|sum| format!(", {}: Iterable[Sequence[float]]", sum.name));
    let names = generated.parameters.iter().map(|own| &own.name).join(", ");
    let doubles = if names.is_empty() { String::new() } else { format!("[{names}] = _doubles({names})\n        ") };
    (lists.chain(generated.parameters.iter().map(declared)).collect(), doubles)
}

fn jumps(generated: &Generated) -> Result<String> {
    let (header, code, (parameters, check)) = (&generated.header, jump::straight(generated)?, signature(generated));
    let common = COMMON[COMMON.find("class Error").unwrap_or(0)..COMMON.find("def _checked").unwrap_or(0)].trim();
    let fields = code.jumps.iter().map(|(name, _)| format!("    {name}: Any\n")).join("");
    let coefficients = code.coefficients.iter().map(|own| format!("                {own},\n")).join("");
    let check_number = |at: &usize| {
        format!(
            r#"        if self._k[{at}] % 1 or not 1 <= self._k[{at}] <= 1000:
            raise Error("a mode number is out of range; use a whole number from 1 to 1000")
"#
        )
    };
    let numbers = code.numbers.iter().map(check_number).join("");
    let (phase, body) = (&code.phase, code.body("        ", |_| "", ""));
    let values = code.jumps.iter().map(|own| format!("zero + {}", own.1)).join(", ");
    Ok(format!(
        r#"{header}"""`Crossing` gives the jumps across the resonance. It needs Python 3.10 or later."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

__all__ = ["Crossing", "Error", "Jump"]


{common}


class Jump(NamedTuple):
    """The outgoing unforced solution less the incoming one, both taken when the incoming one reaches resonance."""

{fields}

class Crossing:
    """The crossing for one set of values. Raises `Error` if one is not finite or the constant term is zero."""

    def __init__(self{parameters}) -> None:
        {check}with np.errstate(all="ignore"):
            self._k = _doubles(
{coefficients}            )
        if self._k[0] == 0:
            raise Error("the constant term is zero; use any other value")
{numbers}
    def jump(self, phase: ArrayLike) -> Jump:
        """The jumps at an incoming phase, a scalar or an array of any shape."""
        k = self._k
        {phase} = k[0] * np.asanyarray(phase).astype(float, casting="same_kind")
        zero = 0.0 * {phase}
{body}        return Jump({values})
"#
    ))
}

fn file(generated: &Generated) -> Result<String> {
    if generated.options.only == Only::Jump {
        return jumps(generated);
    }
    let Some((base, source, choices)) = &generated.recipe.python else {
        let cause = "standalone Python solves one equation from the paper's start, to a finite order";
        return Err(Error::unsupported(cause, "use the Python package or Rust, or Options::only_jump"));
    };
    let Generated { system, recipe, header, .. } = generated;
    let (unknown, time, constant) =
        (&system.resonant().name, &system.time, generated.coder.code(&system.resonant().constant)?);
    let kernel = [body(source)].into_iter().chain(recipe.terms.map(tables)).join("\n\n\n");
    let ((parameters, check), tuple) = (signature(generated), |mode: &super::Coded| format!("({})", mode.join(", ")));
    let list = |sum: &super::Sum| match &sum.modes[..] {
        [only] => format!("[{} for mode in _checked({})]", tuple(only), sum.name),
        all => format!("[own for mode in _checked({}) for own in ({})]", sum.name, all.iter().map(tuple).join(", ")),
    };
    let modes = if system.is_open() {
        generated.sums.iter().map(list).join(" + ")
    } else {
        let listed = generated.listed(0)?.iter().map(|mode| format!("                {},\n", tuple(mode))).join("");
        format!("[\n{listed}            ]")
    };
    let common = body(COMMON);
    Ok(format!(
        r#"{header}"""`Solution` evaluates {unknown}({time}). It needs Python 3.10 or later."""

from collections.abc import Iterable, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["Error", "Solution"]

{common}


{kernel}


class Solution({base}):
    """The solution for one set of values. Raises `Error` if one is not finite or a mode number is not 1 to 1000."""

    def __init__(self{parameters}) -> None:
        {check}with np.errstate(all="ignore"):
            modes = {modes}
            super().__init__({constant}, modes, {choices})
"#
    ))
}

fn tables(terms: &PhaseTerms) -> String {
    let factors = super::terms::factors(terms, |name, number| format!("_{name} = {number}\n"));
    let orders = super::terms::orders(terms, ['(', ')'], "", "_");
    let piece = |(at, (start, coefficients)): (usize, &(f64, &[[f64; 2]]))| {
        let lines =
            coefficients.chunks(2).map(|line| line.iter().map(|[re, im]| format!("({re:?}, {im:?})")).join(", "));
        let is_near = if at < NEAR { "True" } else { "False" };
        format!("    ({start:?}, {is_near}, [\n        {},\n    ]),\n", lines.format(",\n        "))
    };
    let pieces: String = PIECES.iter().enumerate().map(piece).collect();
    format!("{factors}\n_ORDERS: list[_Order] = [\n{orders}]\n\n_TAIL: list[_Piece] = [\n{pieces}]")
}
