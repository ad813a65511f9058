//! The paper's form: a compact polynomial with the modes put in.
//!
//! Each factor g of a term contributes a mode with +n, with −n, or with its constant sin ψ. A product of jets thus
//! becomes single sines and cosines, and each Tₖ or Fₖ becomes blocks cos δ C + sin δ S. The work is split by the
//! product of amplitudes, which lets the parts be made side by side and written as they come.
//!
//! An open sum is treated as one mode whose every use takes a new index. Terms that differ only by relabelling are
//! then one term from the start.

mod expand;
mod labelled;
mod numeric;
mod order;
mod uses;
mod write;

use std::sync::Arc;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::grading::grade_of;
use crate::algebra::number::{factorial, is_negative, lcm, ratio, to_i32};
use crate::algebra::{Monomial, Poly, Var};
use crate::document::Parts;
use crate::solve::compact::{integrand, is_jet, undo_d};
use crate::system::{Forcing, Rules, System};
use crate::threads::PerThread;
use crate::{Expr, Node};

/// A whole-number combination, sorted by what is combined.
type Combination = SmallVec<[(u32, i32); 4]>;

/// The modes in a product of amplitudes, with their powers.
type Amplitudes = SmallVec<[(usize, u8); 4]>;

/// Entries in `Substitution::factors`.
type Factors = SmallVec<[u32; 4]>;

/// Past so many atoms and terms, what the parts share is forgotten.
const MOST_SHARED: usize = 1 << 14;

/// A mode, taken apart.
struct Source {
    amplitude: Expr,
    /// The mode number is this multiple of an entry in `Modes::units`.
    number: (u32, i32),
    /// The phase is so many quarter turns, plus or minus an entry in `Modes::phases`.
    quarters: i32,
    phase: Option<(u32, i32)>,
    /// The first mode with this phase, whose sine it shares. In an open sum each use has its own.
    sine: u32,
    /// Whether g has a constant for it, the sine of its phase.
    has_constant: bool,
    grade: usize,
    is_summed: bool,
    /// Whether it belongs to a driven quantity, and not to the resonant unknown.
    is_driven: bool,
}

pub struct Modes {
    rules: &'static Rules,
    sources: Vec<Source>,
    /// 1, and then the symbols among the mode numbers.
    units: IndexSet<Expr>,
    phases: IndexSet<Expr>,
    /// Whether distinct combinations of the phases are sure to look distinct, so that no terms need collecting.
    has_plain_phases: bool,
    /// An open sum's own index, and the names for its uses.
    indices: Option<(String, Vec<String>)>,
    factorials: Vec<IBig>,
    /// The incoming phase, which each phase loses n times. Without one, g has the constant that makes g(0) vanish.
    origin: Option<Expr>,
}

/// Where a polynomial is to be written, and in which variable.
#[derive(Clone)]
pub enum Place {
    /// At a variable, which is the time or, like X, the time over √π. Named integrals have this stem.
    /// A signed variable has the sign of the time, and its tails have ∓½.
    At { variable: Expr, named: String, is_signed: bool, is_over_root_pi: bool },
    /// At y = 0, divided by √π.
    Origin,
}

type Jets = SmallVec<[(u32, bool); 6]>;

/// Dʳ of a polynomial in the jets, or the integral of that.
struct JetFactor {
    /// Each term's jets other than g₀, as their index and whether they are of h, with its coefficient.
    terms: Vec<(Jets, IBig)>,
    /// Whether that polynomial is only a power of g₀.
    is_power: bool,
    order: u8,
    derivatives: u32,
    is_integral: bool,
}

/// A coefficient, times the time and named integrals, times factors.
struct Row {
    coefficient: RBig,
    outside: Monomial,
    factors: Factors,
    /// How many amplitudes the factors take, and the order that those must add up to.
    order: u8,
    grade: usize,
}

struct Substitution {
    modes: Arc<Modes>,
    place: Place,
    factors: Vec<JetFactor>,
    rows: Vec<Row>,
    /// Of all the rows, whose coefficients are then whole.
    denominator: UBig,
    shared: PerThread<(expand::Shared, numeric::Cache)>,
}

impl Modes {
    /// From the resonant modes and a quantity's in standard form, for polynomials up to the given order.
    pub fn new(system: &System, [modes, driven]: [&[Forcing]; 2], origin: Option<Expr>, order: usize) -> Arc<Self> {
        let (mut units, mut phases) = (IndexSet::from([Expr::from(1)]), IndexSet::new());
        let is_open = modes.iter().chain(driven).any(|mode| mode.is_summed);
        let mut sines = FxHashMap::default();
        let mut source = |(at, mode): (usize, &Forcing)| {
            let (multiple, unit) = mode.number.split_coefficient();
            let unit = units.insert_full(Expr::product(unit.iter().cloned())).0 as u32;
            let (quarters, rest) = mode.phase.split_quarter_turns();
            let sign = if is_negative(rest.terms()[0].split_coefficient().0) { -1 } else { 1 };
            let phase = (!rest.is_zero()).then(|| (phases.insert_full(rest.distribute(&sign.into())).0 as u32, sign));
            let starts_at_zero = system.rules.first_jet > 0 && origin.is_none() && at < modes.len();
            Source {
                sine: if is_open { at } else { *sines.entry((phase, quarters)).or_insert(at) } as u32,
                has_constant: starts_at_zero && (phase.is_some() || quarters % 2 == 1),
                amplitude: mode.amplitude.clone(),
                number: (unit, to_i32(multiple).unwrap_or(1)),
                quarters,
                phase,
                grade: mode.grade,
                is_summed: mode.is_summed,
                is_driven: at >= modes.len(),
            }
        };
        let sources: Vec<Source> = modes.iter().chain(driven).enumerate().map(&mut source).collect();
        let indices =
            system.sum.as_ref().filter(|_| is_open).map(|(index, _)| (index.clone(), system.fresh().indices(order)));

        let factorials = (0..=order).map(factorial).collect();
        let has_plain_phases = phases.iter().all(|phase| matches!(phase.node(), Node::Symbol(..)));
        Arc::new(Self { rules: system.rules, sources, units, phases, has_plain_phases, indices, factorials, origin })
    }

    fn is_open(&self) -> bool {
        self.indices.is_some()
    }

    fn is_symbolic(&self) -> bool {
        self.units.len() > 1
    }

    fn amplitudes(&self, powers: &Amplitudes) -> impl Iterator<Item = Expr> {
        powers.iter().map(|&(mode, count)| self.sources[mode].amplitude.pow(i32::from(count)))
    }

    /// Each choice of `count` modes from the `first` on whose grades add up to `grade`, with one driven if any is.
    fn choices(&self, first: usize, count: usize, grade: usize, chosen: &mut Vec<usize>, all: &mut Vec<Amplitudes>) {
        if count == 0 {
            let powers = chosen.iter().dedup_with_count().map(|(count, &mode)| (mode, count as u8));
            return all.extend((grade == 0).then(|| powers.collect()));
        }
        let is_last_driven = count == 1 && self.sources.last().is_some_and(|own| own.is_driven);
        for (at, source) in self.sources.iter().enumerate().skip(first) {
            if source.is_driven == is_last_driven && source.grade + count - 1 <= grade {
                chosen.push(at);
                self.choices(at, count - 1, grade - source.grade, chosen, all);
                chosen.pop();
            }
        }
    }

    /// What is of order `grade` in the polynomial, in the paper's form: one part for each product of amplitudes.
    pub fn expand(self: &Arc<Self>, poly: &Poly, grade: usize, place: Place) -> Parts {
        let substitution = Substitution::new(self.clone(), poly, grade, place);
        let mut all = Vec::new();
        for (order, grade) in substitution.rows.iter().map(|row| (row.order, row.grade)).sorted().rev().dedup() {
            self.choices(0, order.into(), grade, &mut Vec::new(), &mut all);
        }
        let symbols = || self.sources.iter().map(|source| &source.amplitude);
        if !self.is_open() && symbols().all(|own| own.symbol_name().is_some()) && symbols().all_unique() {
            // No two products are alike, so each can wait for its own part.
            return Parts::new(all.len(), move |at| {
                let amplitude = Expr::product_of_unlike(RBig::ONE, substitution.modes.amplitudes(&all[at]).collect());
                times(&amplitude, &substitution.tidied(substitution.bracket(&all[at])))
            });
        }
        let amplitude = |powers: &Amplitudes| {
            Expr::product(self.amplitudes(powers).filter(|_| !self.is_open())).split_factors(Expr::is_numeric)
        };
        let amplitudes: Vec<(Expr, Expr)> = all.par_iter().with_min_len(64).map(amplitude).collect();
        // Products that differ only by a number belong in one part.
        let mut groups: IndexMap<(Expr, usize), Vec<(Expr, Amplitudes)>, FxBuildHasher> = IndexMap::default();
        for ((number, symbols), powers) in amplitudes.into_iter().zip(all).filter(|own| !own.0.0.is_zero()) {
            groups.entry((symbols, if self.is_open() { groups.len() } else { 0 })).or_default().push((number, powers));
        }
        Parts::new(groups.len(), move |at| {
            let Some(((symbols, _), members)) = groups.get_index(at) else { return 0.into() };
            if let [(number, powers)] = &members[..]
                && (number.is_one() || !symbols.is_one())
            {
                let bracket = substitution.tidied(substitution.bracket(powers));
                return times(&Expr::concatenated([number, symbols]), &bracket);
            }
            let brackets = members.par_iter().map(|(number, powers)| substitution.bracket(powers).distribute(number));
            let bracket = Expr::sum(brackets.collect::<Vec<_>>());
            times(symbols, &substitution.tidied(bracket))
        })
    }
}

fn order_of(powers: &[(usize, u8)]) -> u8 {
    powers.iter().map(|power| power.1).sum()
}

/// A product that does not look inside a long bracket for like factors.
pub fn times(amplitude: &Expr, bracket: &Expr) -> Expr {
    let is_apart = bracket.terms().len() > 1 || amplitude.is_one();
    if is_apart { Expr::concatenated([amplitude, bracket]) } else { amplitude * bracket }
}

impl Substitution {
    fn new(modes: Arc<Modes>, poly: &Poly, grade: usize, place: Place) -> Self {
        let (mut factors, mut moments, mut rows) = (Vec::new(), IndexMap::new(), Vec::new());
        // A factor takes a fixed number of amplitudes, and a graded polynomial mixes several.
        let count = |term: &Monomial| term.factors().iter().map(|factor| factor.1).sum::<i32>();
        let groups = poly.collect_by(|var| !is_jet(var)).into_iter().flat_map(|(rest, jets)| {
            let counts = jets.monomials().map(count).sorted().dedup();
            counts.map(move |own| (rest.clone(), jets.filter(|term| count(term) == own)))
        });
        for (rest, mut jets) in groups {
            let (own_moments, outside) = rest.split(|var| matches!(var, Var::Moment(_) | Var::DriveMoment(_)));
            let (mut own, mut derivatives) = (Factors::new(), 0);
            while let Some(undone) = undo_d(&jets) {
                (jets, derivatives) = (undone, derivatives + 1);
            }
            let coefficient = jets.as_rational().unwrap_or_else(|| {
                own.push(factors.len() as u32);
                factors.push(JetFactor::new(&jets, derivatives, false));
                ratio(1, jets.denominator().clone())
            });
            for &(var, count) in own_moments.factors() {
                let Some((under, derivatives)) = integrand(modes.rules, var) else { continue };
                let at = *moments.entry(var).or_insert_with(|| {
                    factors.push(JetFactor::new(&Poly::term(under, 1), derivatives, true));
                    factors.len() as u32 - 1
                });
                own.extend(std::iter::repeat_n(at, count as usize));
            }
            let order: u8 = own.iter().map(|&at| factors[at as usize].order).sum();
            // Where every amplitude is of first order, a named integral is not split by grade and so has none.
            let is_whole =
                outside.factors().iter().any(|factor| matches!(factor.0, Var::Named(_)) && grade_of(factor.0) == 0);
            let taken: usize = outside.factors().iter().map(|&(var, count)| grade_of(var) * count as usize).sum();
            let grade = if is_whole { Some(order.into()) } else { grade.checked_sub(taken) };
            rows.extend(grade.map(|grade| Row { coefficient, outside, order, grade, factors: own }));
        }
        let denominator = rows.iter().fold(UBig::ONE, |common, row| lcm(&common, row.coefficient.denominator()));
        rows.iter_mut().for_each(|row| row.coefficient *= RBig::from(denominator.clone()));
        Self { modes, place, factors, rows, denominator, shared: PerThread::default() }
    }

    /// What multiplies one product of amplitudes; for an open sum, the whole sum with its amplitudes.
    fn bracket(&self, powers: &Amplitudes) -> Expr {
        let mut own = self.shared.get();
        let (shared, cache) = &mut *own;
        let poly = expand::expand(self, powers, shared);
        let expanded = order::Expanded::new(&poly, &shared.angles, &self.place);
        let bracket = if self.modes.is_symbolic() {
            labelled::write(self, powers, &expanded)
        } else {
            numeric::write(self, powers, &expanded, cache)
        };
        drop(expanded);
        shared.forget_part(order_of(powers));
        if shared.angles.len() + shared.terms > MOST_SHARED {
            *own = Default::default();
        }
        bracket
    }

    /// Puts a short sum of numbers over one denominator, as in (3√3 − 1)/16.
    fn tidied(&self, sum: Expr) -> Expr {
        let is_short = matches!(self.place, Place::Origin) && sum.terms().len() <= 3 && sum.is_numeric();
        if is_short { sum.factored() } else { sum }
    }
}

impl JetFactor {
    fn new(jets: &Poly, derivatives: u32, is_integral: bool) -> Self {
        let higher = |term: &Monomial| {
            let jets = term.factors().iter().rev().filter_map(|&(var, count)| match var {
                Var::Jet(j @ 1..) => Some(std::iter::repeat_n((j, false), count as usize)),
                Var::Drive(j) => Some(std::iter::repeat_n((j, true), count as usize)),
                _ => None,
            });
            jets.flatten().collect()
        };
        let terms: Vec<(Jets, IBig)> =
            jets.numerators().iter().map(|(term, coefficient)| (higher(term), coefficient.clone())).collect();
        let order = jets.monomials().take(1).flat_map(Monomial::factors).map(|factor| factor.1 as u8).sum();
        let is_power = matches!(&terms[..], [(jets, coefficient)] if jets.is_empty() && coefficient.is_one());
        Self { terms, is_power, order, derivatives, is_integral }
    }
}
