//! Orders counted in a small parameter, and right sides that are expanded into modes.

use cornu::{Document, Expr, Form, Options, Problem, Region, Values};
use itertools::Itertools;
use proptest::prelude::*;

use crate::common::*;

fn small(equation: &str) -> Problem {
    Problem::with_small(equation, &["e"]).unwrap()
}

/// The definitions of these names, with the upper signs, added up. Each `rho_k` has left a power of `outside` out.
fn total(document: Document, names: &[&str], outside: &str) -> Expr {
    let document: Document = document.to_string().replace('∓', "-").replace('±', "+").parse().unwrap();
    let weight = |name: &str| name.strip_prefix("rho_").map_or(1.into(), |k| expr(outside).pow(expr(k)));
    Expr::sum(names.iter().map(|name| weight(name) * document.get(name).unwrap()))
}

fn assert_same_through(graded: &Expr, ungraded: &Expr, order: usize) {
    let [graded, ungraded] = [graded, ungraded].map(|own| own.series(&["e"], order).unwrap());
    graded.iter().zip(&ungraded).for_each(|(graded, ungraded)| assert_identical(graded, ungraded));
}

#[test]
fn every_printed_power_is_complete() {
    let equation = "phi'' = 1 + e*cos(phi) + e^2*cos(2*phi)";
    let sigma = small(equation).derive(&Options::order(3)).unwrap().get("sigma_3").unwrap();
    assert_identical(&sigma, &expr("e/2 - (3*sqrt(3) - 1)*e^3/16"));
    assert!(text(&cornu(&["derive", equation]).stderr).contains("--small counts orders in e"));
    assert!(cornu(&["derive", equation, "--small", "e"]).stderr.is_empty());
}

#[test]
fn right_sides_are_reduced_to_modes() {
    for (typed, modes) in [
        ("phi'' = 1 + a*cos(phi)^2", "phi'' = 1 + a/2 + a/2*cos(2*phi)"),
        ("phi'' = 1 + a*sin(phi)*cos(2*phi)", "phi'' = 1 - a/2*sin(phi) + a/2*sin(3*phi)"),
        ("phi'' = 1 + a*(exp(i*phi) + exp(-i*phi))", "phi'' = 1 + 2*a*cos(phi)"),
    ] {
        let [typed, modes] = [typed, modes].map(|own| problem(own).model(&values(&[("a", 0.1)]), None).unwrap());
        let [typed, modes] = [typed, modes].map(|own| own.evaluator(&Options::order(4)).unwrap().value(3.0));
        assert_close(typed, modes, 1e-14);
    }
    for (equation, named) in [("phi'' = 1 + e*exp(i*phi)", "real"), ("phi'' = 1 + e*cos(phi) + a*cos(2*phi)", "small")]
    {
        let error = Problem::with_small(equation, &["e"]).err().unwrap();
        assert!(error.to_string().contains(named) && error.span().is_some(), "{error}");
    }
}

/// The equation as it was typed, by Runge and Kutta's steps.
fn typed(force: impl Fn(f64) -> f64, end: f64) -> f64 {
    let (h, mut phi, mut slope) = (end / 4000.0, 0.0, 0.0);
    for _ in 0..4000 {
        let a = force(phi);
        let b = force(phi + h / 2.0 * slope + h * h / 8.0 * a);
        let c = force(phi + h * slope + h * h / 2.0 * b);
        (phi, slope) = (phi + h * slope + h * h / 6.0 * (a + 2.0 * b), slope + h / 6.0 * (a + 4.0 * b + c));
    }
    phi
}

#[test]
fn the_error_falls_with_the_right_power_against_the_typed_equation() {
    type Force = fn(f64, f64) -> f64;
    let forces: [(&str, Force); 2] = [
        ("e*cos(phi)/(1 + e*cos(phi))", |e, phi| e * phi.cos() / (1.0 + e * phi.cos())),
        ("e*cos(phi + e*sin(phi))", |e, phi| e * (phi + e * phi.sin()).cos()),
    ];
    for ((right, force), order) in itertools::iproduct!(forces, 1..=4) {
        let solution = small(&format!("phi'' = 1 + {right}")).solve(&Options::order(order)).unwrap();
        let formula = solution.document().unwrap().get(&format!("phi_{order}")).unwrap();
        let errors = |e: f64| {
            let (values, x) = (Values::new().with("e", e), [1.0, 2.0, 3.0]);
            let (evaluator, exact) =
                (solution.evaluator(&values, None).unwrap(), x.map(|x| typed(|phi| 1.0 + force(e, phi), x)));
            [gap(&x.map(|x| evaluator.value(x)), &exact), gap(&x.map(|x| at(&formula, &values, x)), &exact)]
        };
        for (large, small) in errors(0.04).into_iter().zip(errors(0.02)) {
            assert!((large / small).log2() > order as f64 + 0.7, "{right} at order {order}: {large:e}, {small:e}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn a_grading_is_the_ungraded_result_expanded_and_cut(modes in prop::collection::vec((1..4u32, 1..4u32, any::<bool>()), 1..3)) {
        let right = |angle: &str| {
            let term = |(at, &(n, grade, has_phase)): (usize, &(u32, u32, bool))| {
                format!(" + m_{at}*e^{grade}*cos({n}*{angle}{})", if has_phase { " - p" } else { "" })
            };
            format!("1 + e*cos({angle}){}", modes.iter().enumerate().map(term).join(""))
        };
        let (phase, frequency) = (format!("phi'' = {}; E' = e*sin(phi) + e^2*cos(2*phi)", right("phi")), format!("omega' = {}", right("x*omega")));
        let (third, inner) = (Options::order(3), Options::order(2).region(Region::Inner));

        for (equation, options, names) in [
            (&phase, third.clone(), vec!["rho_1", "rho_2", "rho_3"]),
            (&phase, third.clone().only_sigma(), vec!["sigma_3"]),
            (&phase, third.clone().only_jump(), vec!["delta_phi", "delta_dphi", "delta_E"]),
            (&frequency, inner.clone(), vec!["omega_inner"]),
(&frequency, Options::order(2).region(Region::Outer), vec!["a", "b"]),
        ] {
            let [graded, ungraded] = [(small(equation), "e"), (problem(equation), "1")].map(|(own, outside)| total(own.derive(&options).unwrap(), &names, outside));
            assert_same_through(&graded, &ungraded, options.finite_order().unwrap());
        }
        for (equation, form) in itertools::iproduct!([&phase, &frequency], [Form::Paper, Form::Compact]) {
            prop_assert!(!small(equation).solve(&third.clone().form(form)).unwrap().check().unwrap().covered.is_empty());
        }
    }
}
