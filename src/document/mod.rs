//! A list of definitions, each of which may use the earlier ones.

mod expansion;
mod page;
mod parse;
mod parts;
mod stream;
mod text;

use std::io::{self, Write};
use std::time::Duration;

use expansion::Expansion;
use page::LatexWriter;
pub use parts::Parts;
pub use stream::{Format, OrderStats};
use text::TextWriter;
pub use text::comment;

use crate::error::nearest;
use crate::system::System;
use crate::{Error, ErrorKind, Expr, Node, Result};

/// A piece of a sentence.
#[derive(Clone)]
pub enum Phrase {
    /// The project's own words, never the user's.
    Words(String),
    Math(Expr),
}

/// A sentence about a result.
#[derive(Clone)]
pub struct Note(pub Vec<Phrase>);

impl Note {
    /// Each `{}` in the words takes the next expression.
    pub fn new(words: &str, math: impl IntoIterator<Item = Expr>) -> Self {
        let words = words.split("{}").map(|words| Phrase::Words(words.to_owned()));
        Self(itertools::interleave(words, math.into_iter().map(Phrase::Math)).collect())
    }
}

/// `left = right`, where the left side is a name, a name with an index, or a call with names for arguments.
#[derive(Clone)]
pub struct Definition {
    pub(crate) left: Expr,
    pub(crate) right: Parts,
    /// The order whose terms this definition holds, for the statistics.
    pub(crate) order: Option<usize>,
}

impl Definition {
    pub(crate) fn new(left: Expr, right: impl Into<Parts>) -> Self {
        Self { left, right: right.into(), order: None }
    }

    pub(crate) fn of_order(self, order: usize) -> Self {
        Self { order: Some(order), ..self }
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

/// Formulas, one definition after another. [`Problem::derive`](crate::Problem::derive) makes one, and its text parses back into one.
#[derive(Clone, Default)]
pub struct Document {
    pub(crate) system: Option<System>,
    pub(crate) notes: Vec<Note>,
    pub(crate) definitions: Vec<Definition>,
    /// What each order cost before any printing.
    pub(crate) times: Vec<Duration>,
    pub(crate) warnings: Vec<String>,
}

impl Document {
    pub(crate) fn define(&mut self, left: &Expr, right: impl Into<Parts>) {
        self.definitions.push(Definition::new(left.clone(), right));
    }

    pub(crate) fn note(&mut self, words: &str, math: impl IntoIterator<Item = Expr>) {
        self.notes.push(Note::new(words, math));
    }

    /// The definitions in order.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// Where the result is less than was asked for, or cannot be trusted.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes the document, holding only a few parts of a long formula at a time. The bytes do not depend on the
    /// number of threads.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<Vec<OrderStats>> {
        if format == Format::Text {
            let mut writer = TextWriter::open(self, out)?;
            return stream::write(self, &mut writer, out);
        }
        let mut writer = LatexWriter::open(self, format == Format::StandaloneLatex, out)?;
        let stats = stream::write(self, &mut writer, out)?;
        writer.close(out)?;
        Ok(stats)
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
        let Some(at) = self.definitions.iter().rposition(|definition| definition.name() == name) else {
            let similar = nearest(name, self.definitions.iter().map(Definition::name));
            let mend = similar.map_or("see Document::definitions".to_owned(), |name| format!("did you mean `{name}`?"));
            return Err(Error::new(ErrorKind::Value, format!("`{name}` is not defined"), mend));
        };
        Expansion::new(&self.definitions).body(at)
    }

    /// Writes out every definition that the expression uses. A function's bare name stands for its value at the
    /// arguments it was defined with.
    ///
    /// # Errors
    /// If a call has the wrong number of arguments.
    pub fn expand(&self, expr: &Expr) -> Result<Expr> {
        Expansion::new(&self.definitions).expand(expr, self.definitions.len(), &[])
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
