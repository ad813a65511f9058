//! The jumps as a C99 header.

use std::hash::BuildHasher;

use itertools::Itertools;

use super::{Dialect, Generated, jump};
use crate::system::Only;
use crate::{Error, Result};

pub const DIALECT: Dialect = Dialect {
    name: "c",
    comment: "//",
    reserved: "",
    // Headers define more macros than any list holds, and C passes arguments by position alone.
    suffix: "_",
    is_lower_case: false,
    listed: ["", "", ""],
    to_float: "(double)@",
    multiple: "# * @",
    library: "",
    renamed: &[("ln", "log"), ("abs", "fabs")],
    sign: "(double)((@ > 0.0) - (@ < 0.0))",
    divide: None,
    file,
};

fn file(generated: &Generated) -> Result<String> {
    if generated.options.only != Only::Jump {
        return Err(Error::unsupported("generated C holds the jumps alone", "add Options::only_jump, or use Rust"));
    }
    let (header, code) = (&generated.header, jump::straight(generated)?);
    let parameters: String = generated
        .parameters
        .iter()
        .map(|own| format!(", {} {}", if own.is_mode_number { "unsigned" } else { "double" }, own.name))
        .collect();
    let finite: String = generated
        .parameters
        .iter()
        .map(|own| format!("    if (!isfinite((double){})) return 1;\n", own.name))
        .collect();
    let numbers: String = code.numbers.iter().map(|at| format!(" || k[{at}] < 1.0 || k[{at}] > 1000.0")).collect();
    let (count, coefficients) =
        (code.coefficients.len(), code.coefficients.iter().map(|own| format!("        {own},\n")).join(""));
    let fields: String = code.jumps.iter().map(|(name, _)| format!("    double {name};\n")).collect();
    let (phase, body, values) =
        (&code.phase, code.body("    ", |_| "double ", ";"), code.jumps.iter().map(|own| &own.1).join(", "));
    // Two different headers in one file must clash, and not pass for one.
    let guard = format!("CORNU_CROSSING_{:016X}_H", rustc_hash::FxBuildHasher.hash_one(header));
    Ok(format!(
        r"{header}
#ifndef {guard}
#define {guard}

#include <math.h>

// The crossing, for one set of values.
typedef struct {{
    double k[{count}];
}} cornu_crossing;

// The outgoing unforced solution less the incoming one, both taken when the incoming one reaches resonance.
typedef struct {{
{fields}}} cornu_jump;

// Prepares the crossing and returns 0. Returns 1 if a value is not finite, a mode number is not from 1 to 1000, or
// the constant term is zero.
static inline int cornu_crossing_new(cornu_crossing *crossing{parameters}) {{
    const double k[{count}] = {{
{coefficients}    }};
{finite}    if (k[0] == 0.0{numbers}) return 1;
    for (int at = 0; at < {count}; at++) {{
        if (!isfinite(k[at])) return 1;
        crossing->k[at] = k[at];
    }}
    return 0;
}}

// The jumps at an incoming phase.
static inline cornu_jump cornu_crossing_jump(const cornu_crossing *crossing, double phase) {{
    const double *k = crossing->k;
    const double {phase} = k[0] * phase;
    (void){phase};
{body}    const cornu_jump jump = {{{values}}};
    return jump;
}}

#endif
"
    ))
}
