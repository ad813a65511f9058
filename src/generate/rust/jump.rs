//! Generated Rust for the jumps: the kernel's, or with drift the formulas.

use itertools::Itertools;

use super::{checks, constructor, kernel, signature, system};
use crate::Result;
use crate::generate::{Generated, jump};

pub fn file(generated: &Generated) -> Result<String> {
    let names: Vec<String> = generated.system.columns().iter().map(|name| format!("delta_{name}")).collect();
    let (state, new, jump, sources) = if generated.system.has_drift() {
        let code = jump::straight(generated)?;
        let coefficients = code.coefficients.iter().map(|own| format!("            {own},\n")).join("");
        let new = format!(
            "let k = [\n{coefficients}        ];\n        kernel::common::check_finite(&k)?;\n        \
             if k[0] == 0.0 {{ Err(Error::ZeroConstant) }} else {{ Ok(Self(k)) }}"
        );
        let body = code.body("        ", |is_changed| if is_changed { "let mut " } else { "let " }, ";");
        let fields = code.jumps.iter().map(|(name, value)| format!("{name}: {value}")).join(", ");
        let jump = format!(
            "let k = &self.0;\n        let {}: f64 = k[0] * phase;\n{body}        Jump {{ {fields} }}",
            code.phase
        );
        (format!("[f64; {}]", code.coefficients.len()), new, jump, "common")
    } else {
        let order =
            if generated.options.is_all { "None".to_owned() } else { format!("Some({})", generated.options.order) };
        let new =
            format!("{}\n        kernel::crossing::Crossing::new(&system, {order}).map(Self)", system(generated)?);
        let (count, list) = (names.len(), names.join(", "));
        let jump = format!(
            "let mut jumps = [0.0; {count}];
        self.0.add_jumps(phase, |_| true, &mut jumps);
        let [{list}] = jumps;
        Jump {{ {list} }}"
        );
        (
            "kernel::crossing::Crossing".to_owned(),
            new,
            jump,
            "common crossing exact far lanes panel passage periodic pieces system",
        )
    };
    let fields = names
        .iter()
        .zip(generated.system.columns())
        .map(|(name, own)| format!("    /// The jump of `{own}`.\n    pub {name}: f64,\n"))
        .join("");
    let (header, new) =
        (&generated.header, constructor("crossing", &signature(generated), &(checks(generated) + &new)));
    let (uses, kernel) = (super::uses(generated), kernel(sources));
    Ok(format!(
        r#"{header}
{uses}
/// The outgoing unforced solution less the incoming one, both taken when the incoming one reaches resonance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(dead_code, non_snake_case)]
pub struct Jump {{
{fields}}}

/// The crossing, for one set of values.
#[derive(Clone, Debug)]
pub struct Crossing({state});

#[allow(dead_code, non_snake_case, unused_variables)]
impl Crossing {{
{new}
    /// The jumps at an incoming phase. They are NaN if that is not finite, or on a separatrix.
    #[rustfmt::skip]
    #[allow(clippy::all)]
    pub fn jump(&self, phase: f64) -> Jump {{
        {jump}
    }}
}}
{kernel}"#
    ))
}
