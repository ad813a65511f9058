//! Checks the printed formulas themselves, so that a slip in any stage before them would show.

mod all_orders;
pub mod outer;
mod plain;
mod printed;
pub mod start;
pub mod whole;

pub use printed::Printed;

use super::{Formulas, Setting};
use crate::solve::Derivation;
use crate::solve::check::ensure;
use crate::system::{Only, System};
use crate::{Document, Error, Expr, Options, Region, Result, Shift, limits};

/// Proves some of a document, and says which part.
pub type Proof = fn(&Setting, &Document, &mut Coverage) -> Result<()>;

/// What a check proved, and what is printed beside that and was not looked at.
///
/// ```
/// let problem: cornu::Problem = "phi'' = 1 + lambda*cos(phi)".parse()?;
/// let coverage = problem.solve(&cornu::Options::order(4))?.check()?;
/// assert!(coverage.omitted.is_empty() && coverage.to_string().contains("sigma_k"));
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Coverage {
    /// What was proved.
    pub covered: Vec<String>,
    /// What was not.
    pub omitted: Vec<String>,
}

impl std::fmt::Display for Coverage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.covered.join("; "))?;
        if self.omitted.is_empty() { Ok(()) } else { write!(f, ". Not checked: {}", self.omitted.join("; ")) }
    }
}

/// The right side of a definition that must be there.
fn right(document: &Document, left: &Expr) -> Result<Expr> {
    let definition = document.definitions.iter().find(|own| own.left == *left);
    Ok(definition.ok_or_else(|| Error::check_failed(format!("{left} is not defined")))?.right())
}

fn same(a: &Expr, b: &Expr) -> Result<bool> {
    Ok(a == b || a.is_identical_to(b)?)
}

/// Requires that two expressions, which come from the definition of `left`, are the same.
fn require(a: &Expr, b: &Expr, left: &Expr) -> Result<()> {
    ensure(same(a, b)?, format!("{left} is put together wrongly"))
}

pub fn check(formulas: &Formulas, system: &System, options: &Options) -> Result<Coverage> {
    let derive =
        |own: &System| formulas.document(own, options, &Derivation::new(own.rules, options.order, own.unknowns.len()));

    if !system.is_explicit() {
        return Err(Error::unsupported("the exact check needs explicit mode numbers", "list the modes"));
    }
    if options.is_all {
        let mut coverage = check(formulas, system, &Options::order(all_orders::ORDER).only_jump())?;
        let subject = plain::with_plain_coefficients(system).unwrap_or_else(|| system.clone());
        coverage.covered[0].insert_str(0, &format!("through order {}, ", all_orders::ORDER));
        all_orders::check(&Setting::new(&subject, options), &derive(&subject)?, &mut coverage)?;
        return Ok(coverage);
    }
    if options.only == Only::Sigma && options.shift == Some(Shift::Exact) {
        let mend = "use a finite order, or compare the numbers by verifying";
        return Err(Error::unsupported("a sum to all orders cannot be checked order by order", mend));
    }
    // The second route is in explicit harmonics and derives the whole solution, whatever is printed.
    let heavy = Options::inner(system.rules, options.order).max_terms(limits::TERMS / 100);
    if options.region != Region::Outer
        && heavy.check(system.rules).and_then(|()| (formulas.estimate)(system, &heavy)).is_err()
    {
        return Err(limits::exceeded("this is over the limit of the exact check", "check a lower order"));
    }
    let (stand_in, mut coverage) = (plain::with_plain_coefficients(system), Coverage::default());
    let subject = stand_in.as_ref().unwrap_or(system);
    let (document, setting) = (derive(subject)?, Setting::new(subject, options));
    (formulas.check_terms)(&setting, &document, &mut coverage)?;
    if stand_in.is_some() {
        coverage.covered.push("these with a symbol for each coefficient that is more than a product of symbols".into());
    }
    if options.only == Only::Everything {
        let document = if stand_in.is_some() { derive(system)? } else { document };
        let setting = Setting::new(system, options);
        whole::check_change_of_variables(&setting)?;
        (formulas.check_whole)(&setting, &document, &mut coverage)?;
    }
    Ok(coverage)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the check still passes with the last `from` in one printed definition changed.
    fn passes(equation: &str, options: &Options, name: &str, from: &str, to: &str) -> bool {
        let system = crate::kinds::read(equation, &[], 0).unwrap();
        let (setting, formulas) = (Setting::new(&system, options), &crate::kinds::of(&system).formulas);
        let derivation = Derivation::new(system.rules, options.order, system.unknowns.len());
        let mut document = formulas.document(&system, options, &derivation).unwrap();
        let definition = document.definitions.iter_mut().find(|own| own.name() == name).unwrap();
        let text = definition.right().to_string();
        let at = text.rfind(from).unwrap_or_else(|| panic!("{text}"));
        definition.right = format!("{}{to}{}", &text[..at], &text[at + from.len()..]).parse::<Expr>().unwrap().into();
        let proofs: &[Proof] =
            if options.is_all { &[all_orders::check] } else { &[formulas.check_terms, formulas.check_whole] };
        proofs.iter().all(|proof| proof(&setting, &document, &mut Coverage::default()).is_ok())
    }

    #[test]
    fn a_wrong_formula_fails() {
        let (phase, frequency) = ("phi'' = -4 + a*cos(phi)", "omega' = 4 + k*cos(x*omega)");
        let (system, drift) =
            ("phi'' = 1 + a*cos(phi); q'' = b*sin(phi); phi(1) = 1; phi'(1) = 2", "phi'' = 1 + b*x + a*cos(phi)");
        let (paper, compact) = (Options::order(3), Options::order(3).form(crate::Form::Compact));
        let all = Options::all_orders().only_jump();
        for (equation, options, name, from, to) in [
            (phase, &paper, "rho_1", "- sin", "+ sin"),
            (phase, &paper, "rho_2", "∓", "-"),
            (phase, &paper, "rho_3", "X", "X + 0*1) + (X"),
            (phase, &paper, "sigma_2", "sqrt(2)", "sqrt(3)"),
            (phase, &paper, "phi_3", "sigma_2", "sigma_1"),
            (phase, &paper, "phi_3", "2*x", "4*x"),
            (phase, &paper, "phi_3", "a^2", "a"),
            (phase, &compact, "rho_3", "T_2", "T_1"),
            (phase, &compact, "T_2", "2, g", "1, g"),
            (phase, &compact, "g_1", "cos", "sin"),
            (frequency, &paper, "varpi_3", "I_1(x)", "2*I_1(x)"),
            (frequency, &paper, "omega_inner", "varpi_3", "varpi_2"),
            (frequency, &paper, "d_2", "a_1", "a_2"),
            (frequency, &paper, "l", "a_1", "2*a_1"),
            (frequency, &paper, "omega_outer", "sin", "cos"),
            (system, &paper, "j_q_2", "C(", "S("),
            (system, &paper, "F_2", "C(", "S("),
            (system, &paper, "delta_dq_3", "cos", "sin"),
            (system, &paper, "delta_q", "delta_dq_2", "delta_dq_3"),
            (system, &paper, "phi_0", "a*sin", "2*a*sin"),
            (system, &paper, "x_star", "F_3", "F_2"),
            (system, &paper, "W_q", "sigma_3", "sigma_1"),
            (system, &paper, "V_q", "delta_dq/2", "delta_dq"),
            (system, &paper, "q_3", "V_q(1)", "V_q(0)"),
            (system, &paper, "dq_3", "W_q(1)", "2*W_q(1)"),
            (system, &all, "delta_dq", "+ sin", "- sin"),
            (system, &all, "delta_q", "delta_dphi", "delta_dq"),
            (drift, &paper, "u_phi_2", "C(", "S("),
            (drift, &paper, "phi_3", "u_phi_3", "u_phi_2"),
        ] {
            assert!(passes(equation, options, name, from, from), "{name}");
            assert!(!passes(equation, options, name, from, to), "{name}: {from}");
        }
    }
}
