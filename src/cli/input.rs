//! The arguments that the commands share, and reading what they name.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use cornu::{Equation, Expr, Model, Node, Options, Problem, Region, Shift, Values, limits};

use crate::failure::{Failure, say};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum ShiftChoice {
    /// Sigma cut at order N - k inside rho_k, the default in print
    Paper,
    /// Sigma through order N everywhere, the default for numbers and code
    Common,
    /// The all-orders sigma
    Exact,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum RegionChoice {
    Auto,
    Inner,
    Outer,
}

#[derive(clap::Args)]
pub struct Common {
    /// The equation, a file that holds it, or - for standard input
    #[arg(allow_hyphen_values = true)]
    equation: String,
    /// The order in the amplitudes
    #[arg(long, default_value_t = 3, value_name = "N")]
    pub order: usize,
    /// Phase equation: which shift to use
    #[arg(long)]
    shift: Option<ShiftChoice>,
    /// Frequency equation: which solution to use; auto prints both, and evaluates the better one
    #[arg(long, default_value = "auto")]
    pub region: RegionChoice,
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
    /// The modes of an open sum: a table with columns n, amplitude and, optionally, phase
    #[arg(long, value_name = "FILE")]
    modes: Option<PathBuf>,
}

/// A file's text, or that of standard input for `-`.
fn read(path: &Path) -> Result<(String, String), Failure> {
    let is_piped = path == Path::new("-");
    let name = if is_piped { "standard input".to_owned() } else { path.display().to_string() };
    let mut bytes = Vec::new();
    let source: io::Result<Box<dyn Read>> =
        if is_piped { Ok(Box::new(io::stdin())) } else { std::fs::File::open(path).map(|file| Box::new(file) as _) };
    source.and_then(|source| source.take(limits::INPUT_BYTES as u64 + 1).read_to_end(&mut bytes)).map_err(|error| {
        match error.kind() {
            io::ErrorKind::NotFound => {
                Failure::new(format!("the file {name} does not exist"), "check its name and folder")
            }
            _ => Failure::new(format!("cannot read {name}: {error}"), "give a readable text file"),
        }
    })?;
    let text = cornu::decode(&bytes).map_err(|error| Failure::within(&error, Some(&name), ""))?;
    Ok((name, text))
}

/// Whether an argument that names no file was still meant as one.
fn looks_like_a_file(argument: &str) -> bool {
    let extension = Path::new(argument).extension().and_then(|extension| extension.to_str());
    let has_extension =
        extension.is_some_and(|extension| !extension.is_empty() && extension.chars().all(|c| c.is_ascii_alphabetic()));
    has_extension || (!argument.trim().is_empty() && !argument.contains(['=', '\'', '(', '*', '+', '\n', '#']))
}

impl Common {
    fn read_input(&self, path: &Path) -> Result<(String, String), Failure> {
        let resolved = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
        if resolved(path).is_some_and(|input| self.output.as_deref().and_then(resolved) == Some(input)) {
            return Err(Failure::new(
                format!("-o would replace the input {}", path.display()),
                "write to another file",
            ));
        }
        read(path)
    }

    pub fn problem(&self) -> Result<Problem, Failure> {
        let path = Path::new(&self.equation);
        if self.equation == "-" || path.exists() || looks_like_a_file(&self.equation) {
            let (name, text) = self.read_input(path)?;
            return text.parse().map_err(|error| Failure::within(&error, Some(&name), &text));
        }
        self.equation.parse().map_err(|error| Failure::within(&error, None, &self.equation))
    }

    pub fn options(&self) -> Options {
        let options = Options::order(self.order).region(match self.region {
            RegionChoice::Auto => Region::Auto,
            RegionChoice::Inner => Region::Inner,
            RegionChoice::Outer => Region::Outer,
        });
        let options = self.depth.into_iter().fold(options, Options::depth);
        match self.shift {
            Some(ShiftChoice::Paper) => options.shift(Shift::Paper),
            Some(ShiftChoice::Common) => options.shift(Shift::Common),
            Some(ShiftChoice::Exact) => options.shift(Shift::Exact),
            None => options,
        }
    }

    /// The choices behind numbers, for a result to state.
    pub fn describe(&self, equation: Equation) -> String {
        let name = |choice: Option<clap::builder::PossibleValue>| {
            choice.map(|choice| choice.get_name().to_owned()).unwrap_or_default()
        };
        match equation {
            Equation::Phase => format!("shift {}", name(self.shift.unwrap_or(ShiftChoice::Common).to_possible_value())),
            Equation::Frequency => format!("region {}", name(self.region.to_possible_value())),
        }
    }

    /// The output file's extension, in lower case.
    pub fn extension(&self) -> Option<String> {
        Some(self.output.as_ref()?.extension()?.to_string_lossy().to_lowercase())
    }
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
            let malformed = || {
                Failure::new(
                    format!("--set {setting} is not one parameter and its value"),
                    "write each as in --set lambda=0.1 --set psi=pi/4",
                )
            };
            let (name, value) =
                setting.split_once('=').filter(|(_, value)| !value.contains('=')).ok_or_else(malformed)?;
            // Parsing gives λ₁ and \lambda_1 their plain spelling.
            let symbol = name
                .parse::<Expr>()
                .ok()
                .filter(|symbol| matches!(symbol.node(), Node::Symbol(..)))
                .ok_or_else(malformed)?;
            if !seen.insert(symbol.to_latex()) {
                return Err(Failure::new(format!("{symbol} is set twice"), "keep one"));
            }
            values = values.with(&symbol.to_string(), number(value, "--set")?);
        }
        Ok(values)
    }

    /// The equation with its numbers. Warns if the series cannot be trusted for them.
    pub fn model(&self) -> Result<(Problem, Model), Failure> {
        let problem = self.common.problem()?;
        let table = |path: &Path| {
            let (name, text) = self.common.read_input(path)?;
            cornu::read_modes(&text).map_err(|error| Failure::within(&error, Some(&name), &text))
        };
        let modes = self.modes.as_deref().map(table).transpose()?;
        let model = problem.model(&self.values()?, modes.as_deref())?;
        if model.modes().is_empty() {
            say("warning: the table has no modes, so this is the unforced solution");
        }
        if let Some(warning) = model.warning(self.common.order.min(limits::ORDER)) {
            say(format_args!("warning: {warning}"));
        }
        Ok((problem, model))
    }
}
