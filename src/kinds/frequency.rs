//! The frequency equation, ω′ = c + Σ κₙ cos(n x ω − χₙ).

use std::sync::Arc;

use super::solver::Vectorised;
use super::{Equation, Kind, Numbers, Solver};
use crate::formula::check::{self, Printed};
use crate::formula::{Formulas, estimate, inner, outer};
use crate::generate::Recipe;
use crate::kernel::frequency::Frequency;
use crate::solve::Derivation;
use crate::system::{Rules, System, bind};
use crate::{Options, Region, Result, limits};

pub static KIND: Kind = Kind {
    equation: Equation::Frequency,
    rules: Rules {
        name: "frequency",
        unknown: "omega",
        primes: 1,
        time_power: 1,
        chirp: 2,
        first_jet: 0,
        has_tails: false,
        has_regions: true,
        highest_order: (limits::FREQUENCY_ORDER, "use a lower one: this equation's constants lose digits beyond it"),
    },
    formulas: Formulas {
        estimate: |system, options| {
            estimate::check(system, options, inner::has_paper_form(system))?;
            estimate::check_outer(system, options)
        },
        define: |setting, derivation, document| {
            setting.options.within(Region::Inner, || inner::define(setting, derivation.compact()?, document))?;
            setting.options.within(Region::Outer, || outer::define(setting, document))
        },
        term: |setting, k| setting.name("varpi", k),
        check_terms: |setting, document, coverage| {
            setting.options.within(Region::Inner, || Printed::new(setting, document).inner(coverage))?;
            setting.options.within(Region::Outer, || check::outer::check(setting, document, coverage))
        },
        check_whole: |setting, document, coverage| {
            setting.options.within(Region::Inner, || check::whole::inner(setting, document, coverage))
        },
    },
    #[cfg(feature = "plot")]
    symbols: ["ϖ", "a"],
    solver,
    term,
    recipe,
};

fn solver(numbers: &Numbers, _: &Derivation, options: &Options) -> Result<Solver> {
    let own = &numbers.unknowns[0];
    let kernel = Frequency::new(own.constant, &own.modes, options.order, options.numeric_depth(), options.region)?;
    Ok(Solver { shift: kernel.offset(), vectorised: Some(Arc::new(kernel)), ..Solver::default() })
}

/// At amplitudes near 1 the orders are alike in size, so their difference keeps its digits.
fn term(numbers: &Numbers, k: usize, x: &[f64]) -> Result<Vec<f64>> {
    let (own, depth) = (&numbers.unknowns[0], Options::default().numeric_depth());
    let size = bind::strength(own).max(1e-300).log2().round().exp2();
    let through = |order: usize| {
        let modes = bind::scaled(&own.modes, if order == 0 { 0.0 } else { 1.0 / size });
        Frequency::new(own.constant, &modes, order.max(1), depth, Region::Inner).map(|own| own.values(x))
    };
    Ok(through(k)?.iter().zip(through(k - 1)?).map(|(with, without)| (with - without) * size.powi(k as i32)).collect())
}

fn recipe<'a>(_: &System, _: &'a Derivation, options: &Options) -> Result<Recipe<'a>> {
    let (order, depth, region) = (options.order, options.numeric_depth(), format!("{:?}", options.region));
    let arguments = format!("{order}, {depth}, {:?}", region.to_lowercase());
    Ok(Recipe {
        choices: vec![("region", region.to_lowercase()), ("depth", depth.to_string())],
        solver: "frequency::Frequency",
        files: "common frequency lanes outer panel",
        call: format!("frequency::Frequency::new(@, &modes, {order}, {depth}, kernel::frequency::Region::{region})"),
        is_vectorised: true,
        python: Some(("_Frequency", include_str!("../generate/arrays/frequency.py"), arguments)),
        ..Recipe::default()
    })
}
