//! The jumps' formulas as straight code.
//!
//! In print a symbolic constant term is taken as positive, but code must take either sign. Negating the resonant
//! phase negates that constant, so the formulas are derived for a positive one, in coefficients that `new` works out.

use indexmap::IndexSet;

use super::Generated;
use crate::system::{Factor, Forcing, Start, System};
use crate::{Error, Expr, Function, Result};

pub struct Straight {
    /// The code of each coefficient `k[i]`, in the parameters. The first is the sign of the constant term.
    pub coefficients: Vec<String>,
    /// Which of them are mode numbers.
    pub numbers: Vec<usize>,
    /// The name of the incoming phase, times that sign.
    pub phase: String,
    /// Each local's name and terms.
    pub locals: Vec<(String, Vec<String>)>,
    /// Each jump's name and value.
    pub jumps: Vec<(String, String)>,
}

pub fn straight(generated: &Generated) -> Result<Straight> {
    let Generated { system, options, coder, .. } = generated;
    if system.is_open() || options.is_all {
        let cause = "in this language the jumps are formulas, for listed modes and a finite order";
        return Err(Error::unsupported(cause, "give the sum bounds and an order, or use Rust"));
    }
    let constant = &system.resonant().constant;
    let sign = if constant.is_numeric() { system.scale().0.into() } else { Function::Sgn.of(constant.clone()) };
    let (mut known, mut numbers) = (IndexSet::from([sign.clone()]), Vec::new());
    let mut stand_in = |value: Expr| match value.as_number() {
        Some(number) if number.is_zero() || number.is_one() => (value, 0),
        _ => {
            let at = known.insert_full(value).0;
            (Expr::symbol(&format!("k_{at}")), at)
        }
    };
    let mut positive = System { start: Start::Unwritten, ..(*system).clone() };
    for (at, own) in positive.unknowns.iter_mut().enumerate() {
        let signed = |value: &Expr, factors: &[Factor]| {
            let slopes = factors.iter().filter(|&&own| own == Factor::Slope).count() as i32;
            value * sign.pow((slopes + i32::from(at == 0)) % 2)
        };
        own.constant = stand_in(if at == 0 { constant.abs() } else { own.constant.clone() }).0;
        let mut modes = own.modes.iter_mut().map(|mode| (mode, &[][..])).collect::<Vec<_>>();
        for term in &mut own.drift {
            term.coefficient = stand_in(signed(&term.coefficient, &term.factors)).0;
            modes.extend(term.mode.as_mut().map(|mode| (mode, &term.factors[..])));
        }
        for (mode, factors) in modes {
            let (multiple, unit) = mode.number.split_coefficient();
            let (unit, place) = stand_in(Expr::product(unit.iter().cloned()));
            numbers.extend((place > 0).then_some(place));
            let (amplitude, phase) =
                (stand_in(signed(&mode.amplitude, factors)).0, stand_in(mode.cosine_phase() * &sign).0);
            *mode = Forcing { amplitude, phase, number: unit * multiple.clone(), is_sine: false, ..mode.clone() };
        }
    }
    positive.parameters = (0..known.len()).map(|at| Expr::symbol(&format!("k_{at}"))).collect();
    // Names that no unknown can clash with.
    positive.unknowns.iter_mut().enumerate().for_each(|(at, own)| own.name = format!("u{at}"));
    let document = crate::formula::jumps(&positive, options.order, options.max_terms)?;

    let locals = document
        .definitions()
        .iter()
        .map(|own| own.name().to_owned())
        .chain(["u0_0".to_owned()])
        .map(|name| (name.clone(), name));
    let inner = coder.with_symbols((0..known.len()).map(|at| (format!("k_{at}"), format!("k[{at}]"))).chain(locals));
    let local = |own: &crate::Definition| {
        Ok((own.name().to_owned(), own.right().terms().iter().map(|term| inner.code(term)).collect::<Result<_>>()?))
    };
    let jump = |(at, (name, own)): (usize, (String, String))| {
        (format!("delta_{name}"), format!("{}delta_{own}", if at < 2 { "k[0] * " } else { "" }))
    };
    Ok(Straight {
        coefficients: known.iter().map(|own| coder.code(own)).collect::<Result<_>>()?,
        numbers: itertools::Itertools::unique(numbers.into_iter()).collect(),
        phase: "u0_0".to_owned(),
        locals: document.definitions().iter().map(local).collect::<Result<_>>()?,
        jumps: system.columns().into_iter().zip(positive.columns()).enumerate().map(jump).collect(),
    })
}

impl Straight {
    /// The locals, a term to a statement so that no expression is too deep for a compiler. `declare` takes whether
    /// there is more than one term.
    pub fn body(&self, indent: &str, declare: impl Fn(bool) -> &'static str, end: &str) -> String {
        let local = |(name, terms): &(String, Vec<String>)| {
            let later = terms[1..].iter().map(|term| format!("{indent}{name} = {name} + {term}{end}\n"));
            format!("{indent}{}{name} = {}{end}\n{}", declare(terms.len() > 1), terms[0], later.collect::<String>())
        };
        self.locals.iter().map(local).collect::<String>().replace("+ -", "- ")
    }
}
