//! The arguments that the commands share, and reading what they name.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::{Expr, Model, Options, Problem, Region, Shift, Values, limits};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use itertools::Itertools;

use super::failure::{Failure, warn};

/// An option's values: each one's name, what it is in the library, and its help.
pub type Choices<T> = &'static [(&'static str, T, Option<&'static str>)];

const SHIFTS: Choices<Shift> = &[
    ("paper", Shift::Paper, Some("Sigma cut at order N - k inside rho_k, the default in print")),
    ("common", Shift::Common, Some("Sigma through order N everywhere, the default for numbers and code")),
    ("exact", Shift::Exact, Some("The all-orders sigma")),
];

const REGIONS: Choices<Region> =
    &[("auto", Region::Auto, None), ("inner", Region::Inner, None), ("outer", Region::Outer, None)];

pub fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(choices.iter().map(|&(name, _, help)| PossibleValue::new(name).help(help)));
    names.try_map(|name| choices.iter().find(|own| own.0 == name).map(|own| own.1).ok_or("it is not a choice"))
}

#[derive(clap::Args)]
pub struct Common {
    /// The equation or system, a file that holds it, or - for standard input
    #[arg(allow_hyphen_values = true)]
    equation: String,
    /// The order, or `all` for the nonlinear phase equation itself [default: 3]
    #[arg(long, value_name = "N", value_parser = order)]
    pub order: Option<Options>,
    /// Count orders in these symbols, such as eps or eps,e, and not in the amplitudes
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    small: Vec<String>,
    /// Start from the far past, reaching resonance at time 0 with this phase
    #[arg(long, allow_hyphen_values = true, value_name = "PHASE")]
    pub incoming: Option<String>,
    /// Phase equation: which shift to use
    #[arg(long, value_parser = one_of(SHIFTS))]
    pub shift: Option<Shift>,
    /// Frequency equation: which solution to use; auto prints both, and evaluates the better one
    #[arg(long, default_value = "auto", value_parser = one_of(REGIONS))]
    region: Region,
    /// Frequency equation: keep the outer solution through 1/x^P [default: 2 in print, 9 for numbers and code]
    #[arg(long, value_name = "P")]
    depth: Option<usize>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct Numbers {
    #[command(flatten)]
    pub common: Common,
    /// A parameter's value, such as lambda=0.1 or psi=pi/4; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// The modes of open sums: a table with columns n, amplitude and phase, or named after the indexed symbols
    #[arg(long, value_name = "FILE")]
    modes: Option<PathBuf>,
}

fn order(text: &str) -> Result<Options, &'static str> {
    let all = text.eq_ignore_ascii_case("all").then(Options::all_orders);
    all.or(text.parse().ok().map(Options::order)).ok_or("use a whole number, or all")
}

/// A file's text, or that of standard input for `-`.
fn read(path: &Path) -> Result<(String, String), Failure> {
    let is_piped = path == Path::new("-");
    let name = if is_piped { "standard input".to_owned() } else { path.display().to_string() };
    let mut bytes = Vec::new();
    let source: io::Result<Box<dyn Read>> =
        if is_piped { Ok(Box::new(io::stdin())) } else { std::fs::File::open(path).map(|file| Box::new(file) as _) };
    let failed = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => Failure::new(format!("the file {name} does not exist"), "check its name and folder"),
        _ => Failure::new(format!("cannot read {name}: {error}"), "give a readable text file"),
    };
    source.and_then(|source| source.take(limits::INPUT_BYTES as u64 + 1).read_to_end(&mut bytes)).map_err(failed)?;
    let text = crate::decode(&bytes).map_err(|error| Failure::within(&error, Some(&name), ""))?;
    Ok((name, text))
}

/// Whether an argument that names no file was still meant as one.
fn looks_like_a_file(argument: &str) -> bool {
    let extension = Path::new(argument).extension().and_then(|extension| extension.to_str());
    let has_extension =
        extension.is_some_and(|extension| !extension.is_empty() && extension.chars().all(|c| c.is_ascii_alphabetic()));
    // An equation may end in c.c, which is no extension.
    let is_equation = argument.contains('=') && argument.contains(['(', '[', '{']);
    (has_extension && !is_equation)
        || (!argument.trim().is_empty() && !argument.contains(['=', '\'', '(', '*', '+', '\n', '#']))
}

impl Common {
    fn read_input(&self, path: &Path) -> Result<(String, String), Failure> {
        let resolved = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
        if resolved(path).is_some_and(|input| self.output.as_deref().and_then(resolved) == Some(input)) {
            let cause = format!("-o would replace the input {}", path.display());
            return Err(Failure::new(cause, "write to another file"));
        }
        read(path)
    }

    pub fn problem(&self) -> Result<Problem, Failure> {
        self.problem_from(self.incoming.as_deref())
    }

    /// The problem, from the far past if there is an incoming phase.
    pub fn problem_from(&self, incoming: Option<&str>) -> Result<Problem, Failure> {
        let path = Path::new(&self.equation);
        let is_file = self.equation == "-" || path.exists() || looks_like_a_file(&self.equation);
        let (name, text) = if is_file {
            self.read_input(path).map(|(name, text)| (Some(name), text))?
        } else {
            (None, self.equation.clone())
        };
        let placed = |error: crate::Error| Failure::within(&error, name.as_deref(), &text);
        let problem =
            Problem::with_small(&text, &self.small.iter().map(String::as_str).collect::<Vec<_>>()).map_err(placed)?;
        problem.warnings().iter().for_each(warn);
        let Some(phase) = incoming else { return Ok(problem) };
        problem
            .incoming(phase.parse::<Expr>().map_err(|error| Failure::within(&error, Some("--incoming"), phase))?)
            .map_err(placed)
    }

    pub fn ignore_shift(&self, what: &str) {
        self.shift.inspect(|_| no_effect("--shift", what));
    }

    /// Warns of `--region` and `--depth`, for a result that has no use for them.
    pub fn ignore_region(&self, what: &str) {
        (self.region != Region::Auto).then(|| no_effect("--region", what));
        self.depth.inspect(|_| no_effect("--depth", what));
    }

    /// `default` gives the order if none is asked for.
    pub fn options(&self, default: Options) -> Options {
        if self.region == Region::Inner && self.depth.is_some() {
            no_effect("--depth", "the inner solution");
        }
        if self.order.as_ref().is_some_and(|order| order.finite_order().is_none()) {
            self.ignore_shift("--order all");
        }
        let options = self.order.clone().unwrap_or(default);
        Options { shift: self.shift, region: self.region, depth: self.depth, ..options }
    }

    /// The output file's extension, in lower case.
    pub fn extension(&self) -> Option<String> {
        Some(self.output.as_ref()?.extension()?.to_string_lossy().to_lowercase())
    }
}

pub fn no_effect(option: &str, what: &str) {
    warn(format_args!("{option} has no effect on {what}"));
}

/// A number, or an expression for one such as `pi/4`.
pub fn number(text: &str, option: &str) -> Result<f64, Failure> {
    if let Ok(number) = text.trim().parse() {
        return Ok(number);
    }
    let expr: Expr = text.parse().map_err(|error| Failure::within(&error, Some(option), text))?;
    expr.evaluate(&Values::new())
        .map_err(|_| Failure::new(format!("{option}: `{text}` is not a number"), "write it as in 0.1, 1e-3 or pi/4"))
}

impl Numbers {
    fn values(&self) -> Result<Values, Failure> {
        let (mut values, mut seen) = (Values::new(), std::collections::HashSet::new());
        for setting in &self.set {
            let mend = "write each as in --set lambda=0.1 --set psi=pi/4";
            let malformed = || Failure::new(format!("--set {setting} is not one parameter and its value"), mend);
            let (name, value) = setting.split('=').collect_tuple().ok_or_else(malformed)?;
            // Parsing gives λ₁ and \lambda_1 their plain spelling.
            let symbol = name.parse::<Expr>().ok().filter(|own| own.symbol_name().is_some()).ok_or_else(malformed)?;
            if !seen.insert(symbol.to_latex()) {
                return Err(Failure::new(format!("{symbol} is set twice"), "keep one"));
            }
            values = values.with(&symbol.to_string(), number(value, "--set")?);
        }
        Ok(values)
    }

    pub fn model_of(&self, problem: &Problem) -> Result<Model, Failure> {
        let table = |path: &Path| {
            let (name, text) = self.common.read_input(path)?;
            problem.table(&text).map_err(|error| Failure::within(&error, Some(&name), &text))
        };
        let table = self.modes.as_deref().map(table).transpose()?;
        table.iter().flat_map(|table| table.warnings()).for_each(warn);
        let model = problem.bind(&self.values()?, table.as_ref())?;
        if table.is_some_and(|table| table.numbers.is_empty()) {
            warn("the table has no modes, so this is the unforced solution");
        }
        Ok(model)
    }

    /// Warns if the series cannot be trusted for these numbers.
    pub fn warn_of_size(&self, model: &Model, options: &Options) {
        options.finite_order().and_then(|order| model.warning(order.min(limits::ORDER))).into_iter().for_each(warn);
    }

    /// The problem with its numbers, for a command that gives its solution.
    pub fn read(&self) -> Result<(Problem, Model, Options), Failure> {
        let (problem, options) = (self.common.problem()?, self.common.options(Options::default()));
        let model = self.model_of(&problem)?;
        self.warn_of_size(&model, &options);
        if model.has_drift() {
            self.common.ignore_shift("a system that drifts");
        }
        Ok((problem, model, options))
    }
}
