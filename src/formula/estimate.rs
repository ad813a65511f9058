//! How many terms a result will have, from counting alone. The estimates are good to a small factor.

use itertools::Itertools;

use crate::algebra::number::to_i32;
use crate::solve::constants::EXACT_ORDER;
use crate::solve::matching;
use crate::system::{Forcing, Only, System};
use crate::{Form, Options, Region, Result, Shift, limits};

/// In units of one term, the work on a triple of modes in the exact constants, and on a product at one grid point.
const TRIPLE_WORK: f64 = 50.0;
const GRID_WORK: f64 = 1.0 / 2000.0;

/// Refuses too many terms in the form asked for, or in the compact one if there is no other.
pub fn check(system: &System, options: &Options, has_paper_form: bool) -> Result<()> {
    let (order, is_compact) = (options.order, options.form == Form::Compact || !has_paper_form);
    let terms = match options.region {
        _ if options.only != Only::Everything && (is_compact || options.shift == Some(Shift::Exact)) => 0.0,
        // The ring for drift guards its own size.
        _ if system.has_drift() && options.only != Only::Jump => 0.0,
        Region::Outer => 0.0,
        _ if is_compact => {
            compact(order) * ((system.unknowns.len() - 1) * order).max(1) as f64 * splitting(system, order)
        }
        _ => {
            // A driven quantity has about the terms of the resonant phase for each of its own modes.
            let copies: usize = system.unknowns[1..].iter().map(|own| own.modes.len() * order).sum();
            paper(system, order, options.only != Only::Everything)
                * (1.0 + copies as f64 / system.resonant().modes.len().max(1) as f64)
        }
    };
    let mend =
        if is_compact { "use a lower order" } else { "use Form::Compact, which holds for any modes, or a lower order" };
    refuse_over(terms, options, mend)
}

pub fn check_outer(system: &System, options: &Options) -> Result<()> {
    if system.is_explicit() && options.region != Region::Inner {
        let mend = "use a lower order or depth, fewer modes, or Region::Inner with Form::Compact";
        refuse_over(outer(system, options.order, options.printed_depth()), options, mend)?;
    }
    Ok(())
}

pub fn refuse_over(terms: f64, options: &Options, mend: &str) -> Result<()> {
    if terms <= options.max_terms as f64 {
        return Ok(());
    }
    let cause = format!("an estimated {terms:.1e} terms are over the limit of {}", options.max_terms);
    Err(limits::exceeded(cause, format!("{mend}; Options::max_terms sets another limit")))
}

/// A power series in the order, cut off.
#[derive(Clone)]
struct Census(Vec<f64>);

impl Census {
    fn one(order: usize) -> Self {
        Self((0..=order).map(|k| f64::from(k == 0)).collect())
    }

    fn times(&self, other: &[f64]) -> Self {
        Self((0..self.0.len()).map(|k| (0..=k).map(|m| self.0[m] * other[k - m]).sum()).collect())
    }

    /// With any number of things of this order, of so many kinds.
    fn with_any(&self, order: usize, kinds: f64) -> Self {
        let mut choices = vec![0.0; self.0.len()];
        let mut ways = 1.0;
        for (count, at) in (0..self.0.len()).step_by(order).enumerate() {
            choices[at] = ways;
            ways *= (kinds + count as f64) / (count + 1) as f64;
        }
        self.times(&choices)
    }

    /// With `kinds` things for each mode, of its grade times `order`.
    fn with_modes<'a>(&self, modes: impl Iterator<Item = &'a Forcing>, order: usize, kinds: f64) -> Self {
        let grades = modes.map(|mode| mode.grade).sorted().dedup_with_count();
        grades.fold(self.clone(), |counts, (count, grade)| counts.with_any(order * grade, kinds * count as f64))
    }

    fn total(&self) -> f64 {
        self.0[1..].iter().sum()
    }
}

/// A term is a product of jets and a product of moments, each a partition of its order.
fn compact(order: usize) -> f64 {
    let partitions = (1..=order).fold(Census::one(order), |counts, k| counts.with_any(k, 1.0));
    2.0 * partitions.times(&partitions.0).total()
}

/// What splitting the generators by grade multiplies the terms by, roughly.
fn splitting(system: &System, order: usize) -> f64 {
    if system.all_modes().any(|mode| mode.grade > 1) { 1.5f64.powi(order as i32) } else { 1.0 }
}

/// A term is a wave, any number of blocks, sines of phases, and pairs of amplitudes whose harmonics cancel.
fn paper(system: &System, order: usize, only_sigma: bool) -> f64 {
    let modes = system.standard_modes(0);
    let phased = modes.iter().filter(|mode| !mode.phase.is_zero()).count() as f64;

    // Angles by order, up to their sign: each mode enters with one sign, or in an open sum each index with its own.
    let signed = Census::one(order).with_modes(modes.iter(), 1, 2.0);
    let angles = if system.is_open() { signed.0 } else { signed.with_modes(modes.iter(), 2, -1.0).0 };
    let angles: Vec<f64> =
        angles.iter().enumerate().map(|(k, ways)| if k == 0 { 1.0 } else { (ways / 2.0).max(1.0) }).collect();
    let sines = modes.iter().filter(|mode| system.rules.first_jet > 0 && !mode.phase.is_zero());
    let pairs = if system.is_open() { 0.0 } else { 1.0 };
    let single = Census(angles.clone()).with_modes(sines, 1, 1.0).with_modes(modes.iter(), 2, pairs);
    if only_sigma {
        // With several modes, many ways of using them end in each term.
        return single.with_any(2, if modes.len() > 1 { 0.5 } else { 0.0 }).total();
    }
    let kinds = if phased > 0.0 && system.rules.first_jet > 0 { 1.5 } else { 1.0 };
    (1..=order).fold(single, |counts, k| counts.with_any(k, kinds * angles[k])).total()
}

/// The terms of the large-x series behind the outer solution, weighted by the work on each.
pub fn outer(system: &System, order: usize, depth: usize) -> f64 {
    let modes = system.standard_modes(0);
    let numbers: Vec<i32> = modes.iter().filter_map(|mode| to_i32(mode.number.as_number()?)).collect();
    let highest = f64::from(numbers.iter().copied().max().unwrap_or(1));
    let products = |modes: Vec<&Forcing>| Census::one(order).with_modes(modes.into_iter(), 1, 2.0).0[order];
    // Modes that differ only by rational factors share their terms.
    let kinds = modes.iter().unique_by(|mode| (mode.amplitude.split_coefficient().1, &mode.phase)).collect();
    let monomials = products(modes.iter().collect()).min(products(kinds) * (2.0 * order as f64 * highest + 1.0));
    let length = depth.max(if order > EXACT_ORDER { matching::DEPTH } else { 0 }) as f64 + order as f64;
    let series = monomials * length * length * 2f64.powi(order as i32) / 8.0;
    let triples = if order >= EXACT_ORDER { (numbers.iter().unique().count() as f64).powi(3) } else { 0.0 };
    let points = if order > EXACT_ORDER { matching::grid_points(&numbers, order) } else { 0.0 };
    series + TRIPLE_WORK * triples + GRID_WORK * monomials * points * (order * order) as f64
}
