//! Terms that drift: with factors of the time, the slope and the driven quantities.

use cornu::{ErrorKind, Options};
use proptest::prelude::*;

use crate::common::*;

const DAMPED: &str = "phi'' + gamma*phi' = 1 + b*x + lambda*(1 + a*x)*cos(phi - psi)";
const COUPLED: &str =
    "phi'' = -2 + b*E + lambda*cos(phi); E' = 1/2 + a*phi' + mu*x*sin(phi); q'' = gamma*E*cos(phi - psi)";

#[test]
fn the_jumps_match_the_reference() {
    ["damped", "drifting", "coupled", "emri"].iter().for_each(|name| assert_reference_jumps(name, 1e-10));
}

#[test]
fn the_real_orbit_matches_the_integration_of_its_whole_model() {
    let (system, cases) = crossing_case("emri");
    let crossing = numeric(&system).crossing(&Options::order(3)).unwrap();
    let integrated: Vec<_> = cases.iter().filter(|case| case.1 == "integrated").collect();
    assert!(!integrated.is_empty());
    for column in ["dphi", "E", "L", "Q"] {
        let at = problem(&system).columns().iter().position(|own| own == column).unwrap();
        let error = largest(integrated.iter().map(|case| crossing.jump(case.0).changes[at] - case.2[at]));
        let share = error / largest(integrated.iter().map(|case| case.2[at]));
        assert!(share < 2e-5, "{column}: {share:e}");
    }
}

#[test]
fn the_residual_is_exactly_zero() {
    for (system, order) in
        [(DAMPED, 4), (COUPLED, 3), ("phi'' = 1 + a*E*cos(phi); E' = 1 + b*x^2; phi(0) = 1; E(0) = 2", 4)]
    {
        let coverage = problem(system).solve(&Options::order(order)).unwrap().check().unwrap();
        assert!(coverage.to_string().contains("by its residual and its start"));
    }
}

#[test]
fn without_drift_the_earlier_results_come_back() {
    let (plain, still) = ("phi'' = 1 + lambda*cos(phi - psi)", |own: cornu::Expr| {
        ["gamma", "b", "a"].iter().fold(own, |own, name| own.substitute(name, &0.into()))
    });
    for name in ["delta_phi", "delta_dphi"] {
        let [drifting, plain] =
            [DAMPED, plain].map(|own| derive(own, &Options::order(3).only_jump()).get(name).unwrap());
        assert_identical(&still(drifting), &plain);
    }
    let [drifting, plain] = [DAMPED, plain].map(|own| derive(own, &Options::order(3)).get("phi_3").unwrap());
    assert!(agree(&still(drifting), &expr(&plain.to_string().replace('∓', "-").replace('±', "+")), 3));
}

#[test]
fn the_printed_solution_gives_the_numbers() {
    let values = values(&[("b", 0.02), ("lambda", 0.1), ("a", 0.03), ("mu", 0.05), ("gamma", 0.04), ("psi", 1.0)]);
    let document = derive(COUPLED, &Options::order(3));
    let evaluator = problem(COUPLED).model(&values, None).unwrap().evaluator(&Options::order(3)).unwrap();
    for ((name, column), x) in itertools::iproduct!([("phi_3", 0), ("E_3", 2), ("q_3", 3)], [-1.5, 2.0]) {
        assert_close(at(&document.get(name).unwrap(), &values, x), evaluator.state(x)[column], 1e-10);
    }
}

#[test]
fn the_budget_puts_each_part_at_its_orders() {
    let budget = |lambda: f64, b: f64| {
        let model = numeric(&format!("phi'' = 1 + {b}*x + {lambda}*cos(phi)"));
        model.crossing(&Options::order(3)).unwrap().budget(1.0).unwrap()
    };
    let (small, large) = (budget(0.01, 0.01), budget(0.02, 0.03));
    assert!(small.len() == 6 && small.iter().all(|part| largest(part.2.clone()) > 0.0));
    for ((modes, drift, small), (_, _, large)) in small.into_iter().zip(large) {
        let scaled: Vec<f64> =
            small.iter().map(|own| own * 2f64.powi(modes as i32) * 3f64.powi(drift as i32)).collect();
        assert!(gap(&scaled, &large) < 1e-13 * largest(scaled.clone()));
    }
}

#[test]
fn what_cannot_be_done_says_what_to_do() {
    for options in [Options::order(4).only_jump(), Options::all_orders().only_jump(), Options::all_orders()] {
        let error = problem(DAMPED).derive(&options).err().unwrap();
        assert!(
            error.to_string().contains("drift") && error.kind() != ErrorKind::CheckFailed && !error.mend().is_empty()
        );
    }
    assert!("phi'' = 1 + b*x + sum(n, a[n]*cos(n*phi))".parse::<cornu::Problem>().is_err());
    let output = cornu(&["eval", "phi'' = 1 + 0.01*x + 0.1*cos(phi)", "--x", "2,20"]);
    assert!(output.status.success() && text(&output.stderr).contains("holds only for |x| below"));
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn the_error_of_the_third_order_jump_falls_as_the_fourth_power(c in prop::array::uniform8(0.5..1.0f64), phase in 0.0..6.0f64) {
        let system = format!(
            "phi'' = 1 + {}/5*cos(phi - {}) + {}/300*x - {}/400*phi' + {}/300*E + {}/500*x*cos(phi); E' = 1/2 + {}/5*cos(phi - 2) + {}/400*x",
            c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]
        );
        let error = |scale: f64| {
            let model = numeric(&system).scaled(scale).unwrap();
            let crossing = model.crossing(&Options::order(3)).unwrap();
            largest([phase, phase + 2.0].map(|own| gap(&crossing.jump(own).changes, &model.integrate_jumps(own).unwrap())))
        };
        let power = (error(1.0) / error(0.5)).log2();
        prop_assert!((power - 4.0).abs() < 0.3, "{power}");
    }
}
