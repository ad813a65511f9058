//! From exact polynomials to the formulas that are printed.

pub mod check;
mod compact;
mod constants;
mod estimate;
mod inner;
mod outer;
mod paper;
mod phase;
pub mod series;

use crate::expr::names::Fresh;
use crate::numeric::bind;
use crate::solve::Derivation;
use crate::system::Forcing;
use crate::system::System;
use crate::{Document, Equation, Expr, Options, Region, Result, Values};

pub fn document(system: &System, options: &Options, derivation: &Derivation) -> Result<Document> {
    estimate::check(system, options)?;
    let setting = Setting::new(system, options);
    let mut document = Document { system: Some(system.clone()), ..Document::default() };
    setting.describe(&mut document);
    match system.equation {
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
    if let Ok(model) = bind(system, &Values::new(), None) {
        document.warnings.extend(model.warning(options.order));
    }
    Ok(document)
}

/// The equation in standard form, and the names that its solution is written in.
struct Setting<'a> {
    system: &'a System,
    options: &'a Options,
    fresh: Fresh,
    /// The modes once the constant term is 1.
    standard: Vec<Forcing>,
    /// What all the amplitudes share. It stands outside the terms, as λᵏ does in the paper.
    amplitude: Expr,
    /// The standard modes without that.
    modes: Vec<Forcing>,
    time: Expr,
    /// The standard equation's time, and what its solution is multiplied by.
    scaled_time: Expr,
    scale: Expr,
}

impl<'a> Setting<'a> {
    fn new(system: &'a System, options: &'a Options) -> Self {
        let standard = system.standard_modes();
        let symbolic = |mode: &Forcing| mode.amplitude.split_factors(Expr::is_numeric).1;
        let shared = symbolic(&standard[0]);
        let amplitude = match &standard[..] {
            _ if system.is_open() || options.form == crate::Form::Compact => 1.into(),
            [only] if !only.amplitude.is_zero() => only.amplitude.clone(),
            all if all.iter().all(|mode| symbolic(mode) == shared) => shared,
            _ => 1.into(),
        };
        let relative = |mode: &Forcing| {
            let amplitude =
                if mode.amplitude == amplitude { 1.into() } else { mode.amplitude.clone() / amplitude.clone() };
            Forcing { amplitude, ..mode.clone() }
        };
        let (time, (sign, size)) = (Expr::symbol(&system.time), system.scale());
        Self {
            fresh: system.fresh(),
            modes: standard.iter().map(relative).collect(),
            scaled_time: size.sqrt() * time.clone(),
            scale: size.sqrt().pow(system.equation.kind().time_power) * sign,
            system,
            options,
            standard,
            amplitude,
            time,
        }
    }

    /// A name of the solution's own, such as `rho_2`.
    fn name(&self, stem: &str, subscript: impl std::fmt::Display) -> String {
        format!("{}_{subscript}", self.fresh.name(stem))
    }

    /// The unknown with a subscript, as a function of the time.
    fn solution(&self, subscript: impl std::fmt::Display) -> Expr {
        let plain = format!("{}_{subscript}", self.system.unknown);
        let is_taken = self.system.parameters.iter().any(|parameter| parameter.is_symbol(&plain));
        Expr::call(
            &if is_taken { self.name(crate::expr::names::stem(&plain), subscript) } else { plain },
            [self.time.clone()],
        )
    }

    /// A term of order k, with the shared amplitude.
    fn weighted(&self, k: usize, term: Expr) -> Expr {
        paper::times(&self.amplitude.pow(k as i32), &term)
    }

    /// From the standard equation's solution to the user's.
    fn unscaled(&self, solution: Expr) -> Expr {
        self.scale.clone() * solution
    }

    fn describe(&self, document: &mut Document) {
        let (system, x) = (self.system, || self.time.clone());
        let start = if system.equation == Equation::Phase { "{} and its slope vanish" } else { "{} vanishes" };
        document.note(&format!("{start} at {{}} = 0."), [Expr::symbol(&system.unknown), x()]);
        if !system.constant.is_one() {
            let (sign, size) = system.scale();
            let phases = if sign < 0 { " and the phases negated" } else { "" };
            let words = format!(
                "Change of variables: the equation for {{}} has constant term 1 in the time {{}}, \
                 with the amplitudes divided by {{}}{phases}. Only the whole solution is in the original variables."
            );
            document.note(
                &words,
                [Expr::symbol(&system.unknown) / self.scale.clone(), self.scaled_time.clone(), system.constant.clone()],
            );
            if !size.is_numeric() {
                document.note("{} is taken as positive.", [size]);
            }
        }
        match &system.sum {
            Some((_, first)) => document.note(
                &format!("Each sum runs over the modes, whose numbers are distinct whole numbers from {first} up."),
                [],
            ),
            None if !system.is_explicit() => document.note(
                "Mode numbers are taken as positive whole numbers, and as distinct if they are written differently.",
                [],
            ),
            None => {}
        }
    }
}
