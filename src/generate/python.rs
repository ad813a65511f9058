//! A generated Python evaluator: the kernel's source, and then the equation's own part.

use itertools::Itertools;

use super::{Dialect, Generated};
use crate::kernel::tail_table::{NEAR, PIECES};
use crate::numeric::PhaseTerms;

pub const DIALECT: Dialect = Dialect {
    name: "python",
    comment: "#",
    reserved: RESERVED,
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

const COMMON: &str = include_str!("numpy/common.py");
const PHASE: &str = include_str!("numpy/phase.py");
const FREQUENCY: &str = include_str!("numpy/frequency.py");

/// What follows a module's description and imports.
fn body(source: &str) -> String {
    source.lines().skip_while(|line| *line != "# Kernel").skip(1).join("\n").trim().to_owned()
}

fn file(generated: &Generated) -> String {
    let Generated { system, options, header, constant, .. } = generated;
    let (unknown, time) = (&system.unknown, &system.time);
    let quoted = |choice: &dyn std::fmt::Debug| format!("\"{choice:?}\"").to_lowercase();
    let (base, choices, kernel) = match &generated.terms {
        Some(terms) => (
            "_Phase",
            format!("{}, _ORDERS, _TAIL", quoted(&options.numeric_shift())),
            body(PHASE) + "\n\n\n" + &tables(terms),
        ),
        None => (
            "_Frequency",
            format!("{}, {}, {}", options.order, options.numeric_depth(), quoted(&options.region)),
            body(FREQUENCY),
        ),
    };
    let parameters = generated
        .parameters
        .iter()
        .map(|own| format!(", {}: {}", own.name, if own.is_mode_number { "int" } else { "float" }));
    let parameters: String = system
        .is_open()
        .then(|| ", modes: Iterable[Sequence[float]]".to_owned())
        .into_iter()
        .chain(parameters)
        .collect();
    let names = generated.parameters.iter().map(|own| &own.name).join(", ");
    let check = if names.is_empty() { String::new() } else { format!("[{names}] = _doubles({names})\n        ") };
    let mut modes = generated.modes.iter().map(|mode| format!("({})", mode.join(", ")));
    let modes = if system.is_open() {
        format!("[{} for mode in _checked(modes)]", modes.join(""))
    } else {
        format!("[\n{}            ]", modes.format_with("", |mode, f| f(&format_args!("                {mode},\n"))))
    };
    let common = body(COMMON);
    format!(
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
    )
}

fn tables(terms: &PhaseTerms) -> String {
    let factors = super::terms::factors(terms, |name, number| format!("_{name} = {number}\n"));
    let orders = super::terms::orders(terms, ['(', ')'], "", "_");
    let piece = |(at, (start, coefficients)): (usize, &(f64, &[[f64; 2]]))| {
        let lines =
            coefficients.chunks(2).map(|line| line.iter().map(|[re, im]| format!("({re:?}, {im:?})")).join(", "));
        format!(
            "    ({start:?}, {}, [\n        {},\n    ]),\n",
            if at < NEAR { "True" } else { "False" },
            lines.format(",\n        ")
        )
    };
    let pieces: String = PIECES.iter().enumerate().map(piece).collect();
    format!("{factors}\n_ORDERS: list[_Order] = [\n{orders}]\n\n_TAIL: list[_Piece] = [\n{pieces}]")
}
