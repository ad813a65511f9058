//! The frequency equation's outer solution: ω = Ω + Σⱼ (cⱼ/x + dⱼ/x² + …) sin(j x Ω − δⱼ) + (…) cos(j x Ω − δⱼ).

use std::cmp::Reverse;
use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::{Setting, constants};
use crate::algebra::number::{ratio, to_i32};
use crate::algebra::{Poly, Var};
use crate::expr::normal::Normal;
use crate::solve::constants::EXACT_ORDER;
use crate::solve::series::Waves;
use crate::solve::{self, frequency, matching};
use crate::system::Forcing;
use crate::{Constant, Document, Error, Expr, Region, Result};

/// The coefficient of each xᵖ lnᵠ|x|, by falling p and rising q.
type Coefficients = BTreeMap<(Reverse<i32>, i32), Expr>;

struct Oscillation {
    number: Expr,
    phase: Expr,
    /// What multiplies the sine, and the cosine.
    waves: [Coefficients; 2],
}

#[derive(Default)]
struct OuterFormula {
    /// For x > 0, and without the shared amplitude.
    constants: Vec<Expr>,
    mean: Coefficients,
    harmonics: Vec<Oscillation>,
}

pub fn define(setting: &Setting, document: &mut Document) -> Result<()> {
    let (system, options) = (setting.system, setting.options);
    let outer =
        if system.is_explicit() { explicit(setting, &setting.modes[0], options.order)? } else { symbolic(setting)? };
    if !system.is_explicit() && options.order > 1 {
        let cause =
            "for an open sum or symbolic mode numbers the outer solution is given to first order, with b to second";
        let mend = "list the modes for more";
        if options.region == Region::Outer {
            return Err(Error::unsupported(cause, format!("{mend}, or ask for order 1")));
        }
        document.warnings.push(format!("{cause}; {mend}"));
    }
    if outer.constants.iter().any(|constant| constant.any(&|part| part.is(Constant::EulerGamma))) {
        document.note("The number {} is Euler's constant.", [Constant::EulerGamma.into()]);
    }
    write(setting, outer, document);
    super::phase::note_signs(setting, document);
    let last = if options.printed_depth() == 0 { "its constant term" } else { "{}" };
    let inverse = (options.printed_depth() > 0).then(|| setting.time.pow(-(options.printed_depth() as i32)));
    let words = format!("The outer solution holds for large {{}}, and is kept through {last}.");
    document.note(&words, [setting.time.abs()].into_iter().chain(inverse));
    if !system.is_explicit() {
        let b = Expr::symbol(&setting.fresh.name("b"));
        document.note("It is of first order, with {} to second; list the modes for more.", [b]);
    } else if options.order > EXACT_ORDER {
        document.note("Decimals come from numerical matching, and are rounded to digits that are sure.", []);
    }
    Ok(())
}

/// The constants of all orders, for x > 0 and without the shared amplitude.
pub fn matched_constants(setting: &Setting, normal: &mut Normal, waves: &Waves, order: usize) -> Result<Vec<Expr>> {
    let exact = solve::constants::exact(setting.system.rules, normal, waves, order)?;
    let mut all: Vec<Expr> = exact.iter().map(|constant| constants::by_angle(&normal.real(constant))).collect();
    if order > EXACT_ORDER {
        let matched = matching::constants(normal, waves, order)?;
        all.extend(matched[EXACT_ORDER..].iter().map(|constant| constants::numeric(normal, constant)));
    }
    Ok(all)
}

fn explicit(setting: &Setting, modes: &[Forcing], order: usize) -> Result<OuterFormula> {
    let mut normal = Normal::new(&setting.system.time, 1);
    let waves = frequency::waves(&mut normal, modes)?;
    let constants = matched_constants(setting, &mut normal, &waves, order)?;
    let frequency::Regrouped { mean, amplitudes } = frequency::outer(&waves, order, setting.options.printed_depth())?;

    let constant = |var| match var {
        Var::Constant(k) => setting.symbol("a", k),
        _ => 0.into(),
    };
    let add = |normal: &mut Normal, sums: &mut Coefficients, k: usize, poly: &Poly| {
        for (power, coefficient) in poly.collect_by(|var| matches!(var, Var::Time | Var::Log)) {
            let coefficient = constants::grouped(&normal.real_with(&coefficient, &constant), &setting.fresh.name("a"));
            if !coefficient.is_zero() {
                let sum =
                    sums.entry((Reverse(power.exponent(Var::Time)), power.exponent(Var::Log))).or_insert(0.into());
                let coefficient = if setting.amplitude.is_one() { coefficient } else { coefficient.factored() };
                *sum = &*sum + setting.weighted(k, coefficient);
            }
        }
    };
    let mut outer = OuterFormula { constants, ..OuterFormula::default() };
    (1..).zip(&mean).for_each(|(k, poly)| add(&mut normal, &mut outer.mean, k, poly));

    let (phases, mut harmonics) = (leading_phases(modes, order), BTreeMap::new());
    for (k, poly) in (1..).zip(&amplitudes) {
        for (wave, amplitude) in poly.collect_by(|var| var == Var::Wave) {
            let j = wave.exponent(Var::Wave);
            let new = Oscillation { number: j.into(), phase: phases[&j].clone(), waves: Default::default() };
            let harmonic = harmonics.entry(j).or_insert(new);
            // With its conjugate, A exp(iθ) is 2 Re(A) cos θ + 2 Re(iA) sin θ.
            let phase = normal.angle(&harmonic.phase)?;
            let amplitude = amplitude.scaled(2) * normal.turn(&phase);
            add(&mut normal, &mut harmonic.waves[0], k, &(&amplitude * &Poly::var(Var::I)));
            add(&mut normal, &mut harmonic.waves[1], k, &amplitude);
        }
    }
    Ok(OuterFormula { harmonics: harmonics.into_values().collect(), ..outer })
}

/// For each harmonic, the phase of a product of the fewest modes that reaches it.
fn leading_phases(modes: &[Forcing], order: usize) -> BTreeMap<i32, Expr> {
    let (mut phases, mut last) = (BTreeMap::from([(0, Expr::from(0))]), vec![0]);
    for _ in 0..order {
        let mut next = Vec::new();
        for (sign, from, mode) in itertools::iproduct!([1, -1], last, modes) {
            let j = from + sign * mode.number.as_number().and_then(to_i32).unwrap_or(0);
            if !phases.contains_key(&j) {
                phases.insert(j, &phases[&from] + mode.phase.distribute(&sign.into()));
                next.push(j);
            }
        }
        last = next;
    }
    phases
}

/// At first order the modes do not interact, nor in b at second. Mode n is mode 1 in the time √n x, divided by √n.
fn symbolic(setting: &Setting) -> Result<OuterFormula> {
    let mut by_number: IndexMap<&Expr, Vec<Forcing>> = IndexMap::new();
    for mode in &setting.modes[0] {
        by_number.entry(&mode.number).or_default().push(Forcing { number: 1.into(), ..mode.clone() });
    }
    let (mut constant, mut slope, mut harmonics) = (Vec::new(), Vec::new(), Vec::new());
    for (n, modes) in by_number {
        let rescaled = |terms: Coefficients| {
            terms.into_iter().map(|(key, term)| (key, term.distribute(&n.pow(ratio(key.0.0 - 1, 2))))).collect()
        };
        let first = explicit(setting, &modes, 1)?;
        constant.push(first.constants[0].distribute(&n.pow(ratio(-1, 2))));
        slope.extend(explicit(setting, &modes, 2)?.mean.remove(&(Reverse(1), 0)));
        let rescaled = |own: Oscillation| Oscillation { number: n.clone(), waves: own.waves.map(rescaled), ..own };
        harmonics.extend(first.harmonics.into_iter().map(rescaled));
    }
    let total = |terms: Vec<Expr>| {
        let (number, rest) = Expr::sum(terms).factored().split_factors(Expr::is_numeric);
        number * setting.system.sum_over_modes(0, [rest])
    };
    let a = setting.weighted(1, setting.symbol("a", 1));
    Ok(OuterFormula {
        constants: vec![total(constant)],
        mean: [((Reverse(1), 0), total(slope)), ((Reverse(0), 0), a)].into(),
        harmonics,
    })
}

fn write(setting: &Setting, outer: OuterFormula, document: &mut Document) {
    for (k, constant) in (1..).zip(outer.constants) {
        // The constants carry the sign of x, and with that every term is odd.
        document.define(&setting.symbol("a", k), Expr::plus_minus() * constant);
    }
    let mut name = |coefficients: &mut Coefficients, power: i32, logs: i32, name: Expr| {
        if let Some(coefficient) = coefficients.get_mut(&(Reverse(power), logs)) {
            document.define(&name, std::mem::replace(coefficient, name.clone()));
        }
    };
    let OuterFormula { mut mean, mut harmonics, .. } = outer;
    for (power, logs, stem) in [(0, 0, "a"), (1, 0, "b"), (0, 1, "l")] {
        name(&mut mean, power, logs, Expr::symbol(&setting.fresh.name(stem)));
    }
    for (power, stem) in [(-1, "c"), (-2, "d")] {
        for Oscillation { number, waves: [sine, _], .. } in &mut harmonics {
            let indexed = Expr::indexed(&setting.fresh.name(stem), number.clone());
            let listed = setting.symbol(stem, number.key().replace('*', ""));
            name(sine, power, 0, if setting.system.is_open() { indexed } else { listed });
        }
    }
    let series = |coefficients: &Coefficients, x: &Expr| {
        let term = |(&(Reverse(power), logs), coefficient): (_, &Expr)| {
            coefficient.with_sign_outside() * x.pow(power) * x.abs().ln().pow(logs)
        };
        Expr::sum(coefficients.iter().map(term))
    };
    let slope = mean.entry((Reverse(1), 0)).or_insert(0.into());
    *slope = Expr::from(1) + &*slope;
    let omega = |x: &Expr| Expr::call(&setting.fresh.name("Omega"), [x.clone()]);
    document.define(&omega(&setting.time), series(&mean, &setting.time));

    let x = &setting.scaled_time();
    let oscillation = |own: &Oscillation| {
        let angle = &own.number * x * omega(x) - &own.phase;
        let [sine, cosine] = own.waves.each_ref().map(|own| series(own, x).with_sign_outside());
        sine * angle.sin() + cosine * angle.cos()
    };
    let whole = omega(x) + setting.system.sum_over_modes(0, harmonics.iter().map(oscillation));
    document.define(&setting.solution(&setting.system.resonant().name, "outer"), &setting.scale * whole);
}
