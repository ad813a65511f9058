//! The paper's phase formulas against the derived ones, exactly.

use cornu::{Document, Expr, Options, Values};

use crate::common::*;

const SINGLE: &str = "phi'' = 1 + lambda*cos(phi)";

/// Compares every `phi_K…`, `sigma_K` and, where asked, `rho_K` of a golden file. Each misprint must differ.
/// Returns how many formulas held and how many misprints failed.
fn compare(paper: &Document, derived: &Document, with_rho: bool, concrete: &dyn Fn(Expr) -> Expr) -> (usize, usize) {
    let (mut held, mut failed) = (0, 0);
    for name in paper.definitions().iter().map(|definition| definition.name()) {
        let mut parts = name.split('_');
        let (own, order) = match (parts.next().unwrap(), parts.next().and_then(|k| k.parse::<usize>().ok())) {
            ("phi", Some(order)) => ("phi_3".to_owned(), order),
            ("sigma", Some(order)) => (name.to_owned(), order + 1),
            ("rho", Some(_)) if with_rho => (name.to_owned(), 0),
            _ => continue,
        };
        let holds = agree(&concrete(paper.get(name).unwrap()), &concrete(derived.get(&own).unwrap()), order);
        assert_eq!(holds, !name.ends_with("_misprint"), "{name}");
        *if holds { &mut held } else { &mut failed } += 1;
    }
    (held, failed)
}

fn third(equation: &str) -> Document {
    derive(equation, &Options::default())
}

#[test]
fn one_mode() {
    assert_eq!(compare(&golden("phase/single"), &third(SINGLE), true, &|formula| formula), (14, 0));
}

#[test]
fn one_mode_with_a_phase() {
    let derived = third("phi'' = 1 + lambda*cos(phi - psi)");
    assert_eq!(compare(&golden("phase/single-phase"), &derived, true, &|formula| formula), (12, 0));
}

#[test]
fn mode_r() {
    let (paper, symbolic) = (golden("phase/mode-r"), third("phi'' = 1 + lambda_r*cos(r*phi)"));
    for r in [2, 3, 6] {
        for derived in [&symbolic, &third(&format!("phi'' = 1 + lambda_r*cos({r}*phi)"))] {
            assert_eq!(compare(&paper, derived, false, &|formula| formula.substitute("r", &r.into())), (8, 1));
        }
    }
}

#[test]
fn two_modes() {
    let equation = |r: &str, s: &str| third(&format!("phi'' = 1 + lambda_r*cos({r}*phi) + lambda_s*cos({s}*phi)"));
    let (paper, symbolic) = (golden("phase/two-modes"), equation("r", "s"));
    for (r, s) in [(1, 2), (1, 3), (2, 3), (2, 5)] {
        let concrete = |formula: Expr| formula.substitute_all(&[("r", r.into()), ("s", s.into())]);
        for derived in [&symbolic, &equation(&r.to_string(), &s.to_string())] {
            assert_eq!(compare(&paper, derived, false, &concrete), (8, 1));
        }
    }
}

#[test]
fn many_modes() {
    let (paper, open) = (golden("phase/many-modes"), third("phi'' = 1 + sum(n, lambda[n]*cos(n*phi))"));
    for modes in MODE_SETS {
        assert_eq!(compare(&paper, &open, false, &|formula| formula.over_modes(modes)), (9, 0));
    }
}

#[test]
fn many_modes_with_phases() {
    let (paper, open) = (golden("phase/many-modes-phases"), third(OPEN_PHASE));
    for modes in MODE_SETS {
        assert_eq!(compare(&paper, &open, false, &|formula| formula.over_modes(modes)), (7, 3));
    }
}

#[test]
fn a_changed_coefficient_or_sign_is_caught() {
    let (source, derived) = (read("golden/phase/single.txt"), third(SINGLE).get("phi_3").unwrap());
    let start = source.find("\nrho_3(X) =").unwrap();
    let definition = start..start + source[start..].find("\n\n").unwrap();
    let mut changes = 0;
    for (from, to) in [(" + ", " - "), (" - ", " + "), ("∓", "±"), ("8", "9"), ("sqrt(3)", "sqrt(5)")] {
        for (at, _) in source[definition.clone()].match_indices(from) {
            let mut changed = source.clone();
            changed.replace_range(start + at..start + at + from.len(), to);
            let changed = changed.parse::<Document>().unwrap().get("phi_3").unwrap();
            assert!(!agree(&changed, &derived, 3), "{from} at {at}");
            changes += 1;
        }
    }
    assert!(changes >= 15);
}

#[test]
fn the_tail_of_rho_2_does_not_oscillate() {
    let (paper, rho) = (golden("phase/single"), third(SINGLE).get("rho_2").unwrap());
    let values = Values::new().with_time("X", -100.3);
    let gap = |name: &str| (paper.get(name).unwrap() - rho.clone()).evaluate(&values).unwrap().abs();
    assert!(gap("tail_2") < 1e-9 && gap("tail_2_misprint") > 1e-6);
}

#[test]
fn the_third_order_has_fewer_terms_than_the_papers() {
    let open = third(OPEN_PHASE);
    let summand =
        open.definitions().iter().find(|definition| definition.name() == "rho_3").unwrap().right().to_string();
    let paper = golden("phase/many-modes-phases").get("phi_3").unwrap().to_string();
    assert_eq!(summand.matches("sum(").count(), 1);
    assert!(open.get("phi_3").unwrap().to_string().len() < paper.len());
}
