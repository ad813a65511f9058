//! The phase equation, φ″ = c + Σ λₙ cos(n φ − ψₙ): from any start, with driven quantities, and with drift.

use std::f64::consts::PI;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::solver::{Pointwise, Vectorised};
use super::{Equation, Kind, Numbers, Solver};
use crate::formula::check::{Printed, start, whole};
use crate::formula::{Formulas, drift, estimate, phase};
use crate::generate::Recipe;
use crate::kernel::drift::Drifting;
use crate::kernel::passage::{Branch, Passage};
use crate::kernel::phase::{Order, Phase, Term};
use crate::kernel::system::Start;
use crate::solve::Derivation;
use crate::system::{Only, Rules, System};
use crate::{Options, Result, Shift, limits};

pub static KIND: Kind = Kind {
    equation: Equation::Phase,
    rules: Rules {
        name: "phase",
        unknown: "phi",
        primes: 2,
        time_power: 0,
        chirp: 1,
        first_jet: 1,
        has_tails: true,
        has_regions: false,
        highest_order: (limits::ORDER, "use a lower one; Options::only_sigma reaches order 200"),
    },
    formulas: Formulas {
        estimate: |system, options| estimate::check(system, options, true),
        define: |setting, derivation, document| match setting.system.has_drift() {
            true if setting.options.only != Only::Jump => drift::define(setting, document),
            _ => phase::define(setting, derivation, document),
        },
        term: |setting, k| match setting.system.has_drift() {
            true => setting.name("u", format!("{}_{k}", setting.system.resonant().name)),
            false => setting.name("rho", k),
        },
        check_terms: |setting, document, coverage| match (Printed::new(setting, document), setting.system.has_drift()) {
            (mut printed, true) if setting.options.only != Only::Jump => printed.drift(coverage),
            (mut printed, true) => printed.phase(coverage),
            (mut printed, false) => printed.phase(coverage).and_then(|()| start::check(setting, document, coverage)),
        },
        check_whole: |setting, document, coverage| match setting.system.has_drift() {
            true => whole::drift(setting, document, coverage),
            false => whole::phase(setting, document, coverage),
        },
    },
    #[cfg(feature = "plot")]
    symbols: ["ρ", "σ"],
    solver,
    term,
    recipe,
};

impl Pointwise for Drifting {
    fn fill(&self, x: f64, state: &mut [f64]) {
        self.state(x, state);
    }
}

impl<B: Branch + Debug + Send + Sync + RefUnwindSafe> Pointwise for Passage<B> {
    fn fill(&self, x: f64, state: &mut [f64]) {
        self.state(x, state);
    }
}

fn solver(numbers: &Numbers, derivation: &Derivation, options: &Options) -> Result<Solver> {
    let (own, order, is_papers) = (&numbers.unknowns[0], options.order, matches!(numbers.start, Start::Papers(_)));
    if numbers.unknowns.iter().any(|own| !own.drift.is_empty()) {
        options.check_drift()?;
        let kernel = Drifting::new(numbers, order)?;
        return Ok(Solver { shift: f64::NAN, pointwise: Some(Arc::new(kernel)), ..Solver::default() });
    }
    if options.is_all {
        let kernel = Arc::new(Passage::exact(numbers)?);
        let (shift, slowest) = (kernel.branch.shift() / PI.sqrt(), Some(kernel.branch.slowest));
        return Ok(Solver { shift, slowest, vectorised: Some(kernel.clone()), pointwise: Some(kernel) });
    }
    (!is_papers).then(|| options.check_other_start()).transpose()?;
    let shift = options.numeric_shift();
    derivation.tables()?.lend(1..=order, |orders, driven| {
        if is_papers && numbers.unknowns.len() == 1 {
            let kernel = Phase::new(own.constant, &own.modes, shift, orders)?;
            return Ok(Solver { shift: kernel.sigma(), vectorised: Some(Arc::new(kernel)), ..Solver::default() });
        }
        let kernel = Passage::series(numbers, shift, orders, driven)?;
        Ok(Solver { shift: kernel.branch.shift() / PI.sqrt(), pointwise: Some(Arc::new(kernel)), ..Solver::default() })
    })
}

/// With the paper's shift, the highest order has none.
fn term(numbers: &Numbers, k: usize, x: &[f64]) -> Result<Vec<f64>> {
    let (own, derivation) = (&numbers.unknowns[0], Derivation::new(&KIND.rules, k, 1));
    let new = |orders: &[Order], _: &[&[Term]]| Phase::new(own.constant, &own.modes, Shift::Paper, orders);
    Ok(derivation.tables()?.lend(k..=k, new)?.without_parabola().values(x))
}

fn recipe<'a>(system: &System, derivation: &'a Derivation, options: &Options) -> Result<Recipe<'a>> {
    let sigma = Some("kernel::passage::Branch::shift(&self.0.branch) / std::f64::consts::PI.sqrt()");
    if system.has_drift() {
        drift::state(system)?;
        let (files, call) =
            ("common drift lanes panel pieces system", format!("drift::Drifting::new(&system, {})", options.order));
        return Ok(Recipe { solver: "drift::Drifting", files, call, ..Recipe::default() });
    }
    if options.is_all {
        let (solver, call) = ("passage::Passage<kernel::exact::Exact>", "passage::Passage::exact(&system)".into());
        let files = "common exact far lanes panel passage periodic pieces system";
        return Ok(Recipe { solver, files, call, sigma, is_vectorised: true, ..Recipe::default() });
    }
    let shift = format!("{:?}", options.numeric_shift());
    let series = Recipe {
        choices: vec![("shift", shift.to_lowercase())],
        terms: Some(derivation.tables()?),
        solver: "passage::Passage<kernel::series::Series>",
        files: "common far lanes panel passage periodic phase pieces series shift system tail tail_table",
        call: format!("passage::Passage::series(&system, kernel::phase::Shift::{shift}, ORDERS, DRIVEN)"),
        sigma,
        ..Recipe::default()
    };
    if !system.is_papers() {
        return Ok(series);
    }
    let arguments = format!("{:?}, _ORDERS, _TAIL", shift.to_lowercase());
    Ok(Recipe {
        solver: "phase::Phase",
        files: "common lanes phase shift tail tail_table",
        call: format!("phase::Phase::new(@, &modes, kernel::phase::Shift::{shift}, ORDERS)"),
        sigma: Some("self.0.sigma()"),
        is_vectorised: true,
        python: Some(("_Phase", include_str!("../generate/arrays/phase.py"), arguments)),
        ..series
    })
}
