//! Source files for evaluators. Each language has one file here.

mod c;
mod coder;
mod header;
mod jump;
mod python;
mod rust;
mod terms;

use coder::{Coder, Dialect, Parameter};

use crate::solve::tables::PhaseTerms;
use crate::system::{Forcing, Only, System};
use crate::{Options, Result};

/// A language to generate an evaluator in.
///
/// ```
/// use cornu::{Language, Options, Problem};
///
/// let problem: Problem = "phi'' = c + lambda*cos(phi); E' = mu*cos(phi)".parse()?;
/// assert!(problem.generate(Language::C, &Options::order(2).only_jump())?.contains("double delta_E;"));
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// One file without dependencies, for `mod` or `include!`.
    Rust,
    /// One typed module on NumPy: one equation from the paper's start, or the jumps.
    Python,
    /// One C99 header, for the jumps.
    C,
}

/// How generated code makes the solution of one kind of equation. The jumps need none of it.
#[derive(Default)]
pub struct Recipe<'a> {
    /// The options that the solution depends on, each with its value.
    pub choices: Vec<(&'static str, String)>,
    pub terms: Option<&'a PhaseTerms>,
    /// The kernel's type, and the files that it needs.
    pub solver: &'static str,
    pub files: &'static str,
    /// The Rust that makes one, from `system` or else from `modes` and the constant term, for which `@` stands.
    pub call: String,
    /// The Rust for σ, if there is one.
    pub sigma: Option<&'static str>,
    /// Whether the kernel takes many points at once.
    pub is_vectorised: bool,
    /// Standalone Python's class, its source and its further arguments, if it has a mirror of the kernel.
    pub python: Option<(&'static str, &'static str, String)>,
}

/// A mode's number, amplitude and phase, as code.
type Coded = [String; 3];

/// A list of modes that the caller gives: its parameter's name, its unknown, and the modes that each entry makes.
struct Sum {
    name: String,
    unknown: usize,
    modes: Vec<Coded>,
}

/// What a language writes its file from.
struct Generated<'a> {
    system: &'a System,
    options: &'a Options,
    header: String,
    coder: Coder,
    parameters: Vec<Parameter>,
    sums: Vec<Sum>,
    recipe: &'a Recipe<'a>,
}

impl Generated<'_> {
    fn mode(&self, mode: &Forcing) -> Result<Coded> {
        let coder = &self.coder;
        Ok([coder.mode_number(&mode.number), coder.code(&mode.amplitude)?, coder.code(&mode.cosine_phase())?])
    }

    fn listed(&self, unknown: usize) -> Result<Vec<Coded>> {
        self.system.unknowns[unknown].modes.iter().filter(|mode| !mode.is_summed).map(|mode| self.mode(mode)).collect()
    }

    /// Whether this is one equation's series from the paper's start.
    fn is_papers(&self) -> bool {
        self.system.is_papers() && !self.options.is_all && self.options.only != Only::Jump
    }
}

pub fn source(system: &System, recipe: &Recipe, language: Language, options: &Options) -> Result<String> {
    let dialect = match language {
        Language::Rust => &rust::DIALECT,
        Language::Python => &python::DIALECT,
        Language::C => &c::DIALECT,
    };
    let sums = system.sums()?;
    let names: Vec<String> =
        (1..=sums.len()).map(|count| if count == 1 { "modes".into() } else { format!("modes_{count}") }).collect();
    let (coder, parameters) = Coder::new(system, dialect, &names);
    let mut header = header::header(system, options, dialect, recipe);
    for (name, sum) in names.iter().zip(&sums).filter(|_| sums.len() > 1) {
        let (symbols, unknown) = (itertools::join(&sum.symbols, " and "), &system.unknowns[sum.unknown].name);
        let line = format!("`{name}` gives {symbols}, in the equation for {unknown}.");
        header += &crate::document::comment(dialect.comment, &line);
    }
    let mut generated = Generated { system, options, header, coder, parameters, sums: Vec::new(), recipe };
    for (name, sum) in names.into_iter().zip(sums) {
        let modes = sum.modes.iter().map(|mode| generated.mode(mode)).collect::<Result<_>>()?;
        generated.sums.push(Sum { name, unknown: sum.unknown, modes });
    }
    (dialect.file)(&generated)
}
