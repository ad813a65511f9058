//! From exact polynomials to the formulas that are printed.

pub mod check;
mod compact;
mod constants;
pub mod drift;
mod driven;
pub mod estimate;
mod grading;
pub mod inner;
mod jump;
pub mod outer;
mod paper;
pub mod phase;
pub mod series;
mod setting;

pub use check::Coverage;
use itertools::Itertools;
pub use setting::Setting;

use crate::solve::Derivation;
use crate::system::{Only, System};
use crate::{Document, Error, ErrorKind, Expr, Options, Result};

/// How one kind of equation is written and proved.
pub struct Formulas {
    /// Refuses a result that would be too long.
    pub estimate: fn(&System, &Options) -> Result<()>,
    pub define: fn(&Setting, &Derivation, &mut Document) -> Result<()>,
    /// The name of the resonant unknown's term of one order.
    pub term: fn(&Setting, usize) -> String,
    /// Proves the single terms, and then how the whole solution puts them together.
    pub check_terms: check::Proof,
    pub check_whole: check::Proof,
}

impl Formulas {
    pub fn document(&self, system: &System, options: &Options, derivation: &Derivation) -> Result<Document> {
        if options.is_all && options.only != Only::Jump {
            let mend = "use Options::only_jump for the jumps, or numbers or generated Rust for the solution";
            return Err(Error::unsupported("the solution to all orders has no formula", mend));
        }
        (self.estimate)(system, options)?;
        let setting = Setting::new(system, options);
        let mut document = Document::about(system, options.order);
        setting.describe(&mut document);
        (self.define)(&setting, derivation, &mut document)?;
        check_names(system, &document).map(|()| document)
    }

    pub fn terms(&self, system: &System, options: &Options, document: &Document) -> Result<Vec<Expr>> {
        let setting = Setting::new(system, options);
        (1..=options.order).map(|k| document.get(&(self.term)(&setting, k))).collect()
    }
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

/// The bare definitions of the jumps through an order, in the paper's form.
pub fn jumps(system: &System, order: usize, max_terms: u64) -> Result<Document> {
    let (options, mut document) = (Options::order(order).only_jump().max_terms(max_terms), Document::default());
    estimate::check(system, &options, true)?;
    phase::define(&Setting::new(system, &options), &Derivation::new(system.rules, order, 1), &mut document)?;
    Ok(document)
}

pub fn shifts(system: &System, options: &Options) -> Result<Vec<Expr>> {
    let options = Options { form: crate::Form::Paper, shift: None, ..options.clone() };
    estimate::check(system, &options, true)?;
    Ok(Setting::new(system, &options).at_origin(0, crate::solve::shift).iter().map(|own| own.whole()).collect())
}
