//! Writing a document: its parts are made and printed side by side, and written in order.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::{Definition, Document};
use crate::{Expr, Node};

/// The printed text to make at once.
const BATCH_BYTES: usize = 1 << 18;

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

/// Prints a definition's part of that number, on any thread.
pub type Printer<P> = Box<dyn Fn(&Definition, usize, &Expr) -> P + Sync>;

/// One format's side of the work.
pub trait Writer {
    type Printed: Send;

    fn printer(&self) -> Printer<Self::Printed>;
    fn size(printed: &Self::Printed) -> usize;
    fn begin(&mut self, out: &mut dyn Write, definition: &Definition) -> io::Result<()>;
    fn part(&mut self, out: &mut dyn Write, printed: Self::Printed, is_first: bool) -> io::Result<()>;
    fn end(&mut self, out: &mut dyn Write) -> io::Result<()>;

    fn close(&mut self, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

/// Looks through the amplitudes and the sums in front of a bracket.
fn count_terms(part: &Expr) -> usize {
    let is_in_front = |factor: &Expr| !matches!(factor.node(), Node::Function(..) | Node::Sum(_));
    match (part.node(), part.factors()) {
        (Node::Bound(_, _, body), _) => count_terms(body),
        (Node::Product(_), [front @ .., last]) if front.iter().all(is_in_front) => count_terms(last),
        _ => part.terms().len(),
    }
}

/// A definition, and which of its parts.
type Job<'a> = (&'a Definition, usize);

/// A part's text and number of terms, unless it is zero, and the time that it took.
type Done<P> = (Option<(P, usize)>, Duration);

fn make<P>(print: &Printer<P>, (definition, at): Job) -> Done<P> {
    let start = Instant::now();
    let part = if at < definition.right.count { definition.right.get(at) } else { 0.into() };
    let printed = (!part.is_zero()).then(|| (print(definition, at, &part), count_terms(&part)));
    drop(part);
    (printed, start.elapsed())
}

pub fn write<W: Writer>(document: &Document, mut writer: W, out: &mut dyn Write) -> io::Result<Vec<OrderStats>> {
    let stats = (1..).zip(&document.times).map(|(order, &time)| OrderStats { order, terms: 0, time });
    let mut stats: Vec<OrderStats> = stats.collect();
    let (print, mut is_empty) = (&writer.printer(), true);
    let mut put = |((definition, at), (printed, time)): (Job, Done<W::Printed>)| {
        if at == 0 {
            writer.begin(out, definition)?;
            is_empty = true;
        }
        if let Some(stats) = definition.order.and_then(|order| stats.get_mut(order - 1)) {
            stats.terms += printed.as_ref().map_or(0, |printed| printed.1);
            stats.time += time;
        }
        let is_last = at + 1 >= definition.right.count;
        let zero = || (is_last && is_empty).then(|| print(definition, 0, &0.into()));
        if let Some(printed) = printed.map(|printed| printed.0).or_else(zero) {
            writer.part(out, printed, std::mem::take(&mut is_empty))?;
        }
        if is_last { writer.end(out) } else { Ok(()) }
    };

    let jobs = document.definitions.iter().flat_map(|own| (0..own.right.count.max(1)).map(move |at| (own, at)));
    let (mut jobs, least) = (jobs.peekable(), 4 * rayon::current_num_threads());
    let (mut length, mut ready) = (least, Vec::new());
    while jobs.peek().is_some() {
        // A new definition's parts may be far larger than the last one's, so it starts with a short batch.
        let mut batch = Vec::new();
        while let Some(job) = jobs.next_if(|&(_, at)| batch.len() < if at == 0 { least } else { length }) {
            length = if job.1 == 0 { least } else { length };
            batch.push(job);
        }
        // The last batch goes out while this one is made. Later parts are longer, so they start first.
        let mut made = Vec::new();
        rayon::in_place_scope(|scope| {
            let parts = batch.par_iter().rev().with_max_len(1).map(|&job| (job, make(print, job)));
            scope.spawn(|_| parts.collect_into_vec(&mut made));
            ready.drain(..).rev().try_for_each(&mut put)
        })?;
        let bytes: usize = made.iter().flat_map(|(_, done)| &done.0).map(|(printed, _)| W::size(printed)).sum();
        (length, ready) = ((batch.len() * BATCH_BYTES / bytes.max(1)).clamp(least, 16 * length), made);
    }
    ready.into_iter().rev().try_for_each(put)?;
    writer.close(out).map(|()| stats)
}
