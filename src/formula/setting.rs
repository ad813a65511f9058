//! The system in standard form, and the names that its solution is written in.

use std::fmt::Display;
use std::sync::Arc;

use super::grading::Grading;
use super::paper::{self, Modes, Place};
use crate::algebra::Poly;
use crate::document::Parts;
use crate::expr::names::{Fresh, stem};
use crate::system::{Forcing, Only, Start, System};
use crate::{Document, Expr, Form, Options, Shift};

pub struct Setting<'a> {
    pub system: &'a System,
    pub options: &'a Options,
    pub fresh: Fresh,
    /// What all the resonant amplitudes share. It stands outside the terms, as λᵏ does in the paper.
    pub amplitude: Expr,
    /// Each unknown's modes once the constant term is 1, and without that.
    pub modes: Vec<Vec<Forcing>>,
    pub time: Expr,
    /// The standard time over the user's, and what the standard solution is multiplied by.
    pub rate: Expr,
    pub scale: Expr,
    /// The symbol φ₀, unless the formulas are the paper's.
    pub incoming: Option<Expr>,
}

impl<'a> Setting<'a> {
    pub fn new(system: &'a System, options: &'a Options) -> Self {
        let standard: Vec<_> = (0..system.unknowns.len()).map(|unknown| system.standard_modes(unknown)).collect();
        let symbolic = |mode: &Forcing| mode.amplitude.split_factors(Expr::is_numeric).1;
        let amplitude = match (&standard[0][..], system.small.as_ref().map(|small| &small.names[..])) {
            _ if system.is_open() || options.form == Form::Compact || system.has_drift() => 1.into(),
            (_, Some([name])) => system.parameters.iter().find(|own| own.is_symbol(name)).cloned().unwrap_or(1.into()),
            _ if system.small.is_some() || system.unknowns.len() > 1 => 1.into(),
            ([only], _) if !only.amplitude.is_zero() => only.amplitude.clone(),
            ([first, others @ ..], _) if others.iter().all(|mode| symbolic(mode) == symbolic(first)) => symbolic(first),
            _ => 1.into(),
        };
        let relative = |mode: &Forcing| {
            let shared = amplitude.pow(mode.grade as i32);
            let own = if mode.amplitude == shared { 1.into() } else { &mode.amplitude / shared };
            Forcing { amplitude: own, ..mode.clone() }
        };
        let (sign, size) = system.scale();
        let mut setting = Self {
            fresh: system.fresh(),
            modes: standard.iter().map(|modes| modes.iter().map(relative).collect()).collect(),
            scale: size.sqrt().pow(system.rules.time_power) * sign,
            rate: size.sqrt(),
            time: Expr::symbol(&system.time),
            incoming: None,
            system,
            options,
            amplitude,
        };
        let plain = Expr::symbol(&format!("{}_0", system.resonant().name));
        setting.incoming = match &system.start {
            Start::Incoming(phase) if *phase == plain => Some(plain),
            start if start.is_papers() && options.only != Only::Jump => None,
            _ => Some(Expr::symbol(&setting.unique(&system.resonant().name, 0))),
        };
        setting
    }

    /// For formulas to all orders. With small symbols, the amplitudes differ in what they share.
    pub fn ungraded(&self) -> Self {
        let own = Self::new(self.system, self.options);
        let modes = (0..self.modes.len()).map(|unknown| self.system.standard_modes(unknown)).collect();
        if self.system.small.is_some() { Self { amplitude: 1.into(), modes, ..own } } else { own }
    }

    pub fn is_compact(&self) -> bool {
        self.options.form == Form::Compact
    }

    /// A name of the solution's own, such as `rho_2`. It avoids every name of the user's with that stem.
    pub fn name(&self, stem: &str, subscript: impl Display) -> String {
        format!("{}_{subscript}", self.fresh.name(stem))
    }

    pub fn symbol(&self, stem: &str, subscript: impl Display) -> Expr {
        Expr::symbol(&self.name(stem, subscript))
    }

    /// The function of such a name, at an argument.
    pub fn call(&self, stem: &str, subscript: impl Display, at: impl Into<Expr>) -> Expr {
        Expr::call(&self.name(stem, subscript), [at.into()])
    }

    /// σ through order k, or the exact one if that is asked for.
    pub fn sigma(&self, k: usize) -> Expr {
        match (self.options.shift, k) {
            (Some(Shift::Exact), _) => Expr::symbol(&self.fresh.name("sigma")),
            (_, 0) => 0.into(),
            _ => self.symbol("sigma", k),
        }
    }

    /// The time of the turning point.
    pub fn turning(&self) -> Expr {
        if self.incoming.is_some() { Expr::symbol(&self.unique(&self.system.time, "star")) } else { 0.into() }
    }

    /// Whether X has the sign of the time, as in the paper.
    pub fn is_signed(&self) -> bool {
        self.incoming.is_none() && !self.is_compact()
    }

    /// One that users ask for, such as `delta_E`. It changes only if the user has that very name.
    pub fn unique(&self, head: &str, subscript: impl Display) -> String {
        let plain = format!("{head}_{subscript}");
        let is_taken = self.system.parameters.iter().any(|parameter| parameter.is_symbol(&plain));
        if is_taken { format!("{}{}", self.fresh.name(stem(&plain)), &plain[stem(&plain).len()..]) } else { plain }
    }

    /// An unknown or a slope with a subscript, as a function of the time.
    pub fn solution(&self, column: &str, subscript: impl Display) -> Expr {
        Expr::call(&self.unique(column, subscript), [self.time.clone()])
    }

    /// The standard equation's time.
    pub fn scaled_time(&self) -> Expr {
        &self.rate * &self.time
    }

    /// A term of order k, with the shared amplitude.
    pub fn weighted(&self, k: usize, term: Expr) -> Expr {
        paper::times(&self.amplitude.pow(k as i32), &term)
    }

    /// The standard equation's φ₀.
    pub fn origin(&self) -> Option<Expr> {
        self.incoming.as_ref().map(|phase| phase * &self.scale)
    }

    /// The resonant modes, and those of an unknown that they drive.
    fn pair(&self, unknown: usize) -> [&[Forcing]; 2] {
        [&self.modes[0], if unknown == 0 { &[] } else { &self.modes[unknown] }]
    }

    pub fn paper(&self, unknown: usize) -> Arc<Modes> {
        Modes::new(self.system, self.pair(unknown), self.origin(), self.options.order)
    }

    pub fn grading(&self, unknown: usize) -> Grading<'static> {
        Grading::new(&self.modes, unknown, &[])
    }

    /// The variable of the single terms: y in the compact form, and X = y/√π in the paper's.
    pub fn variable(&self) -> Expr {
        Expr::symbol(&self.fresh.name(if self.is_compact() { "y" } else { "X" }))
    }

    /// The variable's value at some y.
    pub fn in_variable(&self, y: Expr) -> Expr {
        if self.is_compact() { y } else { y / Expr::pi().sqrt() }
    }

    /// Each order of a series in the compact ring, as a function of the variable and without the shared amplitude.
    pub fn written(&self, unknown: usize, terms: &[Poly], is_signed: bool) -> Vec<Parts> {
        let place = Place::At { variable: self.variable(), named: String::new(), is_signed, is_over_root_pi: true };
        self.series(unknown, terms, place, |poly| super::compact::write(poly, |var| self.generator(unknown, var, None)))
    }

    /// The same at y = 0, over √π and with the shared amplitude.
    pub fn at_origin(&self, unknown: usize, term: fn(usize) -> Poly) -> Vec<Parts> {
        let terms: Vec<Poly> = (1..=self.options.order).map(term).collect();
        let compact = |poly: &Poly| {
            let written = super::compact::write(poly, |var| self.generator(unknown, var, Some(0.into())));
            written.whole().distribute(&Expr::pi().sqrt().pow(-1)).into()
        };
        let weighted = |(k, parts): (i32, Parts)| {
            let amplitude = self.amplitude.pow(k);
            parts.map(move |part| paper::times(&amplitude, &part))
        };
        (1..).zip(self.series(unknown, &terms, Place::Origin, compact)).map(weighted).collect()
    }

    fn series(&self, unknown: usize, terms: &[Poly], place: Place, compact: impl Fn(&Poly) -> Parts) -> Vec<Parts> {
        let (modes, grading) = (self.paper(unknown), self.grading(unknown));
        let is_unforced = self.modes[0].is_empty() && self.system.small.is_none();
        let order = |k: usize| match grading.order(terms, k, self.is_compact()) {
            _ if self.modes[unknown].is_empty() || (k > 1 && is_unforced) => Expr::from(0).into(),
            poly if self.is_compact() => compact(&poly),
            poly => modes.expand(&poly, k, place.clone()),
        };
        (1..=terms.len()).map(order).collect()
    }

    pub fn describe(&self, document: &mut Document) {
        let (system, x) = (self.system, || self.time.clone());
        let unknown = Expr::symbol(&system.resonant().name);
        let (words, math) = match &system.start {
            Start::Unwritten if system.rules.primes == 1 => ("{} vanishes at {} = 0.", vec![unknown.clone(), x()]),
            Start::Unwritten if system.unknowns.len() == 1 => {
                ("{} and its slope vanish at {} = 0.", vec![unknown.clone(), x()])
            }
            Start::Unwritten => ("The unknowns and their slopes vanish at {} = 0.", vec![x()]),
            Start::At(..) => ("What the start does not give is 0 there.", Vec::new()),
            Start::Incoming(_) => (
                "The incoming unforced solution reaches resonance at {} = 0, \
                 where any other unknowns and their slopes are 0.",
                vec![x()],
            ),
        };
        if self.options.only != Only::Jump {
            document.note(words, math);
        }
        let (constant, (sign, size)) = (&system.resonant().constant, system.scale());
        if !constant.is_one() && self.options.only != Only::Jump {
            let phases = if sign < 0 { " and the phases negated" } else { "" };
            let own = if system.unknowns.len() > 1 && !system.has_drift() {
                "the whole solutions and the jumps are"
            } else {
                "the whole solution is"
            };
            let words = format!(
                "Change of variables: the equation for {{}} has constant term 1 in the time {{}}, \
                 with the amplitudes divided by {{}}{phases}. Only {own} in the original variables."
            );
            document.note(&words, [unknown / &self.scale, self.scaled_time(), constant.clone()]);
        }
        if !size.is_numeric() {
            document.note("{} is taken as positive.", [size]);
        }
        if let Some((_, first)) = &system.sum {
            let words =
                format!("Each sum runs over the modes, whose numbers are distinct whole numbers from {first} up.");
            document.note(&words, []);
        } else if !system.is_explicit() {
            let words =
                "Mode numbers are taken as positive whole numbers, and as distinct if they are written differently.";
            document.note(words, []);
        }
        if let Some(small) = &system.small {
            let words = format!(
                "Order counts powers of {}, with the constant term and the phases held fixed.",
                vec!["{}"; small.names.len()].join(" and ")
            );
            document.note(&words, small.names.iter().map(|name| Expr::symbol(name)));
            if !small.cut.is_empty() {
                document.note("The equation is shown expanded and cut, and every formula is for it as shown.", []);
            }
        }
        if system.has_drift() {
            let words = "In each term the mode counts one order, \
                and so does each factor that is the time, a slope or an unknown.";
            document.note(words, []);
        }
    }
}
