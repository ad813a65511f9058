//! A list of definitions, each of which may use the earlier ones.

mod inline;
mod page;
mod parse;
mod parts;
mod stream;
mod text;
mod wolfram;

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::time::Duration;

use inline::Inliner;
use page::LatexWriter;
pub use parts::Parts;
pub use stream::{Format, OrderStats};
use text::TextWriter;
pub use text::comment;

use crate::error::nearest;
use crate::expr::names::ACCENTS;
use crate::system::System;
use crate::{Error, Expr, Node, Result};

/// A sentence about a result, in the project's own words. Each `{}` in them takes the next expression.
#[derive(Clone)]
struct Note {
    words: String,
    math: Vec<Expr>,
}

impl Note {
    fn written(&self, words: impl Fn(&str) -> String, math: impl Fn(&Expr) -> String) -> String {
        itertools::interleave(self.words.split("{}").map(words), self.math.iter().map(math)).collect()
    }
}

/// `left = right`, where the left side is a name, a name with an index, or a call with names for arguments.
///
/// ```
/// let document: cornu::Document = "f(x) = 2*x".parse()?;
/// let f = &document.definitions()[0];
/// assert_eq!((f.name(), f.right().to_string()), ("f", "2*x".into()));
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone)]
pub struct Definition {
    pub(crate) left: Expr,
    pub(crate) right: Parts,
    /// The order whose terms this definition holds, for the statistics.
    pub(crate) order: Option<usize>,
}

impl Definition {
    fn new(left: Expr, right: impl Into<Parts>) -> Self {
        Self { left, right: right.into(), order: None }
    }

    /// The name defined, such as `rho_2`.
    pub fn name(&self) -> &str {
        signature(&self.left).map_or("", |(name, _)| name)
    }

    /// The left side, such as `rho_2(X)`.
    pub fn left(&self) -> &Expr {
        &self.left
    }

    /// The right side, as printed. It is worked out anew at each call.
    pub fn right(&self) -> Expr {
        self.right.whole()
    }
}

/// The name and the arguments of anything that can refer to a definition.
fn signature(expr: &Expr) -> Option<(&str, &[Expr])> {
    match expr.node() {
        Node::Symbol(name, index) => Some((name, index.as_slice())),
        Node::Call(name, arguments) => Some((name, arguments)),
        _ => None,
    }
}

/// Formulas, one definition after another. [`Problem::derive`](crate::Problem::derive) makes one, and its text parses
/// back into one.
///
/// ```
/// let document: cornu::Document = "a = 2*b\nc = a + b".parse()?;
/// assert_eq!(document.get("c")?.to_string(), "3*b");
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Document {
    /// The two sides of each equation and start that was solved.
    statements: Vec<(Expr, Expr)>,
    time: Option<String>,
    /// The names that LaTeX sets otherwise, and the width of its lines in points.
    aliases: HashMap<String, String>,
    width: Option<f32>,
    notes: Vec<Note>,
    pub(crate) definitions: Vec<Definition>,
    /// What each order cost before any printing.
    pub(crate) times: Vec<Duration>,
    pub(crate) warnings: Vec<String>,
}

impl Document {
    pub(crate) fn about(system: &System, order: usize) -> Self {
        let (time, statements) = (Some(system.time.clone()), system.statements());
        Self { time, statements, times: vec![Duration::ZERO; order], warnings: system.warnings(), ..Self::default() }
    }

    /// Has LaTeX set a symbol or a function under another name, which may start with Δ and end with primes.
    pub(crate) fn alias(&mut self, left: &Expr, name: String) {
        self.aliases.extend(signature(left).map(|(own, _)| (own.to_owned(), name)));
    }

    pub(crate) fn define(&mut self, left: &Expr, right: impl Into<Parts>) {
        self.definitions.push(Definition::new(left.clone(), right));
    }

    /// The same for terms that the statistics count for order k.
    pub(crate) fn define_order(&mut self, k: usize, left: &Expr, right: impl Into<Parts>) {
        self.definitions.push(Definition { order: Some(k), ..Definition::new(left.clone(), right) });
    }

    pub(crate) fn note(&mut self, words: &str, math: impl IntoIterator<Item = Expr>) {
        self.notes.push(Note { words: words.to_owned(), math: math.into_iter().collect() });
    }

    /// The name of the time, whose sign `±` follows.
    pub fn time(&self) -> &str {
        self.time.as_deref().unwrap_or("x")
    }

    /// The definitions in order.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// Where the result is less than was asked for, or cannot be trusted.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The named definitions and those that they refer to.
    ///
    /// # Errors
    /// If a name is not defined.
    pub fn only(&self, names: &[&str]) -> Result<Self> {
        names.iter().try_for_each(|name| self.position(name).map(drop))?;
        let mut wanted: HashSet<String> = names.iter().map(|&name| name.to_owned()).collect();
        let mut kept = Vec::new();
        for definition in self.definitions.iter().rev() {
            if wanted.contains(definition.name()) {
                for part in (0..definition.right.count).map(|at| definition.right.get(at)) {
                    wanted.extend(part.parts().filter_map(signature).map(|(name, _)| name.to_owned()));
                }
                kept.insert(0, definition.clone());
            }
        }
        Ok(Self { definitions: kept, ..self.clone() })
    }

    /// The same formulas with LaTeX lines of this many points, such as [`Document::COLUMN`].
    ///
    /// # Errors
    /// If the width is not from 150 to 2000.
    pub fn with_width(self, points: f64) -> Result<Self> {
        if !(150.0..=2000.0).contains(&points) {
            let cause = format!("a width of {points:.0}pt is out of range");
            return Err(Error::value(cause, "use one from 150pt to 2000pt"));
        }
        Ok(Self { width: Some(points as f32), ..self })
    }

    /// The width in points of a column of Physical Review.
    pub const COLUMN: f64 = 246.0;

    fn position(&self, name: &str) -> Result<usize> {
        self.definitions.iter().rposition(|definition| definition.name() == name).ok_or_else(|| {
            // A name takes an accent where the equation has a parameter of that stem.
            let names = || self.definitions.iter().map(Definition::name);
            let is_renamed = |own: &&str| ACCENTS.iter().any(|accent| own.replacen(accent, "", 1) == name);
            let similar = names().find(is_renamed).or_else(|| nearest(name, names()));
            let mend = similar.map_or("see Document::definitions".to_owned(), |name| format!("did you mean `{name}`?"));
            Error::value(format!("`{name}` is not defined"), mend)
        })
    }

    /// Writes the document, holding only a few parts of a long formula at a time. The bytes do not depend on the
    /// number of threads.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<Vec<OrderStats>> {
        match format {
            Format::Text => stream::write(self, TextWriter::open(self, out)?, out),
            Format::Latex => stream::write(self, LatexWriter::open(self, false, out)?, out),
            Format::StandaloneLatex => stream::write(self, LatexWriter::open(self, true, out)?, out),
            Format::Wolfram => stream::write(self, wolfram::WolframWriter::open(self, out)?, out),
        }
    }

    /// The document as a string. `to_string` gives the text format.
    pub fn render(&self, format: Format) -> String {
        let mut bytes = Vec::new();
        self.write(format, &mut bytes).expect("writing to memory does not fail");
        String::from_utf8(bytes).expect("the printers write UTF-8")
    }

    /// The right side of a definition, with all the others that it uses written out.
    ///
    /// # Errors
    /// If there is no such definition, or a call has the wrong number of arguments.
    pub fn get(&self, name: &str) -> Result<Expr> {
        Inliner::new(&self.definitions).body(self.position(name)?)
    }

    /// Writes out every definition that the expression uses. A function's bare name stands for its value at the
    /// arguments it was defined with.
    ///
    /// # Errors
    /// If a call has the wrong number of arguments.
    pub fn expand(&self, expr: &Expr) -> Result<Expr> {
        Inliner::new(&self.definitions).expand(expr, self.definitions.len(), &[])
    }
}

impl std::fmt::Display for Document {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.render(Format::Text))
    }
}

impl std::fmt::Debug for Document {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.definitions.iter().map(Definition::left)).finish()
    }
}
