//! From exact polynomials to the formulas that are printed.

pub mod check;
mod compact;
mod constants;
mod drift;
mod driven;
mod estimate;
mod grading;
mod inner;
mod jump;
mod outer;
mod paper;
mod phase;
pub mod series;
mod setting;

use std::time::Duration;

pub use check::Coverage;
pub use drift::state as check_drift_start;
use itertools::Itertools;
use setting::Setting;

use crate::solve::Derivation;
use crate::system::{Only, System};
use crate::{Document, Equation, Error, ErrorKind, Expr, Options, Region, Result};

pub fn document(system: &System, options: &Options, derivation: &Derivation) -> Result<Document> {
    if options.is_all && options.only != Only::Jump {
        let mend = "use Options::only_jump for the jumps, or numbers or generated Rust for the solution";
        return Err(Error::new(ErrorKind::Unsupported, "the solution to all orders has no formula", mend));
    }
    estimate::check(system, options)?;
    let setting = Setting::new(system, options);
    let mut document =
        Document::about(&system.time, system.statements(), vec![Duration::ZERO; options.order], system.warnings());
    setting.describe(&mut document);
    match system.equation {
        Equation::Phase if system.has_drift() && options.only != Only::Jump => drift::define(&setting, &mut document)?,
        Equation::Phase => phase::define(&setting, derivation, &mut document)?,
        Equation::Frequency => {
            if options.region != Region::Outer {
                inner::define(&setting, derivation.compact()?, &mut document)?;
            }
            if options.region != Region::Inner {
                outer::define(&setting, &mut document)?;
            }
        }
    }
    check_names(system, &document).map(|()| document)
}

/// Names are made from those of the unknowns, so that J and J_1 would both give `delta_J_1`.
fn check_names(system: &System, document: &Document) -> Result<()> {
    let own = system.parameters.iter().map(Expr::key).chain(system.unknowns.iter().map(|own| own.name.clone()));
    let mut twice = own.chain(document.definitions().iter().map(|own| own.name().to_owned())).duplicates();
    twice.find(|_| system.unknowns.len() > 1).map_or(Ok(()), |name| {
        Err(Error::new(
            ErrorKind::Equation,
            format!("{name} would have two meanings in the formulas"),
            "rename an unknown",
        ))
    })
}

pub fn terms(system: &System, options: &Options, document: &Document) -> Result<Vec<Expr>> {
    let setting = Setting::new(system, options);
    let name = |k: usize| match system.equation {
        Equation::Phase if system.has_drift() => setting.name("u", format!("{}_{k}", system.resonant().name)),
        Equation::Phase => setting.name("rho", k),
        Equation::Frequency => setting.name("varpi", k),
    };
    (1..=options.order).map(|k| document.get(&name(k))).collect()
}

pub fn shifts(system: &System, options: &Options) -> Result<Vec<Expr>> {
    let options = Options { form: crate::Form::Paper, shift: None, ..options.clone() };
    estimate::check(system, &options)?;
    Ok(Setting::new(system, &options).at_origin(0, crate::solve::shift).iter().map(|own| own.whole()).collect())
}
