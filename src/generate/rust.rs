//! A generated Rust evaluator: the equation's own part, and then the kernel's source.

use itertools::Itertools;

use super::{Dialect, Generated};
use crate::numeric::PhaseTerms;

pub const DIALECT: Dialect = Dialect {
    name: "rust",
    comment: "//",
    reserved: RESERVED,
    is_lower_case: true,
    listed: ["mode.n", "mode.amplitude", "mode.phase"],
    to_float: "f64::from(@)",
    multiple: "@.saturating_mul(#)",
    library: "f64::",
    renamed: &[("pow", "powf")],
    sign: "f64::from(i8::from(@ > 0.0) - i8::from(@ < 0.0))",
    divide: None,
    file,
};

/// Keywords, and the names that `Solution::new` uses itself.
const RESERVED: &str = "abstract as async await become box break const continue crate do dyn else enum extern false
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct super
    trait true try type typeof unsafe unsized use virtual where while yield mode modes f64 i8 kernel";

macro_rules! sources {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../kernel/", $name, ".rs")))),*] };
}

const PHASE: &[(&str, &str)] = sources!("common", "lanes", "phase", "shift", "tail", "tail_table");
const FREQUENCY: &[(&str, &str)] = sources!("common", "frequency", "lanes", "outer", "panel");

fn file(generated: &Generated) -> String {
    let Generated { system, options, header, constant, .. } = generated;
    let (unknown, time) = (&system.unknown, &system.time);
    let (kernel, choices, sources) = match &generated.terms {
        Some(_) => ("phase::Phase", format!("kernel::phase::Shift::{:?}, ORDERS", options.numeric_shift()), PHASE),
        None => {
            let choices = format!(
                "{}, {}, kernel::frequency::Region::{:?}",
                options.order,
                options.numeric_depth(),
                options.region
            );
            ("frequency::Frequency", choices, FREQUENCY)
        }
    };
    let parameters = generated
        .parameters
        .iter()
        .map(|own| format!("{}: {}", own.name, if own.is_mode_number { "u32" } else { "f64" }));
    let parameters = system.is_open().then(|| "modes: &[Mode]".to_owned()).into_iter().chain(parameters).join(", ");
    let floats = generated.parameters.iter().filter(|own| !own.is_mode_number).map(|own| &own.name).join(", ");
    let check = if floats.is_empty() {
        String::new()
    } else {
        format!("kernel::common::check_finite(&[{floats}])?;\n        ")
    };
    let mut modes = generated
        .modes
        .iter()
        .map(|[n, amplitude, phase]| format!("Mode {{ n: {n}, amplitude: {amplitude}, phase: {phase} }}"));
    let (modes, visibility) = if system.is_open() {
        let check = "modes.iter().try_for_each(|mode| kernel::common::check_finite(&[mode.amplitude, mode.phase]))?;";
        (
            format!("{check}\n        let modes: Vec<Mode> = modes.iter().map(|mode| {}).collect();", modes.join("")),
            "pub ",
        )
    } else {
        (
            format!(
                "let modes = [\n{}        ];",
                modes.format_with("", |mode, f| f(&format_args!("            {mode},\n")))
            ),
            "",
        )
    };
    let sigma = generated.terms.map_or("", |_| SIGMA);
    let table = generated.terms.map(table).unwrap_or_default();
    let modules =
        sources.iter().map(|(name, source)| format!("    pub mod {name} {{\n{}    }}\n", indented(source))).join("\n");
    format!(
        r#"{header}
pub use self::kernel::common::Error;
{visibility}use self::kernel::common::Mode;

/// The solution `{unknown}({time})`, for one set of values.
#[derive(Clone, Debug)]
pub struct Solution(kernel::{kernel});

#[allow(dead_code)]
impl Solution {{
    /// Prepares the solution.
    ///
    /// # Errors
    /// If a value is not finite, a mode number is not from 1 to 1000, or the solution does not exist.
    #[rustfmt::skip]
    #[allow(clippy::all)]
    pub fn new({parameters}) -> Result<Self, Error> {{
        {check}{modes}
        kernel::{kernel}::new({constant}, &modes, {choices}).map(Self)
    }}
{METHODS}{sigma}}}
{table}
#[rustfmt::skip]
#[allow(dead_code, unreachable_pub)]
mod kernel {{
{modules}}}
"#
    )
}

fn indented(source: &str) -> String {
    source.lines().map(|line| if line.is_empty() { "\n".to_owned() } else { format!("        {line}\n") }).collect()
}

const METHODS: &str = "
    /// The value at `x`. NaN gives NaN.
    pub fn value(&self, x: f64) -> f64 {
        let mut out = [0.0];
        self.values(&[x], &mut out);
        out[0]
    }

    /// The derivative at `x`.
    pub fn derivative(&self, x: f64) -> f64 {
        let mut out = [0.0];
        self.derivatives(&[x], &mut out);
        out[0]
    }

    /// The values at many points, in any order: the fast way.
    ///
    /// # Panics
    /// If the two slices differ in length.
    pub fn values(&self, x: &[f64], out: &mut [f64]) {
        kernel::lanes::evaluate(&self.0, x, out, false, kernel::lanes::Instructions::Avx512);
    }

    /// The derivatives at many points.
    ///
    /// # Panics
    /// If the two slices differ in length.
    pub fn derivatives(&self, x: &[f64], out: &mut [f64]) {
        kernel::lanes::evaluate(&self.0, x, out, true, kernel::lanes::Instructions::Avx512);
    }
";

const SIGMA: &str = "
    /// The shift σ.
    pub fn sigma(&self) -> f64 {
        self.0.sigma()
    }
";

fn table(terms: &PhaseTerms) -> String {
    let factors = super::terms::factors(terms, |name, number| format!("const {name}: u8 = {number};\n"));
    let orders = super::terms::orders(terms, ['[', ']'], "&", "");
    format!(
        "\n{factors}\n/// The terms of each ρₖ, and then those of its derivative.\n#[rustfmt::skip]\n#[allow(clippy::approx_constant)]\n\
         const ORDERS: &[kernel::phase::Order] = &[\n{orders}];\n"
    )
}
