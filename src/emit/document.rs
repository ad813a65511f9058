//! A list of definitions, each of which may use the earlier ones.

use std::collections::HashMap;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use rayon::prelude::*;

use crate::error::nearest;
use crate::syntax::{self, Lowering, Reading};
use crate::{Error, ErrorKind, Expr, Node, Problem, Result};

/// The unlike terms of a sum, made only when asked for, so that a long formula need never be whole in memory.
#[derive(Clone)]
pub struct Parts {
    pub count: usize,
    make: Arc<dyn Fn(usize) -> Expr + Send + Sync>,
}

impl Parts {
    pub fn new(count: usize, make: impl Fn(usize) -> Expr + Send + Sync + 'static) -> Self {
        Self { count, make: Arc::new(make) }
    }

    pub fn get(&self, at: usize) -> Expr {
        crate::threads::checkpoint();
        (self.make)(at)
    }

    pub fn map(self, f: impl Fn(Expr) -> Expr + Send + Sync + 'static) -> Self {
        Self::new(self.count, move |at| f(self.get(at)))
    }

    /// The same parts after one more.
    pub fn after(self, first: Expr) -> Self {
        Self::new(self.count + 1, move |at| if at == 0 { first.clone() } else { self.get(at - 1) })
    }

    pub fn whole(&self) -> Expr {
        let parts: Vec<Expr> = (0..self.count).into_par_iter().map(|at| self.get(at)).collect();
        Expr::sum_of_unlike(parts.iter().flat_map(Expr::terms).filter(|term| !term.is_zero()).cloned().collect())
    }
}

impl From<Expr> for Parts {
    fn from(expr: Expr) -> Self {
        Self::new(1, move |_| expr.clone())
    }
}

/// A piece of a sentence.
#[derive(Clone)]
pub enum Span {
    /// The project's own words, never the user's.
    Words(String),
    Math(Expr),
}

/// A sentence about a result.
#[derive(Clone)]
pub struct Note(pub Vec<Span>);

impl Note {
    /// Each `{}` in the words takes the next expression.
    pub fn new(words: &str, math: impl IntoIterator<Item = Expr>) -> Self {
        let words = words.split("{}").map(|words| Span::Words(words.to_owned()));
        Self(itertools::interleave(words, math.into_iter().map(Span::Math)).collect())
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

/// Formulas, one definition after another. [`Problem::derive`] makes one, and its text parses back into one.
#[derive(Clone, Default)]
pub struct Document {
    pub(crate) problem: Option<Problem>,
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
        Expansion { definitions: &self.definitions, bodies: HashMap::new() }.body(at)
    }

    /// Writes out every definition that the expression uses. A function's bare name stands for its value at the
    /// arguments it was defined with.
    ///
    /// # Errors
    /// If a call has the wrong number of arguments.
    pub fn expand(&self, expr: &Expr) -> Result<Expr> {
        Expansion { definitions: &self.definitions, bodies: HashMap::new() }.expand(expr, self.definitions.len(), &[])
    }
}

struct Expansion<'a> {
    definitions: &'a [Definition],
    bodies: HashMap<usize, Expr>,
}

impl Expansion<'_> {
    fn parameters(&self, at: usize) -> Vec<String> {
        signature(&self.definitions[at].left).iter().flat_map(|(_, parameters)| *parameters).map(Expr::key).collect()
    }

    fn body(&mut self, at: usize) -> Result<Expr> {
        if !self.bodies.contains_key(&at) {
            let body = self.expand(&self.definitions[at].right(), at, &self.parameters(at))?;
            self.bodies.insert(at, body);
        }
        Ok(self.bodies[&at].clone())
    }

    /// Uses the definitions before `end`, except where a local name hides one.
    fn expand(&mut self, expr: &Expr, end: usize, hidden: &[String]) -> Result<Expr> {
        let bound = if let Node::Bound(_, variable, _) = expr.node() { Some(variable.clone()) } else { None };
        let inner = bound.map(|variable| [hidden, &[variable]].concat());
        let mut failure = Ok(());
        let expr = expr.map_children(|child| {
            self.expand(child, end, inner.as_deref().unwrap_or(hidden)).unwrap_or_else(|error| {
                failure = Err(error);
                child.clone()
            })
        });
        failure?;
        let Some((name, arguments)) = signature(&expr) else { return Ok(expr) };
        let is_indexed = |expr: &Expr| matches!(expr.node(), Node::Symbol(_, Some(_)));
        let matches =
            |definition: &Definition| definition.name() == name && is_indexed(&definition.left) == is_indexed(&expr);
        let is_hidden = arguments.is_empty() && hidden.iter().any(|own| own == name);
        let Some(at) = self.definitions[..end].iter().rposition(matches).filter(|_| !is_hidden) else {
            return Ok(expr);
        };
        let parameters = self.parameters(at);
        if !arguments.is_empty() && arguments.len() != parameters.len() {
            let cause = format!("{expr} does not fit its definition, {}", self.definitions[at].left);
            return Err(Error::new(ErrorKind::Value, cause, "give one argument for each name"));
        }
        let values: Vec<_> = parameters.iter().map(String::as_str).zip(arguments.iter().cloned()).collect();
        let body = self.body(at)?;
        Ok(if values.iter().all(|(name, value)| value.is_symbol(name)) { body } else { body.substitute_all(&values) })
    }
}

impl FromStr for Document {
    type Err = Error;

    /// A definition starts at the beginning of a line, and goes on over the indented lines below it.
    fn from_str(text: &str) -> Result<Self> {
        let lines = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1));
        let starts: Vec<usize> =
            lines.filter(|&at| text[at..].starts_with(|c: char| !c.is_whitespace() && c != '#')).collect();
        let first = starts.first().map_or(text, |&start| &text[..start]);
        if first.lines().any(|line| !line.trim().is_empty() && !line.trim().starts_with('#')) {
            return Err(Error::new(ErrorKind::Syntax, "the first definition is indented", "start it at the margin"));
        }
        let definition = |(&start, end): (&usize, usize)| {
            definition(&text[start..end]).map_err(|error| error.moved(|span| span.start + start..span.end + start))
        };
        let definitions = starts.iter().zip(starts.iter().skip(1).copied().chain([text.len()])).map(definition);
        Ok(Self { definitions: definitions.collect::<Result<_>>()?, ..Self::default() })
    }
}

fn definition(text: &str) -> Result<Definition> {
    let malformed = || {
        Error::new(ErrorKind::Syntax, "this is not a definition", "write name = ... or name(x) = ...")
            .at(&(0..text.trim_end().len()))
    };
    let sides = syntax::definition(text)?;
    let [left, right] = &sides[..] else { return Err(malformed()) };
    let mut lowering = Lowering::new(text.len(), Reading::Definition);
    let left = lowering.expr(left)?;
    let (_, parameters) = signature(&left).ok_or_else(malformed)?;
    if !parameters.iter().all(|parameter| matches!(parameter.node(), Node::Symbol(_, None))) {
        return Err(malformed());
    }
    Ok(Definition::new(left.clone(), lowering.expr(right)?))
}
