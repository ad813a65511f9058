//! A generated Rust evaluator: the equation's own part, and then the kernel's source.

mod jump;
mod methods;

use itertools::Itertools;
use methods::methods;

use super::{Coded, Dialect, Generated, Parameter, Recipe, terms};
use crate::solve::tables::PhaseTerms;
use crate::system::{Only, Start};
use crate::{Expr, Result};

pub const DIALECT: Dialect = Dialect {
    name: "rust",
    comment: "//",
    reserved: RESERVED,
    suffix: "",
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
    trait true try type typeof unsafe unsized use virtual where while yield mode modes f64 i8 kernel system";

macro_rules! sources {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../kernel/", $name, ".rs")))),*] };
}

const SOURCES: &[(&str, &str)] = sources!("common" "crossing" "drift" "exact" "far" "frequency" "lanes" "outer" "panel"
    "passage" "periodic" "phase" "pieces" "series" "shift" "system" "tail" "tail_table");

/// The kernel's files of these names, as one module.
fn kernel(names: &str) -> String {
    let indented = |source: &str| {
        source.lines().map(|line| if line.is_empty() { "\n".to_owned() } else { format!("        {line}\n") }).join("")
    };
    let sources = SOURCES.iter().filter(|own| names.split(' ').any(|name| name == own.0));
    let modules =
        sources.map(|(name, source)| format!("    pub mod {name} {{\n{}    }}\n", indented(source))).join("\n");
    format!("\n#[rustfmt::skip]\n#[allow(dead_code, unreachable_pub)]\nmod kernel {{\n{modules}}}\n")
}

fn uses(generated: &Generated) -> String {
    let mode = match generated.system {
        system if system.has_drift() && generated.options.only == Only::Jump => "",
        system if system.is_open() => "pub use self::kernel::common::Mode;\n",
        _ => "use self::kernel::common::Mode;\n",
    };
    format!("pub use self::kernel::common::Error;\n{mode}")
}

fn signature(generated: &Generated) -> String {
    let declared = |own: &Parameter| format!("{}: {}", own.name, if own.is_mode_number { "u32" } else { "f64" });
    let lists = generated.sums.iter().map(|sum| format!("{}: &[Mode]", sum.name));
    lists.chain(generated.parameters.iter().map(declared)).join(", ")
}

fn checks(generated: &Generated) -> String {
    let floats = generated.parameters.iter().filter(|own| !own.is_mode_number).map(|own| &own.name).join(", ");
    let floats = (!floats.is_empty()).then(|| format!("kernel::common::check_finite(&[{floats}])?;"));
    let check = "try_for_each(|mode| kernel::common::check_finite(&[mode.amplitude, mode.phase]))?;";
    let lists = generated.sums.iter().map(|sum| format!("{}.iter().{check}", sum.name));
    floats.into_iter().chain(lists).map(|line| line + "\n        ").collect()
}

fn constructor(what: &str, signature: &str, body: &str) -> String {
    format!(
        "    /// Prepares the {what}.
    ///
    /// # Errors
    /// If a value is not finite, a mode number is not from 1 to 1000, or the solution does not exist.
    #[rustfmt::skip]
    #[allow(clippy::all)]
    pub fn new({signature}) -> Result<Self, Error> {{
        {body}
    }}
"
    )
}

fn mode([n, amplitude, phase]: &Coded) -> String {
    format!("Mode {{ n: {n}, amplitude: {amplitude}, phase: {phase} }}")
}

/// An unknown's modes, as an array or a vector.
fn modes(generated: &Generated, unknown: usize, indent: &str) -> Result<String> {
    let sums = generated.sums.iter().filter(|sum| sum.unknown == unknown);
    let lists =
        sums.map(|sum| format!("{}.iter().flat_map(|mode| [{}])", sum.name, sum.modes.iter().map(mode).join(", ")));
    let listed = generated.listed(unknown)?.iter().map(|own| format!("{indent}    {},\n", mode(own))).join("");
    let chained = lists.reduce(|all, list| format!("{all}.chain({list})"));
    Ok(chained.map_or(format!("[\n{listed}{indent}]"), |all| all + ".collect::<Vec<Mode>>()"))
}

/// The statement that makes the kernel's `system`.
fn system(generated: &Generated) -> Result<String> {
    let (coder, indent) = (&generated.coder, " ".repeat(12));
    let mut unknowns = String::new();
    for (at, own) in generated.system.unknowns.iter().enumerate() {
        let mut drift = String::new();
        for term in &own.drift {
            let coded = term.mode.as_ref().map_or_else(
                || Ok(["0".into(), coder.code(&term.coefficient)?, "0.0".into()]),
                |own| generated.mode(own),
            )?;
            let factors = term.factors.iter().map(|factor| format!("kernel::system::Factor::{factor:?}")).join(", ");
            drift +=
                &format!("\n{indent}    kernel::system::Drift {{ mode: {}, factors: vec![{factors}] }},", mode(&coded));
        }
        let (primes, constant, modes) = (own.primes, coder.code(&own.constant)?, modes(generated, at, &indent)?);
        let fields = format!("primes: {primes}, constant: {constant}, modes: {modes}.into(), drift: vec![{drift}]");
        unknowns += &format!("{indent}kernel::system::Unknown {{ {fields} }},\n");
    }
    let list =
        |state: &[Expr]| state.iter().map(|own| coder.code(own)).collect::<Result<Vec<_>>>().map(|all| all.join(", "));
    let start = match &generated.system.start {
        Start::Unwritten => format!("Papers(vec![0.0; {}])", generated.system.columns().len()),
        start @ Start::At(_, state) if start.is_papers() => format!("Papers(vec![{}])", list(state)?),
        Start::At(time, state) => format!("At({}, vec![{}])", coder.code(time)?, list(state)?),
        Start::Incoming(phase) => format!("Incoming({})", coder.code(phase)?),
    };
    let fields = format!("start: kernel::system::Start::{start}, unknowns: vec![\n{unknowns}        ]");
    Ok(format!("let system = kernel::system::System {{ {fields} }};"))
}

fn file(generated: &Generated) -> Result<String> {
    if generated.options.only == Only::Jump {
        return jump::file(generated);
    }
    let (Generated { system, header, .. }, Recipe { solver, files, .. }) = (generated, generated.recipe);
    let (unknown, time, uses) = (&system.resonant().name, &system.time, uses(generated));
    let given = if generated.is_papers() {
        format!("let modes = {};", modes(generated, 0, "        ")?)
    } else {
        self::system(generated)?
    };
    let call = generated.recipe.call.replace('@', &generated.coder.code(&system.resonant().constant)?);
    let body = format!("{}{given}\n        kernel::{call}.map(Self)", checks(generated));
    let (new, methods) = (constructor("solution", &signature(generated), &body), methods(generated.recipe));
    let state = if generated.is_papers() { String::new() } else { state(&system.columns()) };
    let table = generated.recipe.terms.map(|terms| table(terms, !generated.is_papers())).unwrap_or_default();
    let kernel = kernel(files);
    Ok(format!(
        "{header}
{uses}
/// The solution `{unknown}({time})`, for one set of values.
#[derive(Clone, Debug)]
pub struct Solution(kernel::{solver});

#[allow(dead_code)]
impl Solution {{
{new}{methods}}}
{state}{table}{kernel}"
    ))
}

/// Fields keep the user's letter case, since q and Q may both occur.
fn state(columns: &[String]) -> String {
    let is_keyword = |name: &str| {
        name == "Self" || RESERVED.split_whitespace().take_while(|own| *own != "mode").any(|own| own == name)
    };
    let field = |name: &String| {
        std::iter::successors(Some(name.clone()), |own| Some(format!("{own}_")))
            .find(|own| !is_keyword(own) && (own == name || !columns.contains(own)))
    };
    let fields: Vec<String> = columns.iter().filter_map(field).collect();
    let declared =
        fields.iter().zip(columns).map(|(field, name)| format!("    /// `{name}`.\n    pub {field}: f64,\n")).join("");
    let count = fields.len();
    let values = (0..).zip(&fields).map(|(at, field)| format!("            {field}: state[{at}],\n")).join("");
    format!(
        "
/// Every unknown, and the slope of each with two primes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(dead_code, non_snake_case)]
pub struct State {{
{declared}}}

#[allow(dead_code)]
impl Solution {{
    /// The state at `x`.
    pub fn state(&self, x: f64) -> State {{
        let mut state = [0.0; {count}];
        self.0.state(x, &mut state);
        State {{
{values}        }}
    }}
}}
"
    )
}

fn table(all: &PhaseTerms, has_driven: bool) -> String {
    let factors = terms::factors(all, |name, number| format!("const {name}: u8 = {number};\n"));
    let orders = terms::orders(all, ['[', ']'], "&", "");
    let attributes = "#[rustfmt::skip]\n#[allow(clippy::approx_constant)]";
    let driven = all.driven.iter().map(|own| terms::list(own, "&", "")).join("");
    let driven = if has_driven {
        format!("\n/// The terms of each jₖ.\n{attributes}\nconst DRIVEN: &[&[kernel::phase::Term]] = &[\n{driven}];\n")
    } else {
        String::new()
    };
    format!(
        "
{factors}
/// The terms of each ρₖ, and then those of its derivative.
{attributes}
const ORDERS: &[kernel::phase::Order] = &[
{orders}];
{driven}"
    )
}
