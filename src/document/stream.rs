//! Writing a document: its parts are made and printed side by side, and written in order.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::{Definition, Document};
use crate::{Expr, Node};

/// The printed text to hold at once.
const BATCH_BYTES: usize = 1 << 19;

/// A way to print formulas.
///
/// ```
/// let problem: cornu::Problem = "phi'' = 1 + a*cos(phi)".parse()?;
/// let formulas = problem.derive(&cornu::Options::order(1))?;
/// assert!(formulas.render(cornu::Format::Wolfram).contains("FresnelC["));
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// cornu's own syntax, which parses back.
    Text,
    /// A LaTeX fragment for `\input`. It needs `amsmath` and nothing else.
    Latex,
    /// A whole LaTeX document.
    StandaloneLatex,
    /// Definitions that Mathematica loads.
    Wolfram,
}

/// The size and the cost of one order.
///
/// ```
/// let problem: cornu::Problem = "phi'' = 1 + a*cos(phi)".parse()?;
/// let formulas = problem.derive(&cornu::Options::order(2))?;
/// assert_eq!(formulas.write(cornu::Format::Text, &mut std::io::sink()).unwrap()[1].terms, 3);
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OrderStats {
    /// The order.
    pub order: usize,
    /// The printed terms of ρₖ or ϖₖ, or those that order k adds to σ when it stands alone.
    pub terms: usize,
    /// The time to derive and print them, added up over threads.
    pub time: Duration,
}

/// One format's side of the work.
pub trait Writer: Sync {
    type Printed: Send;

    /// Prints one part, on any thread.
    fn print(&self, definition: &Definition, at: usize, part: &Expr) -> Self::Printed;
    fn size(printed: &Self::Printed) -> usize;
    fn begin(&mut self, out: &mut dyn Write, definition: &Definition) -> io::Result<()>;
    fn part(&mut self, out: &mut dyn Write, printed: Self::Printed, is_first: bool) -> io::Result<()>;
    fn end(&mut self, out: &mut dyn Write) -> io::Result<()>;
}

/// Looks through the amplitudes and the sums in front of a bracket.
fn count_terms(part: &Expr) -> usize {
    match part.node() {
        Node::Bound(_, _, body) => count_terms(body),
        Node::Product(factors)
            if factors
                .iter()
                .rev()
                .skip(1)
                .all(|factor| !matches!(factor.node(), Node::Function(..) | Node::Sum(_))) =>
        {
            count_terms(&factors[factors.len() - 1])
        }
        _ => part.terms().len(),
    }
}

/// A definition, and which of its parts.
type Job<'a> = (&'a Definition, usize);

/// A part's text and number of terms, unless it is zero, and the time that it took.
type Done<P> = (Option<(P, usize)>, Duration);

fn print<W: Writer>(writer: &W, (definition, at): Job) -> Done<W::Printed> {
    let start = Instant::now();
    let part = if at < definition.right.count { definition.right.get(at) } else { 0.into() };
    let printed = (!part.is_zero()).then(|| (writer.print(definition, at, &part), count_terms(&part)));
    drop(part);
    (printed, start.elapsed())
}

pub fn write<W: Writer>(document: &Document, writer: &mut W, out: &mut dyn Write) -> io::Result<Vec<OrderStats>> {
    let stats = (1..).zip(&document.times).map(|(order, &time)| OrderStats { order, terms: 0, time });
    let mut stats: Vec<OrderStats> = stats.collect();
    let jobs = document.definitions.iter().flat_map(|own| (0..own.right.count.max(1)).map(move |at| (own, at)));
    let (mut jobs, least) = (jobs.peekable(), 4 * rayon::current_num_threads());
    let (mut length, mut is_empty, mut pending) = (least, true, Vec::new());
    while jobs.peek().is_some() {
        // A new definition's parts may be far larger than the last one's, so it starts with a short batch.
        let mut batch = Vec::new();
        while let Some(job) = jobs.next_if(|&(_, at)| batch.len() < if at == 0 { least } else { length }) {
            length = if job.1 == 0 { least } else { length };
            batch.push(job);
        }
        // The last batch goes out while this one is made. Later parts are longer, so they start first.
        let mut done = Vec::new();
        rayon::in_place_scope(|scope| {
            let (writer, batch, done) = (&*writer, &batch, &mut done);
            scope.spawn(move |_| {
                batch.par_iter().rev().with_max_len(1).map(|&job| print(writer, job)).collect_into_vec(done)
            });
            out.write_all(&pending)
        })?;
        pending.clear();
        let bytes: usize = done.iter().flat_map(|job| &job.0).map(|(printed, _)| W::size(printed)).sum();
        length = (batch.len() * BATCH_BYTES / bytes.max(1)).clamp(least, 16 * length);

        for ((definition, at), (printed, time)) in batch.into_iter().zip(done.into_iter().rev()) {
            if at == 0 {
                writer.begin(&mut pending, definition)?;
                is_empty = true;
            }
            if let Some(stats) = definition.order.and_then(|order| stats.get_mut(order - 1)) {
                stats.terms += printed.as_ref().map_or(0, |printed| printed.1);
                stats.time += time;
            }
            let is_last = at + 1 >= definition.right.count;
            let zero = || (is_last && is_empty).then(|| writer.print(definition, 0, &0.into()));
            if let Some(printed) = printed.map(|printed| printed.0).or_else(zero) {
                writer.part(&mut pending, printed, std::mem::take(&mut is_empty))?;
            }
            if is_last {
                writer.end(&mut pending)?;
            }
        }
    }
    out.write_all(&pending).map(|()| stats)
}
