//! Orders counted in a small parameter, and right sides that are expanded into modes.

use cornu::{Document, Expr, Form, Options, Problem, Region, Values};
use itertools::Itertools;
use proptest::prelude::*;

use crate::common::*;

fn small(equation: &str) -> Problem {
    Problem::with_small(equation, &["e"]).unwrap()
}

#[track_caller]
fn assert_refused(equation: &str, words: &str) {
    let error = Problem::with_small(equation, &["e"]).map(|own| own.to_string()).unwrap_err();
    assert!(error.to_string().contains(words) && error.span().is_some(), "{equation}: {error}");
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
        ("phi'' = 1 + a*(exp(i*phi) + 1/exp(i*phi))", "phi'' = 1 + 2*a*cos(phi)"),
        ("phi''[x] == 1 + a/(2*E^(I*(phi[x] - 1))) + (a*E^(I*(phi[x] - 1)))/2", "phi'' = 1 + a*cos(phi - 1)"),
    ] {
        let [typed, modes] = [typed, modes].map(|own| problem(own).model(&values(&[("a", 0.1)]), None).unwrap());
        let [typed, modes] = [typed, modes].map(|own| own.evaluator(&Options::order(4)).unwrap().value(3.0));
        assert_close(typed, modes, 1e-14);
    }
    assert_refused("phi'' = 1 + e*exp(i*phi)", "real");
    assert_refused("phi'' = 1 + e*cos(phi) + a*cos(2*phi)", "small");
}

#[test]
fn the_constant_term_is_not_small() {
    for constant in ["e", "2*e", "c*e + e^2", "sin(e)", "sqrt(e)", "1/e", "c + 1/e", "ln(e)"] {
        assert_refused(&format!("phi'' = {constant} + e^2*cos(phi)"), "constant term");
        assert_refused(&format!("omega' = {constant} + e^2*cos(x*omega)"), "constant term");
    }
    assert_refused("phi'' = e*cos(phi)/(1 - e*cos(phi))", "constant term");
    for constant in ["c + e", "1 + sqrt(e)", "sin(e)/e", "c[0]"] {
        let sigma = small(&format!("phi'' = {constant} + e^2*cos(phi)")).derive(&Options::order(2)).unwrap();
        assert_identical(&sigma.get("sigma_2").unwrap(), &expr(&format!("e^2/2/({constant})")));
    }
}

#[test]
fn numbers_take_the_whole_right_side() {
    type Force = fn(f64, f64) -> f64;
    let forces: [(&str, Force); 4] = [
        ("1 + e*cos(phi)/(1 + e*cos(phi))", |e, phi| 1.0 + e * phi.cos() / (1.0 + e * phi.cos())),
        ("sqrt(1 + e*cos(phi))", |e, phi| (1.0 + e * phi.cos()).sqrt()),
        ("(1 + e*cos(phi))^0.8", |e, phi| (1.0 + e * phi.cos()).powf(0.8)),
        ("1 + e*exp(i*(phi + e*sin(phi))) + c.c.", |e, phi| 1.0 + 2.0 * e * (phi + e * phi.sin()).cos()),
    ];
    for (right, force) in forces {
        let problem = small(&format!("phi'' = {right}; E' = e*cos(phi)/(1 - e*sin(phi))"));
        for e in (1..=50).map(|step| f64::from(step) / 100.0).chain([1e-3, 1e-6]) {
            let model = problem.model(&values(&[("e", e)]), None).unwrap();
            let modes = model.modes().iter().map(|own| own.amplitude * (f64::from(own.n) * 0.7 - own.phase).cos());
            assert_close(model.constant() + modes.sum::<f64>(), force(e, 0.7), 1e-14);
            assert!(model.modes().iter().all(|own| own.n < 40), "{right} at {e}");
        }
    }
    for (equation, words) in [
        ("phi'' = 1 + e*cos(phi)/(1 + e^3*x)", "drifts with x"),
        ("phi'' = 1 + e*cos(phi) + e^5*x*cos(phi)", "drifts with x"),
        ("phi'' = 1 + e*cos(phi) + e^5*cos(phi - x)", "drifts with x"),
        ("phi'' = 1 + e*cos(phi) + e^5*phi'*cos(phi)", "drifts with phi'"),
        ("omega' = 1 + e*cos(x*omega) + e^5*cos(omega)", "drifts with x"),
        ("phi'' = 1 + e*cos(phi) + e^5*exp(2*i*phi)", "not real"),
        ("phi'' = 1 + e*cos(phi) + e^5*cos(phi/2)", "do not fall"),
        ("phi'' = 1 + e*cos(phi)/(1 + 4*e*cos(phi))", "do not fall"),
    ] {
        let error = small(equation).model(&values(&[("e", 0.3)]), None).unwrap_err();
        assert!(error.to_string().contains(words), "{equation}: {error}");
    }
}

#[test]
fn a_phase_may_hold_a_small_symbol() {
    for equation in
        ["phi'' = 1 + e*cos(phi - p*e)", "phi'' = 1 + e*cos(phi - e^2)", "omega' = 1 + e*cos(p*e - x*omega)"]
    {
        assert!(!small(equation).solve(&Options::order(2)).unwrap().check().unwrap().covered.is_empty());
    }
    let sigma = small("phi'' = 1 + e*cos(phi - p*e)").derive(&Options::order(1)).unwrap().get("sigma_1").unwrap();
    let plain = problem("phi'' = 1 + e*cos(phi - p*e)").derive(&Options::order(1)).unwrap().get("sigma_1").unwrap();
    assert_identical(&sigma, &plain);
}

#[test]
fn a_series_is_real() {
    assert_refused("phi'' = 1 + e*cos(phi)*sqrt(e - 1)", "real");
    assert_refused("phi'' = 1 + e*cos(phi)*ln(e - 1)", "real");
    assert_refused("phi'' = abs(1 + e*exp(i*phi)) + c.c.", "real values");
    assert!(expr("sqrt(e - 1)").series(&["e"], 1).is_err());
}

#[test]
fn a_conjugate_may_follow_terms_that_are_cut() {
    let sigma = |equation: &str| small(equation).derive(&Options::order(1)).unwrap().get("sigma_1").unwrap();
    assert_identical(&sigma("phi'' = 1 + e*cos(phi) + e^2*exp(2*i*phi) + c.c."), &expr("e/2"));
    assert_identical(&sigma("phi'' = 1 + e*cos(phi) + e^5*exp(2*i*phi) + c.c."), &expr("e/2"));
}

#[test]
fn mixed_powers_are_noticed_in_open_sums_and_driven_quantities() {
    let warns = |equation: &str| problem(equation).warnings().iter().any(|own| own.contains("powers of e"));
    assert!(warns("phi'' = 1 + sum(n, e^n*cos(n*phi))"));
    assert!(warns("phi'' = 1 + a*cos(phi); E' = e*cos(phi) + e^2*cos(2*phi)"));
    assert!(!warns("phi'' = 1 + e*cos(phi); E' = e^2*cos(phi)") && !warns("phi'' = 1 + sum(n, e/n^2*cos(n*phi))"));
    assert_refused("phi'' = 1 + sum(n, e^n*cos(n*phi))", "give the sum bounds");
}

#[test]
fn a_refusal_names_the_true_cause() {
    assert_refused("phi'' = 1 + e*cos(e*phi)", "both small and a mode number");
    assert_refused("phi'' = 1 + e*cos(phi)/(2 + cos(phi))", "a divisor is not small");
    assert_refused("phi'' = 1 + e*cos(r*phi)*cos(s*phi)", "one symbol");
    assert_refused("phi'' = 1 + e*tan(phi)", "write a mode with cos and sin");
    assert_refused("phi'' = 1 + e*(exp(i*phi) - exp(-i*phi))/(2*i)", "i is imaginary only");
    for name in ["q", "phi", "e^2", ""] {
        let error = Problem::with_small("phi'' = 1 + e*cos(phi)", &[name]).unwrap_err();
        assert!(error.to_string().contains(&format!("no parameter `{name}`")), "{error}");
    }
    let twice = Problem::with_small("phi'' = 1 + e*cos(phi)", &["e", "e"]).unwrap();
    assert!(twice.derive(&Options::order(1)).unwrap().to_string().contains("powers of e, with"));
}

#[test]
fn a_cut_equation_is_said_to_be_cut() {
    let options = Options::order(2).only_sigma().shift(cornu::Shift::Exact);
    let is_said = |equation: &str| small(equation).derive(&options).unwrap().to_string().contains("expanded and cut");
    assert!(is_said("phi'' = 1/(1 + e*cos(phi))") && !is_said("phi'' = 1 + e*cos(phi) + e^2*cos(2*phi)"));
    let verify = ["verify", "phi'' = 1/(1 + e*cos(phi))", "--small", "e", "--set", "e=0.05", "--order", "1"];
    assert!(succeed(&mut command(&verify)).contains("as it was typed"));
    let whole = ["verify", "phi'' = 1 + e*cos(phi)", "--small", "e", "--set", "e=0.05", "--order", "1"];
    assert!(!succeed(&mut command(&whole)).contains("leading terms"));
}

#[test]
fn a_conjugate_covers_only_what_is_complex() {
    for (typed, real) in [
        ("1 + e*(exp(i*phi) + c.c.)", "1 + 2*e*cos(phi)"),
        ("1 + sum(n = 1..2, e*exp(i*n*phi) + c.c.)", "1 + 2*e*cos(phi) + 2*e*cos(2*phi)"),
        ("sqrt(1 + e*exp(i*phi) + c.c.)", "sqrt(1 + 2*e*cos(phi))"),
        ("exp(e*cos(phi))", "exp(e*cos(phi))"),
        ("1 + e*exp(i*phi)*(exp(2*i*phi) + c.c.)", "1 + 4*e*cos(phi)*cos(2*phi)"),
    ] {
        let sides = [format!("{typed} + e*exp(5*i*phi) + c.c."), format!("{real} + 2*e*cos(5*phi)")];
        let problems = sides.map(|side| small(&format!("phi'' = {side}")));
        let sigma = |own: &Problem| own.derive(&Options::order(2).only_sigma()).unwrap().get("sigma_2").unwrap();
        let value =
            |own: &Problem| own.model(&values(&[("e", 0.05)]), None).unwrap().integrate_numerically(&[2.0], 1e-12);
        let given = values(&[("e", 0.05)]);
        assert_close(at(&sigma(&problems[0]), &given, 0.0), at(&sigma(&problems[1]), &given, 0.0), 1e-14);
        assert_close(value(&problems[0]).unwrap()[0], value(&problems[1]).unwrap()[0], 1e-10);
    }
}

#[test]
fn one_letter_as_parameter_and_base_gets_a_warning() {
    assert!(small("phi'' = 1 + e*cos(phi)*e^(e*cos(phi))").warnings()[0].contains("base of exp"));
    assert!(small("phi'' = 1 + e*e^(i*phi) + c.c.").warnings().is_empty());
    assert!(Problem::with_small("phi'' = e^(f*cos(phi))", &["f"]).unwrap().warnings().is_empty());
}

#[test]
fn an_open_sum_may_stand_beside_an_expansion() {
    let (given, table) = (values(&[("e", 0.1)]), cornu::Table::new(&[1, 2]).with("a", &[1.0, 0.5]));
    for system in ["phi'' = 1/(1 + e*cos(phi)); E' = {}", "phi'' = 1 + {}; E' = e/(1 + e*cos(phi))"] {
        let open = small(&system.replace("{}", "sum(n, e*a[n]*sin(n*phi))")).bind(&given, Some(&table));
        let listed = small(&system.replace("{}", "e*sin(phi) + e/2*sin(2*phi)")).bind(&given, None);
        let [open, listed] = [open, listed].map(|own| own.unwrap().integrate_states(&[2.0], 1e-12).unwrap().remove(0));
        assert!(gap(&open, &listed) < 1e-10, "{system}");
    }
    let both = small("phi'' = 1/(1 + e*cos(phi)); E' = sum(n, e/(1 - e)*a[n]*sin(n*phi))");
    assert!(both.bind(&given, Some(&table)).unwrap_err().to_string().contains("give the sum bounds"));
}

#[test]
fn verifying_holds_the_start_fixed() {
    for start in ["phi(-3) = pi*e; phi'(-3) = -3", "phi(0) = 1/e"] {
        let model =
            small(&format!("phi'' = 1 + e*cos(phi)/(1 + e*cos(phi)); {start}")).model(&values(&[("e", 0.01)]), None);
        let reports = model.unwrap().verify(&Options::order(3), &[-5.0, 2.0, 6.0, 10.0]).unwrap();
        assert!(reports.iter().all(|own| own.outcome.is_success()), "{start}: {reports:?}");
    }
}

#[test]
fn a_symbol_of_an_open_sum_is_not_small() {
    let error = Problem::with_small("phi'' = 1 + sum(n, a[n]*cos(n*phi))", &["a[n]"]).unwrap_err();
    assert!(error.mend().contains("open sum"), "{error}");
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
