//! Logarithms and angles of sums of square roots, written in as few of them as a small search finds.
//!
//! Each new one is first tried as a combination of one or two earlier ones, and a match is proved exactly. Without
//! this, ln(17 + 12√2) would not cancel against 2 ln(3 + 2√2).

use std::f64::consts::PI;

use itertools::{Itertools, iproduct};

use crate::algebra::number::{content, ratio};
use crate::algebra::{Poly, Var};
use crate::expr::normal::Normal;
use crate::{Error, Expr, Function, Result, Values};

/// The search stops once so many are known, since its cost grows as their square.
const MOST_KNOWN: usize = 8;
/// Angles count as known up to multiples of π over this.
const PARTS_OF_PI: u32 = 24;

/// A number whose logarithm or angle is an atom of the normal form.
struct Known {
    /// Its first few powers of either sign, up to a positive factor in the case of an angle.
    powers: Vec<(i32, Poly)>,
    atom: Poly,
    angle: f64,
}

#[derive(Default)]
pub struct Logarithms {
    moduli: Vec<Known>,
    angles: Vec<Known>,
}

pub fn quotient(top: &Poly, bottom: &Poly) -> Result<Poly> {
    Ok(top * &bottom.reciprocal().ok_or_else(|| Error::check_failed("a sum of roots has no reciprocal"))?)
}

impl Known {
    fn new(number: &Poly, inverse: &Poly, highest: u32, atom: Poly, angle: f64) -> Self {
        let powers = (1..=highest).flat_map(|k| [(k as i32, number.pow(k)), (-(k as i32), inverse.pow(k))]);
        Self { powers: powers.collect(), atom, angle }
    }
}

/// A known number, to one of its powers.
type Choice<'a> = (&'a Known, &'a (i32, Poly));

/// A power of the new number, and none, one or two known ones to multiply it by.
fn trials(known: &[Known]) -> impl Iterator<Item = (u32, Vec<Choice<'_>>)> {
    let known = if known.len() < MOST_KNOWN { known } else { &[] };
    let choices = known.iter().flat_map(|known| known.powers.iter().map(move |power| (known, power)));
    iproduct!((0..=2).flat_map(move |count| choices.clone().combinations(count)), [1, 2])
        .map(|(choices, power)| (power, choices))
}

fn product(number: &Poly, power: u32, choices: &[Choice]) -> Poly {
    choices.iter().fold(number.pow(power), |product, (_, (_, factor))| &product * factor)
}

/// Solves `power · x + Σ exponent · atom = total` for x.
fn solved(total: Poly, power: u32, choices: &[Choice]) -> Poly {
    let others: Poly = choices.iter().map(|(known, (exponent, _))| known.atom.scaled(*exponent)).sum();
    (total - others).scaled(ratio(1, power))
}

impl Logarithms {
    /// The logarithm of a positive number.
    pub fn ln(&mut self, normal: &mut Normal, number: &Poly) -> Result<Poly> {
        for (power, choices) in trials(&self.moduli) {
            let product = product(number, power, &choices);
            if product.len() == 1 {
                let square = normal.real(&product.pow(2));
                return Ok(solved(normal.poly(&square.ln())?.scaled(ratio(1, 2)), power, &choices));
            }
        }
        let factor = content(number.sorted().iter().map(|term| &term.1));
        let primitive = number.scaled(ratio(1, 1) / &factor);
        let logarithm = normal.real(&primitive).positive_first().ln();
        let atom = normal.opaque(&logarithm);
        self.moduli.push(Known::new(&primitive, &quotient(&Poly::one(), &primitive)?, 2, atom.clone(), 0.0));
        Ok(atom + normal.poly(&Expr::from(factor).ln())?)
    }

    /// The angle of a point in the first quadrant.
    pub fn angle(&mut self, normal: &mut Normal, rise: &Poly, run: &Poly) -> Result<Poly> {
        let pi = |multiple| Poly::power(Var::RootPi, 2).scaled(multiple);
        let [height, width] = [rise, run].map(|side| normal.real(side).evaluate(&Values::new()));
        let (angle, imaginary) = (height?.atan2(width?), rise * &Poly::var(Var::I));
        let point = run + &imaginary;
        for (power, choices) in trials(&self.angles) {
            let others: f64 = choices.iter().map(|(known, (exponent, _))| f64::from(*exponent) * known.angle).sum();
            let parts = (f64::from(power) * angle + others) * f64::from(PARTS_OF_PI) / PI;
            let is_real = |poly: Poly| poly.monomials().all(|term| term.exponent(Var::I) == 0);
            if (parts - parts.round()).abs() < 1e-9 && is_real(product(&point, power, &choices).pow(PARTS_OF_PI)) {
                return Ok(solved(pi(ratio(parts.round() as i32, PARTS_OF_PI)), power, &choices));
            }
        }
        if angle > PI / 4.0 {
            return Ok(pi(ratio(1, 2)) - self.angle(normal, run, rise)?);
        }
        let arctangent = Function::Atan.of(normal.real(&quotient(rise, run)?).positive_first());
        let atom = normal.opaque(&arctangent);
        // Angles are tried in floating point first, so more powers cost little.
        self.angles.push(Known::new(&point, &(run - &imaginary), 4, atom.clone(), angle));
        Ok(atom)
    }
}
