//! The phase solution beyond the paper: independent routes, reference values and counts.

use cornu::{Equation, ErrorKind, Expr, Form, Format, Mode, Model, Options, Shift, Values};
use itertools::Itertools;
use proptest::prelude::*;

use crate::common::*;

#[test]
fn one_mode_is_exact_through_order_8() {
    problem("phi'' = 1 + lambda*cos(phi)").check(8).unwrap();
    problem("phi'' = 1 + lambda*cos(phi - psi)").check(8).unwrap();
}

#[test]
fn three_modes_with_phases_are_exact_through_order_5() {
    problem(&listed(OPEN_PHASE, &[1, 2, 3])).check(5).unwrap();
}

/// Modes with repeated numbers, sines, and amplitudes and phases that are symbols, numbers or shared.
pub fn random_modes(angle: &'static str, most: usize) -> impl Strategy<Value = String> {
    let amplitude = prop::sample::select(vec!["a", "b", "c", "-a/2", "0.1", "3*a*b"]);
    let phase =
        prop::sample::select(vec!["0", "0", "p", "q", "-p", "pi/2", "pi/3", "0.7", "p + pi", "p - 2*q", "pi/4"]);
    let mode = (amplitude, prop::sample::select(vec!["cos", "sin"]), 1..7, phase);
    let mode =
        mode.prop_map(move |(amplitude, wave, n, phase)| format!("({amplitude})*{wave}({n}*{angle} - ({phase}))"));
    prop::collection::vec(mode, 1..=most).prop_map(|modes| modes.join(" + "))
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn random_modes_are_exact(modes in random_modes("phi", 3)) {
        problem(&format!("phi'' = 1 + {modes}")).check(4).unwrap();
    }

    #[test]
    #[ignore = "takes over a minute"]
    fn random_modes_are_exact_through_order_5(modes in random_modes("phi", 3)) {
        problem(&format!("phi'' = 1 + {modes}")).check(5).unwrap();
    }

    #[test]
    fn printed_text_parses_back_and_agrees_with_the_evaluator(
        modes in random_modes("phi", 2),
        constant in prop::sample::select(vec!["1", "-2", "k", "-k/3"]),
        shift in prop::sample::select(vec![Shift::Paper, Shift::Common]),
    ) {
        let (problem, options) = (problem(&format!("phi'' = {constant} + {modes}")), Options::order(3).shift(shift));
        let document = problem.derive(&options).unwrap();
        let parsed: cornu::Document = document.to_string().parse().unwrap();
        for (own, again) in document.definitions().iter().zip_eq(parsed.definitions()) {
            assert_identical(&own.right(), &again.right());
        }
        let values = (1..).zip(problem.parameters()).fold(Values::new(), |values, (at, name)| values.with(&name.to_string(), 0.3 + 0.1 * f64::from(at)));
        let evaluator = problem.model(&values, None).unwrap().evaluator(&options).unwrap();
        for x in [0.0, 0.01, -0.8, 2.9] {
            let value = evaluator.value(x);
            assert_close(at(&parsed.get("phi_3").unwrap(), &values, x), value, 1e-11 * value.abs().max(1.0));
        }
    }
}

#[test]
fn nested_sums_equal_the_explicit_derivation() {
    let fourier = "phi'' = 1 + sum(n, a[n]*cos(n*phi - p) + b[n]/n*sin(n*phi))";
    for (open, order, sets) in
        [(OPEN_PHASE, 4, &MODE_SETS[..]), (OPEN_PHASE, 5, &[&[1, 2][..]]), (fourier, 3, &[&[1, 2][..]])]
    {
        let sums = derive(open, &Options::order(order));
        for modes in sets {
            let explicit = derive(&listed(open, modes), &Options::order(order));
            for name in (1..=order).flat_map(|k| [format!("rho_{k}"), format!("sigma_{k}")]) {
                assert!(
                    identical(&sums.get(&name).unwrap().over_modes(modes), &explicit.get(&name).unwrap()),
                    "{name} of {modes:?}"
                );
            }
        }
    }
}

#[test]
fn symbolic_mode_numbers_equal_the_explicit_derivation_even_when_they_coincide() {
    let equation = |r: &str, s: &str| {
        derive(&format!("phi'' = 1 + a*cos({r}*phi - p) + b*sin(2*{s}*phi) + c*cos(3*phi)"), &Options::order(4))
    };
    let symbolic = equation("r", "s");
    for (r, s) in [(1, 1), (2, 1), (3, 2)] {
        let explicit = equation(&r.to_string(), &s.to_string());
        for name in ["rho_2", "rho_3", "rho_4", "sigma_4"] {
            let concrete = symbolic.get(name).unwrap().substitute_all(&[("r", r.into()), ("s", s.into())]);
            assert!(identical(&concrete, &explicit.get(name).unwrap()), "{name} at {r}, {s}");
        }
    }
}

#[test]
fn the_compact_form_has_the_known_number_of_terms() {
    let document = problem(OPEN_PHASE).derive(&Options::order(13).form(Form::Compact)).unwrap();
    let counts: Vec<usize> =
        document.write(Format::Text, &mut std::io::sink()).unwrap().iter().map(|stats| stats.terms).collect();
    assert_eq!(counts, [2, 3, 5, 9, 17, 33, 65, 125, 240, 445, 810, 1442, 2512]);
}

#[test]
fn the_compact_form_with_its_definitions_has_the_value_of_the_papers_form() {
    let case = &cases()[3];
    let [compact, paper] = [Form::Compact, Form::Paper].map(|form| derive(OPEN_PHASE, &Options::order(3).form(form)));
    let [compact, paper] = [compact, paper].map(|document| document.get("phi_3").unwrap().over_modes(&[1, 2]));
    assert_close(at(&compact, &case.values(), -1.3), at(&paper, &case.values(), -1.3), 1e-10);
}

#[test]
fn sigma_and_rho_match_the_reference() {
    for case in cases() {
        let (sigma, rho) = (case.rows("phase-sigma"), case.rows("phase-rho"));
        let highest = sigma.iter().filter_map(|row| row.text("k").parse().ok()).max().unwrap();
        let shifts = problem(&case.listed(OPEN_PHASE)).derive(&Options::order(highest).only_sigma()).unwrap();
        let (mut values, mut before) = (case.values(), 0.0);
        for (row, definition) in sigma.iter().filter(|row| row.text("k") != "all").zip_eq(shifts.definitions()) {
            // Later definitions add to the one before, which is set to zero so that small orders keep their digits.
            let (right, expected) = (definition.right(), row.number("sigma"));
            let adds = right.depends_on(&format!("sigma_{}", row.number("k") - 1.0));
            let own = right.evaluate(&values).unwrap();
            assert_close(if adds { own } else { own - before }, expected, 1e-10 * expected.abs());
            (values, before) = (values.with(definition.name(), 0.0), own);
        }
        for row in &rho {
            let (k, y) = (row.number("k") as usize, row.number("y"));
            assert_close(
                case.model(Equation::Phase).term(k, &[y]).unwrap()[0],
                row.number("rho"),
                2e-16 * y.mul_add(y, 1.0),
            );
        }
        let order = rho.iter().map(|row| row.number("k") as usize).max().unwrap().min([8, 6, 5][case.modes.len() - 1]);
        let document = problem(&case.listed(OPEN_PHASE)).derive(&Options::order(order)).unwrap();
        for k in 1..=order {
            let (term, rows) =
                (document.definitions()[order + k - 1].right(), rho.iter().filter(|row| row.number("k") == k as f64));
            let slope = term.differentiate("X").unwrap() / expr("sqrt(pi)");
            for row in rows {
                let values = case.values().with("x", 1.0).with("X", row.number("y") / std::f64::consts::PI.sqrt());
                // In doubles, C − ½ loses digits that powers of y then magnify.
                let tolerance = 1e-13 * 0.1f64.powi(k as i32) * (1.0 + row.number("y").abs()).powi(4);
                assert_close(term.evaluate(&values).unwrap() * case.outside(k), row.number("rho"), tolerance);
                assert_close(
                    slope.evaluate(&values).unwrap() * case.outside(k),
                    row.number("drho_dy"),
                    10.0 * tolerance,
                );
            }
        }
    }
}

#[test]
fn sigma_alone_reaches_order_200() {
    let document = derive("phi'' = 1 + lambda*cos(phi)", &Options::order(200).only_sigma());
    assert!(document.get("rho_1").is_err());
    // Bessel's series gives the coefficient of λᴺ as a sum over j = N − 2m of ±(j/2)ᴺ/(m! (N − m)! √j).
    let factorial = |n: i32| Expr::product((1..=n).map(Expr::from));
    let term = |m: i32| {
        let j = Expr::from(200 - 2 * m);
        -Expr::from(-1).pow(m) * (j.clone() / 2).pow(200) / (factorial(m) * factorial(200 - m) * j.pow(expr("1/2")))
    };
    let last = document.definitions()[199].right() - expr("sigma_199");
    assert_identical(&last, &(Expr::sum((0..100).map(term)) * expr("lambda^200")));
}

#[test]
fn high_orders_of_sigma_hold_with_a_phase_and_with_a_symbolic_mode_number() {
    let last = |equation: &str| {
        derive(equation, &Options::order(69).only_sigma()).definitions()[68].right() - expr("sigma_68")
    };
    let symbolic = last("phi'' = 1 + cos(n*phi)").substitute("n", &4.into());
    assert_identical(&symbolic, &(last("phi'' = 1 + cos(phi)") / 2));
    // In g⁶⁹, one factor is the wave and all the others are the constant sin ψ.
    let (phased, constants) = (last("phi'' = 1 + cos(phi - psi)"), expr("sin(psi)^68"));
    let term = phased.terms().iter().find(|term| term.factors().contains(&constants)).unwrap();
    assert_identical(term, &(constants * expr("(cos(psi) + sin(psi))/2") / Expr::product((1..=68).map(Expr::from))));
}

#[test]
fn the_exact_shift_matches_the_reference_in_print_and_in_numbers() {
    let options = Options::order(1).shift(Shift::Exact);
    for case in cases() {
        let expected = case.rows("phase-sigma").iter().find(|row| row.text("k") == "all").unwrap().number("sigma");
        assert_close(case.model(Equation::Phase).evaluator(&options).unwrap().shift(), expected, 1e-15);
        let equation =
            if case.modes[0].phase == 0.0 { OPEN_PHASE.replace(" - psi[n]", "") } else { OPEN_PHASE.to_owned() };
        let formula = derive(&case.listed(&equation), &options).get("sigma").unwrap();
        assert_close(formula.evaluate(&case.values()).unwrap(), expected, 1e-13);
    }
}

#[test]
fn the_exact_shift_holds_near_a_strong_resonance_and_is_refused_at_one() {
    let options = Options::order(1).shift(Shift::Exact);
    let shift = |modes: &[(u32, f64, f64)]| {
        let modes: Vec<Mode> = modes.iter().map(|&(n, amplitude, phase)| Mode { n, amplitude, phase }).collect();
        Model::new(Equation::Phase, 1.0, &modes).unwrap().evaluator(&options).map(|evaluator| evaluator.shift())
    };
    let bessel = derive("phi'' = 1 + 0.8*cos(phi)", &options).get("sigma").unwrap();
    assert_close(shift(&[(1, 0.8, 0.0)]).unwrap(), bessel.evaluate(&Values::new()).unwrap(), 1e-13);
    // A mode n is mode 1 in the time √n x.
    assert_close(shift(&[(900, 0.99, 2.0)]).unwrap(), shift(&[(1, 0.99, 2.0)]).unwrap() / 30.0, 1e-13);
    // These add up to more than 1, but never pull together.
    assert!(shift(&[(1, 0.6, 0.0), (2, 0.5, 0.0)]).is_ok());
    for strong in [&[(1, 1.0, 0.3)][..], &[(1, -1.2, 0.0)], &[(1, 0.6, 0.0), (3, 0.41, 0.0)]] {
        assert_eq!(shift(strong).unwrap_err().kind(), ErrorKind::StrongResonance);
    }
    assert_eq!(problem("phi'' = 1 + 1.5*cos(phi)").derive(&options).unwrap_err().kind(), ErrorKind::StrongResonance);
}

/// The digits are from the mean of Hurwitz's ζ, taken with mpmath at 40 digits.
#[test]
fn the_exact_shift_shows_only_sure_decimals_and_says_when_it_has_not_converged() {
    let shift = |size: &str| {
        problem(&format!("phi'' = 1 - {size}*cos(phi)")).derive(&Options::order(1).only_sigma().shift(Shift::Exact))
    };
    assert!(shift("0.99").unwrap().to_string().contains("To 13 decimals, sigma is -4.8868369761379."));
    assert!(shift("0.999").unwrap().to_string().contains("To 12 decimals, sigma is -10.579408809650."));
    assert!(shift("0.9999").unwrap().to_string().contains("To 10 decimals, sigma is -20.7113194092."));
    assert_eq!(shift("0.999999").unwrap_err().kind(), ErrorKind::NotConverged);
}

#[test]
fn the_solutions_own_names_avoid_an_open_sums_index() {
    let compact = |index: &str| {
        let equation = format!("phi'' = 1 + sum({index}, lambda[{index}]*cos({index}*phi))");
        let document = derive(&equation, &Options::order(1).form(Form::Compact));
        ["g(1)", "g_0(1)"].map(|formula| document.expand(&expr(formula)).unwrap().over_modes(&[2]))
    };
    assert!(compact("w") == compact("n") && compact("y") == compact("n"));
}

#[test]
fn the_solutions_own_names_avoid_the_users() {
    let equation = "phi'' = 1 + X*cos(phi - sigma_1) + rho_2*cos(2*phi - phi_2) + g*sin(phi - y - t - w - T_1 - j)";
    let problem = problem(equation);
    let values = problem.parameters().iter().fold(Values::new(), |values, name| values.with(&name.to_string(), 0.05));
    for options in [Options::order(2).shift(Shift::Paper), Options::order(2).shift(Shift::Common).form(Form::Compact)] {
        let expected = problem.model(&values, None).unwrap().evaluator(&options).unwrap().value(0.9);
        assert_close(at(&derive(equation, &options).get("phitilde_2").unwrap(), &values, 0.9), expected, 1e-10);
    }
}

#[test]
fn a_term_keeps_its_digits_at_small_amplitudes() {
    for equation in [Equation::Phase, Equation::Frequency] {
        let term = |amplitude| {
            Model::new(equation, 1.0, &[Mode { n: 1, amplitude, phase: 0.7 }]).unwrap().term(6, &[1.3]).unwrap()[0]
        };
        assert_close(term(1e-3) / term(1.0), 1e-18, 1e-29);
    }
}
