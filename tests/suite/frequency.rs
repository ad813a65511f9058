//! The frequency solution beyond the paper.

use cornu::{Equation, ErrorKind, Expr, Form, Mode, Model, Options, Region, Values};
use proptest::prelude::*;

use crate::common::*;
use crate::phase::random_modes;

const SINGLE: &str = "omega' = 1 + kappa*cos(x*omega)";
const PHASED: &str = "omega' = 1 + kappa*cos(x*omega - chi)";

#[test]
fn the_inner_residual_is_zero() {
    problem(SINGLE).check(8).unwrap();
    problem(PHASED).check(6).unwrap();
    problem(&listed(OPEN_FREQUENCY, &[1, 2, 3])).check(4).unwrap();
}

#[test]
fn eulers_constant_is_named_where_it_appears() {
    for (order, appears) in [(2, false), (3, true)] {
        let text = problem(SINGLE).derive(&Options::order(order)).unwrap().to_string();
        assert_eq!((text.contains("euler_gamma"), text.contains("Euler's constant")), (appears, appears));
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn random_modes_are_exact_and_agree_with_the_evaluator(
        modes in random_modes("x*omega", 2),
        constant in prop::sample::select(vec!["1", "-2", "k"]),
    ) {
        let equation = format!("omega' = {constant} + {modes}");
        let problem = problem(&equation);
        problem.check(4).unwrap();
        let values = (1..).zip(problem.parameters()).fold(Values::new(), |values, (at, name)| {
            values.with(&name.to_string(), if name.to_string() == "k" { 2.5 } else { 0.05 * f64::from(at) })
        });
        let (model, options) = (problem.model(&values, None).unwrap(), Options::order(4).depth(3));
        let document = derive(&equation, &options);
        for (name, region, x) in [("omega_inner", Region::Inner, -0.9), ("omega_outer", Region::Outer, 5.5), ("omega_outer", Region::Outer, -8.0)] {
            let (evaluator, formula) = (model.evaluator(&options.clone().region(region)).unwrap(), document.get(name).unwrap());
            assert_close(at(&formula, &values, x), evaluator.value(x), 1e-10);
            assert_close(at(&formula.differentiate("x").unwrap(), &values, x), evaluator.derivative(x), 1e-9);
        }
    }
}

#[test]
fn open_sums_and_symbolic_modes_have_the_inner_solution_at_any_order() {
    let inner = Options::order(4).region(Region::Inner);
    let case = &cases()[3];
    let expected = case.model(Equation::Frequency).evaluator(&inner).unwrap().value(1.1);
    let symbolic = "omega' = 1 + kappa_1*cos(r*x*omega - chi_1) + kappa_2*cos(s*x*omega - chi_2)";
    for (equation, form) in
        [(OPEN_FREQUENCY, Form::Paper), (symbolic, Form::Paper), (&case.listed(OPEN_FREQUENCY), Form::Compact)]
    {
        let formula = derive(equation, &inner.clone().form(form)).get("omega_inner").unwrap().over_modes(&[1, 2]);
        assert_close(at(&formula, &case.values().with("r", 1.0).with("s", 2.0), 1.1), expected, 1e-12);
    }
    let one = |n: &str| derive(&format!("omega' = 1 + kappa*cos({n}*x*omega - chi)"), &inner).get("varpi_4").unwrap();
    let values = Values::new().with("chi", 0.4).with("r", 3.0);
    assert_close(at(&one("r"), &values, 0.8), at(&one("3"), &values, 0.8), 1e-13);

    let more = problem(OPEN_FREQUENCY).derive(&Options::order(2).region(Region::Outer)).unwrap_err();
    assert!(more.kind() == ErrorKind::Unsupported && more.mend().contains("list the modes"));
    assert!(problem(symbolic).derive(&Options::order(2)).unwrap().warnings()[0].contains("list the modes"));
}

/// Deriving the outer solution fails unless every growing term cancels, so this tests that too.
#[test]
fn the_outer_solution_satisfies_the_equation_to_its_order_and_depth() {
    for (equation, order, depth) in [(PHASED.to_owned(), 5, 4), (listed(OPEN_FREQUENCY, &[1, 2]), 3, 3)] {
        let document = derive(&equation, &Options::order(order).region(Region::Outer).depth(depth));
        // The constants stay free, and θ = xΩ is a variable of its own, so that no order is mixed with another.
        let free: cornu::Document = document
            .to_string()
            .lines()
            .fold((String::new(), true), |(kept, keeps), line| {
                let keeps = if line.starts_with(' ') { keeps } else { !line.starts_with("a_") };
                (if keeps { kept + line + "\n" } else { kept }, keeps)
            })
            .0
            .replace("x*Omega(x)", "theta")
            .parse()
            .unwrap();
        let small = |formula: Expr| {
            (1..=order).fold(formula, |formula, k| {
                let name = format!("a_{k}");
                if equation == PHASED {
                    formula
                } else {
                    formula.substitute(&name, &expr(&format!("{name}*kappa[1]^{k}")))
                }
            })
        };
        let [mean, omega] = ["Omega", "omega_outer"].map(|name| small(free.get(name).unwrap()));
        let (x, by) = (expr("x"), |formula: &Expr, name: &str| formula.differentiate(name).unwrap());
        let slope = by(&omega, "x") + by(&omega, "theta") * by(&(x.clone() * mean.clone()), "x");
        let right = expr(&problem(&equation).to_string().split_once('=').unwrap().1.replace("x*omega", "w"));
        let residual = slope - right.substitute("w", &(expr("theta") + x * (omega - mean)));
        for (k, term) in orders(&residual, order).iter().enumerate() {
            let laurent = expr(&term.to_string().replace("ln(abs(x))", "L").replace("abs(x)", "x"));
            assert!(vanishes_through(&laurent, depth), "order {k}");
            let wrong = expr(&format!("cos(theta)/(1000*x^{})", depth - 1));
            assert!(k > 1 || !vanishes_through(&(laurent + wrong), depth));
        }
    }
}

/// Whether a polynomial in x and 1/x has exactly no power of x above −`depth`.
fn vanishes_through(laurent: &Expr, depth: usize) -> bool {
    const HIGHEST: usize = 6;
    let taylor = (laurent.substitute("x", &expr("1/u")) * expr("u").pow(HIGHEST as i32)).expand().unwrap();
    taylor.series(&["u"], HIGHEST + depth - 1).unwrap().iter().all(|part| identical(part, &0.into()))
}

#[test]
fn the_slope_is_the_series_of_the_all_orders_one() {
    let b = derive(SINGLE, &Options::order(8).region(Region::Outer)).get("b").unwrap();
    assert!(agree(&b, &expr("(1 + sqrt(4 - 3*kappa^2))/3 - 1"), 9));
}

#[test]
fn the_inner_orders_match_the_reference() {
    for case in cases() {
        let (model, problem) = (case.model(Equation::Frequency), problem(&case.listed(OPEN_FREQUENCY)));
        let document = problem.derive(&Options::order(4).region(Region::Inner)).unwrap();
        let printed: Vec<Expr> = (1..=4).map(|k| document.get(&format!("varpi_{k}")).unwrap()).collect();
        let rows = case.rows("frequency-orders");
        for row in &rows {
            let (k, x, expected) = (row.number("k") as usize, row.number("x"), row.number("varpi"));
            assert_close(model.term(k, &[-x]).unwrap()[0], -expected, 1e-12);
            if k <= 4 && x <= 2.0 {
                assert_close(
                    at(&printed[k - 1], &case.values(), x) * case.outside(k),
                    expected,
                    1e-11 * 0.1f64.powi(k as i32),
                );
            }
        }
        for row in rows.iter().filter(|row| row.number("k") == 3.0) {
            let (x, scale) = (row.number("x"), case.outside(3));
            if x <= 0.5 {
                assert_close(
                    at(&problem.taylor_series(3, 41).unwrap(), &case.values(), x) * scale,
                    row.number("varpi"),
                    1e-16,
                );
            } else if x >= 5.0 {
                assert_close(
                    at(&problem.large_x_series(3, 25).unwrap(), &case.values(), -x) * scale,
                    -row.number("varpi"),
                    1e-11,
                );
            }
        }
    }
}

#[test]
fn the_constants_match_the_reference_to_ten_digits() {
    for case in cases() {
        let rows = case.rows("frequency-constants");
        let document = derive(&case.listed(OPEN_FREQUENCY), &Options::order(rows.len()).region(Region::Outer).depth(0));
        for row in &rows {
            let (k, expected) = (row.number("k") as usize, row.number("a"));
            let own = at(&document.get(&format!("a_{k}")).unwrap(), &case.values(), 1.0) * case.outside(k);
            assert_close(own, expected, if k <= 3 { 1e-13 * expected.abs() } else { 1e-10 * 0.1f64.powi(k as i32) });
        }
    }
}

#[test]
fn printed_digits_are_the_references() {
    let text = problem(SINGLE).derive(&Options::order(5).region(Region::Outer)).unwrap().to_string();
    for row in &cases()[0].rows("frequency-constants")[3..] {
        let digits = format!("{:.11}", row.number("a").abs() * 10f64.powf(row.number("k")));
        assert!(
            text.lines().any(|line| line.starts_with(&format!("a_{}", row.text("k"))) && line.ends_with(&digits)),
            "{digits}"
        );
    }
}

#[test]
fn matched_coefficients_show_ten_digits() {
    for (equation, order) in [(PHASED.to_owned(), 6), (listed(OPEN_FREQUENCY, &[1, 2, 3]), 4)] {
        let text = problem(&equation).derive(&Options::order(order).region(Region::Outer)).unwrap().to_string();
        let decimals: Vec<&str> = text
            .split(|c: char| !c.is_ascii_digit() && c != '.')
            .filter(|word| word.len() > 1 && word[1..].contains('.') && !word.ends_with('.'))
            .collect();
        assert!(decimals.len() > 10);
        for decimal in decimals {
            assert!(decimal.replace('.', "").trim_start_matches('0').len() >= 10, "{decimal} in {equation}");
        }
    }
}

#[test]
fn the_exact_a_3_equals_the_matched_one() {
    for modes in [&[1][..], &[4], &[1, 2], &[2, 5], &[1, 3, 4], &[1, 1, 6]] {
        let modes: Vec<Mode> = (1..)
            .zip(modes)
            .map(|(at, &n)| Mode { n, amplitude: 0.4 / f64::from(at), phase: 0.9 * f64::from(at) })
            .collect();
        let terms: Vec<String> = modes
            .iter()
            .map(|mode| format!("{:.17}*cos({}*x*omega - {:.1})", mode.amplitude, mode.n, mode.phase))
            .collect();
        let document = derive(&format!("omega' = 1 + {}", terms.join(" + ")), &Options::order(3).region(Region::Outer));
        let matched =
            Model::new(Equation::Frequency, 1.0, &modes).unwrap().evaluator(&Options::order(3)).unwrap().shift();
        assert_close(at(&document.get("a").unwrap(), &Values::new(), 1.0), matched, 1e-12);
    }
}

#[test]
fn related_logarithms_and_arctangents_are_collected() {
    let a_3 = derive(&listed("omega' = 1 + sum(n, kappa[n]*cos(n*x*omega))", &[1, 2]), &Options::order(3))
        .get("a_3")
        .unwrap();
    let mixed = ["kappa[1]", "kappa[1]", "kappa[2]"]
        .iter()
        .fold(a_3, |formula, name| formula.differentiate(name).unwrap())
        .to_string();
    assert_eq!((mixed.matches("atan").count(), mixed.matches("ln(").count()), (1, 2), "{mixed}");
}

#[test]
fn numbers_are_within_the_promised_error() {
    let x: Vec<f64> = (-500..=500).map(|at| f64::from(at) / 10.0 + 0.001).collect();
    let sets: [&[(u32, f64, f64)]; 7] = [
        &[(1, 1.0, 0.0)],
        &[(1, -1.0, 2.3)],
        &[(2, 1.0, 0.8)],
        &[(1, 0.5, 0.7), (2, 0.5, 2.1)],
        &[(1, 0.1, 4.0), (2, 0.9, 0.8)],
        &[(1, 0.5, 0.8), (6, 0.5, 1.0)],
        &[(3, 0.3, 0.0), (4, 0.3, 1.0), (5, 0.4, 2.0)],
    ];
    for (shares, kappa) in itertools::iproduct!(sets, [0.1, 0.07, 0.05, 0.04, 0.03, 0.02, 0.01]) {
        let modes: Vec<Mode> =
            shares.iter().map(|&(n, share, phase)| Mode { n, amplitude: kappa * share, phase }).collect();
        let model = Model::new(Equation::Frequency, 1.0, &modes).unwrap();
        let (exact, highest) = (model.integrate_numerically(&x, 1e-13).unwrap(), f64::from(modes[modes.len() - 1].n));
        for order in 1..=5 {
            let evaluator = model.evaluator(&Options::order(order)).unwrap();
            let bound = (5.0 * f64::powi(kappa, order as i32 + 1)).max(2e-8)
                * if highest > 2.0 { highest * highest } else { 1.0 };
            x.iter()
                .zip(&exact)
                .for_each(|(&x, &exact)| assert_close(evaluator.value(x), exact, bound * x.abs().max(1.0)));
        }
    }
}

#[test]
fn the_numerical_integration_matches_the_reference() {
    for case in cases() {
        for (equation, file, column) in
            [(Equation::Phase, "phase-solution", "phi"), (Equation::Frequency, "frequency-solution", "omega")]
        {
            let rows = case.rows(file);
            let x: Vec<f64> = rows.iter().map(|row| row.number("x")).collect();
            for (row, value) in rows.iter().zip(case.model(equation).integrate_numerically(&x, 1e-15).unwrap()) {
                assert_close(value, row.number(column), 1e-13 * row.number("x").max(1.0));
            }
        }
    }
}
