//! The order of the terms in a part: most Fresnel factors first, constants last.

use dashu_int::IBig;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::Place;
use super::uses::{Angle, Angles, Atom};
use crate::algebra::{Monomial, Poly, Var};

/// A term: its monomial, its numerator, and its atoms with their powers, the wave first.
pub type Ordered<'a> = (&'a Monomial, &'a IBig, SmallVec<[(usize, i32); 3]>);

/// What multiplies one product of amplitudes, in an order that does not depend on how it was found.
pub struct Expanded<'a> {
    pub terms: Vec<Ordered<'a>>,
    /// The atoms that the terms count.
    pub atoms: Vec<(Atom, &'a Angle)>,
}

impl<'a> Expanded<'a> {
    pub fn new(poly: &'a Poly, angles: &'a Angles, place: &Place) -> Self {
        let mut found = IndexSet::with_capacity_and_hasher(poly.len(), FxBuildHasher);
        let mut terms = Vec::<Ordered>::with_capacity(poly.len());
        for (term, numerator) in poly.numerators() {
            let mut own = SmallVec::new();
            for &(var, count) in term.factors() {
                if let Var::Atom(number) = var {
                    own.push((found.insert_full(number).0, count));
                }
            }
            terms.push((term, numerator, own));
        }
        let (atoms, ranks) = ranked(&found, angles, place);

        let mut keys = Vec::with_capacity(terms.len());
        for (at, (term, _, own)) in terms.iter_mut().enumerate() {
            let own = own.as_mut_slice();
            own.iter_mut().for_each(|atom| atom.0 = ranks[atom.0]);
            own.sort_unstable();
            let blocks: i32 = own.iter().filter(|atom| atoms[atom.0].0.is_block).map(|atom| atom.1).sum();
            let first = own.first().map_or(i32::MAX, |atom| atom.0 as i32);
            keys.push((one_number([-blocks, -term.exponent(Var::Time), first]), at));
        }
        let others = |at: usize| terms[at].0.factors().iter().filter(|own| !matches!(own.0, Var::Time | Var::Atom(_)));
        let by_rest = |a: usize, b: usize| terms[a].2.cmp(&terms[b].2).then_with(|| others(a).cmp(others(b)));
        keys.sort_unstable_by_key(|key| key.0);
        keys.chunk_by_mut(|a, b| a.0 == b.0).for_each(|tied| tied.sort_unstable_by(|a, b| by_rest(a.1, b.1)));

        // Blocks decide the order before the wave does, but stand after it.
        let finish = |&(_, at): &(_, usize)| {
            let (term, numerator, own) = &mut terms[at];
            let waves = own.iter().filter(|atom| !atoms[atom.0].0.is_block).count();
            own.rotate_right(waves);
            (*term, *numerator, std::mem::take(own))
        };
        Self { terms: keys.iter().map(finish).collect(), atoms }
    }
}

/// A number that compares as the digits do, the first one first, and much faster.
fn one_number(digits: [i32; 3]) -> i128 {
    digits.iter().fold(0, |high, &digit| (high << 32) + i128::from(digit))
}

/// The atoms in order, blocks before waves and constants last, and the place that each number found takes among them.
fn ranked<'a>(
    found: &IndexSet<u32, FxBuildHasher>,
    angles: &'a Angles,
    place: &Place,
) -> (Vec<(Atom, &'a Angle)>, Vec<usize>) {
    let keyed = |(at, &number): (usize, &u32)| {
        let atom = Atom::numbered(number);
        let angle = &angles[atom.angle as usize];
        let size: i32 = angle.harmonic.iter().map(|entry| entry.1.abs()).sum();
        let size = if matches!(place, Place::Origin) { -size } else { size };
        (one_number([(!atom.is_block).into(), angle.harmonic.is_empty().into(), size]), angle, atom, at)
    };
    let mut atoms: Vec<_> = found.iter().enumerate().map(keyed).collect();
    atoms.sort_unstable_by_key(|own| own.0);
    for tied in atoms.chunk_by_mut(|a, b| a.0 == b.0) {
        tied.sort_unstable_by_key(|&(_, angle, atom, _)| (angle, atom.is_imaginary, atom.power));
    }
    let mut ranks = vec![0; atoms.len()];
    (0..).zip(&atoms).for_each(|(rank, atom)| ranks[atom.3] = rank);
    (atoms.iter().map(|&(_, angle, atom, _)| (atom, angle)).collect(), ranks)
}
