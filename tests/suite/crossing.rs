//! Systems, starts and jumps, without drift.

use std::f64::consts::{PI, TAU};

use cornu::{ErrorKind, Expr, Form, Options, Values};
use itertools::Itertools;

use crate::common::*;

const SYSTEM: &str =
    "phi'' = c + lambda*cos(phi - psi) + kappa*sin(2*phi); E' = e + mu*cos(phi - theta); q'' = -1 + nu*sin(2*phi)";
const VALUES: [(&str, f64); 8] =
    [("c", 2.5), ("lambda", 0.1), ("psi", 0.7), ("kappa", 0.05), ("e", 0.4), ("mu", 0.3), ("theta", 2.0), ("nu", 0.2)];
const STARTS: [&str; 4] = [
    "",
    "; phi(0) = 1; E(0) = 3; q'(0) = 1/2",
    "; phi(-2) = 1; phi'(-2) = -6; E(-2) = 3; q(-2) = 1; q'(-2) = 2",
    "; phi(1) = -2; phi'(1) = 4",
];

#[test]
fn the_jumps_match_the_reference() {
    ["one-mode", "driven", "near-strong", "strong"].iter().for_each(|name| assert_reference_jumps(name, 1e-12));
}

#[test]
fn the_printed_formulas_pass_the_exact_check() {
    for (start, form) in itertools::iproduct!(STARTS, [Form::Paper, Form::Compact]) {
        let coverage =
            problem(&format!("{SYSTEM}{start}")).solve(&Options::order(3).form(form)).unwrap().check().unwrap();
        assert!(["rho_k", "j_E_k", "j_q_k", "the jumps"].iter().all(|name| coverage.covered.join(" ").contains(name)));
    }
    for start in STARTS {
        let coverage = problem(&format!("{SYSTEM}{start}")).solve(&Options::all_orders().only_jump()).unwrap().check();
        assert!(coverage.unwrap().to_string().contains("the sums to all orders"));
    }
    let awkward = problem("phi'' = c + d^2 + a*cos(phi); q'' = cos(phi); phi(-1) = 1; phi'(-1) = -2");
    assert!(awkward.solve(&Options::order(2)).unwrap().check().unwrap().to_string().contains("by the first integral"));
    let single = problem("phi'' = -2 + a*cos(phi - p); E' = b*cos(phi)").incoming(expr("phi_0")).unwrap();
    assert!(single.solve(&Options::order(5)).unwrap().check().unwrap().to_string().contains("j_E_k"));
}

#[test]
fn the_printed_solution_converges_to_the_nonlinear_one() {
    let starts = STARTS.iter().map(|start| problem(&format!("{SYSTEM}{start}")));
    for system in starts.chain([problem(SYSTEM).incoming(1).unwrap()]) {
        let document: cornu::Document = system.derive(&Options::order(3)).unwrap().to_string().parse().unwrap();
        for (name, column) in [("phi_3", 0), ("E_3", 2), ("q_3", 3), ("dq_3", 4)] {
            let formula = document.get(name).unwrap();
            let error = |scale: f64| {
                let values = values(&VALUES).with("lambda", 0.1 * scale).with("kappa", 0.05 * scale);
                let values = values.with("mu", 0.3 * scale).with("nu", 0.2 * scale);
                let exact = system.model(&values, None).unwrap().evaluator(&Options::all_orders()).unwrap();
                // A driven phase holds integrals, which are slow to evaluate.
                let x = [2.5, 0.7, -0.9, -3.0].into_iter().take(if name == "q_3" { 1 } else { 4 });
                largest(x.map(|x| at(&formula, &values, x) - exact.state(x)[column]))
            };
            let power = (error(0.2) / error(0.1)).log2();
            assert!(power > 3.7, "{system}: {name} has the power {power}");
        }
    }
}

#[test]
fn all_orders_match_integration() {
    let strong = "phi'' = 1 + 2*cos(phi - 0.7) + 0.5*cos(3*phi); E' = 1/2 + cos(phi - 2); q'' = sin(2*phi); phi(-5) = 1; phi'(-5) = -6";
    let models = STARTS.map(|start| problem(&format!("{SYSTEM}{start}")).model(&values(&VALUES), None).unwrap());
    let x: Vec<f64> = (0..=60).map(|at| f64::from(at) / 2.0 - 15.0).collect();
    for model in models.into_iter().chain([numeric(strong), numeric("phi'' = -3 + 2.9*cos(2*phi)")]) {
        let exact = model.evaluator(&Options::all_orders()).unwrap();
        for (&x, state) in x.iter().zip(model.integrate_states(&x, 1e-15).unwrap()) {
            assert!(gap(&exact.state(x), &state) < 2e-11 * largest(state.clone()).max(1.0), "at {x}: {state:?}");
        }
    }
    for case in cases() {
        let exact = case.model(cornu::Equation::Phase).evaluator(&Options::all_orders()).unwrap();
        for row in case.rows("phase-solution") {
            assert_close(exact.value(row.number("x")), row.number("phi"), 1e-13 * row.number("phi").abs().max(1.0));
        }
    }
}

#[test]
fn far_out_the_first_integral_holds_and_the_shift_is_the_exact_one() {
    let model = numeric("phi'' = 1 + 0.6*cos(phi)");
    let exact = model.evaluator(&Options::all_orders()).unwrap();
    let sigma = model.evaluator(&Options::order(1).shift(cornu::Shift::Exact)).unwrap().shift();
    for x in [30.0, 1e3, 1e5, -1e8] {
        let (phi, slope) = (exact.value(x), exact.derivative(x));
        assert_close(slope * slope / 2.0, phi + 0.6 * phi.sin(), 1e-14 * phi);
        assert_close(phi, (x.abs() + PI.sqrt() * sigma).powi(2) / 2.0, 2.0 / (x * x) + 1e-14 * phi);
    }
}

#[test]
fn a_quantity_driven_like_the_phase_is_its_slope() {
    let jumps = derive(
        "phi'' = 1 + a*cos(phi - p) + b*sin(2*phi); E' = 1 + a*cos(phi - p) + b*sin(2*phi)",
        &Options::order(4).only_jump(),
    );
    assert_identical(&jumps.get("delta_E").unwrap(), &jumps.get("delta_dphi").unwrap());
    let exact = numeric("phi'' = 1 + 0.7*cos(phi); E' = 1 + 0.7*cos(phi)").evaluator(&Options::all_orders()).unwrap();
    [-40.0, -1.0, 3.0, 1e3]
        .map(|x| exact.state(x))
        .iter()
        .for_each(|own| assert_close(own[2], own[1], 1e-12 * own[1].abs()));
}

#[test]
fn first_order_is_stationary_phase() {
    let jump =
        derive("phi'' = 4 + a*cos(phi); E' = mu*cos(3*phi - theta)", &Options::order(1).only_jump()).get("delta_E");
    assert_identical(&jump.unwrap(), &expr("mu*sqrt(2*pi/12)*cos(3*phi_0 - theta + pi/4)"));
}

#[test]
fn the_papers_start_and_its_incoming_phase_give_the_papers_formulas() {
    let equation = "phi'' = 1 + lambda*cos(phi)";
    let papers = derive(equation, &Options::order(4));
    assert_eq!(
        derive(&format!("{equation}; phi(0) = 0; phi'(0) = 0"), &Options::order(4)).get("phi_4").unwrap(),
        papers.get("phi_4").unwrap()
    );
    // With one mode and no phase, g has no mean, so the paper's start comes in with the phase 0.
    let incoming = problem(equation).incoming(0).unwrap().derive(&Options::order(4)).unwrap();
    let upper = |own: Expr| expr(&own.to_string().replace('∓', "-").replace('±', "+"));
    for k in 1..=4 {
        let [own, paper] = [&incoming, &papers].map(|own| own.get(&format!("rho_{k}")).unwrap());
        assert_identical(&own, &upper(paper));
    }
    assert_identical(&incoming.get("x_star").unwrap(), &(expr("-sqrt(pi)") * papers.get("sigma_4").unwrap()));
}

#[test]
fn the_mean_kick_is_the_area_of_the_separatrix() {
    let mean = |lambda: f64, count: u32| {
        let crossing = numeric(&format!("phi'' = 1 + {lambda}*cos(phi)")).crossing(&Options::all_orders()).unwrap();
        // Points crowd at the separatrix, where the jump has a logarithm.
        let top = TAU - (-1.0 / lambda).max(-1.0).acos();
        let turned = |u: f64| (top + lambda * top.sin() + TAU * u - (TAU * u).sin(), 1.0 - (TAU * u).cos());
        let points = (0..count).map(|at| turned((f64::from(at) + 0.5) / f64::from(count)));
        points.map(|(phase, weight)| weight * crossing.jump(phase).changes[1]).sum::<f64>() / f64::from(count)
    };
    assert_close(mean(0.5, 200), 0.0, 1e-12);
    assert_close(mean(2.0, 400).abs(), 1.200634, 2e-6);
}

#[test]
fn the_all_orders_formula_gives_the_numbers() {
    let system = "phi'' = -2 + 0.3*cos(phi - 1); E' = cos(2*phi)";
    let (document, crossing) =
        (derive(system, &Options::all_orders().only_jump()), numeric(system).crossing(&Options::all_orders()));
    for (name, expected) in ["delta_phi", "delta_dphi", "delta_E"].into_iter().zip(crossing.unwrap().jump(0.4).changes)
    {
        let cut = expr(&document.get(name).unwrap().to_string().replace("..inf", "..24"));
        assert_close(cut.evaluate(&values(&[("phi_0", 0.4)])).unwrap(), expected, 1e-9);
    }
}

#[test]
fn one_table_fills_every_sum() {
    let open = problem("phi'' = 1 + sum(n, a[n]*cos(n*phi - p[n])); E' = sum(n, b[n]*cos(n*phi) + d[n]*sin(n*phi))");
    let table = open.table("n,a,p,b,d\n1,0.1,0.7,0.3,-0.2\n3,0.02,2,0,0.5\n").unwrap();
    let listed =
        "phi'' = 1 + 0.1*cos(phi - 0.7) + 0.02*cos(3*phi - 2); E' = 0.3*cos(phi) - 0.2*sin(phi) + 0.5*sin(3*phi)";
    let [own, expected] = [open.bind(&Values::new(), Some(&table)).unwrap(), numeric(listed)]
        .map(|model| model.crossing(&Options::order(3)).unwrap().jump(1.0).changes);
    assert!(gap(&own, &expected) < 1e-15);
}

#[test]
fn open_sums_and_symbolic_mode_numbers_give_the_listed_jumps() {
    let listed =
        "phi'' = 1 + a[1]*cos(phi - p[1]) + a[2]*cos(2*phi - p[2]); E' = b[1]*cos(phi - t[1]) + b[2]*cos(2*phi - t[2])";
    let open = "phi'' = 1 + sum(n, a[n]*cos(n*phi - p[n])); E' = sum(n, b[n]*cos(n*phi - t[n]))";
    let symbolic = "phi'' = 1 + a[1]*cos(r*phi - p[1]) + a[2]*cos(s*phi - p[2]); E' = b[1]*cos(r*phi - t[1]) + b[2]*cos(s*phi - t[2])";
    let names = itertools::iproduct!(["a", "p", "b", "t"], 1..=2).map(|(name, n)| format!("{name}[{n}]"));
    let values = names.zip(1..).fold(values(&[("phi_0", 0.3), ("r", 1.0), ("s", 2.0)]), |all, (name, at)| {
        all.with(&name, 0.1 * f64::from(at))
    });
    let jump = |system: &str| derive(system, &Options::order(3).only_jump()).get("delta_E").unwrap();
    let expected = jump(listed).evaluate(&values).unwrap();
    assert_close(jump(open).over_modes(&[1, 2]).evaluate(&values).unwrap(), expected, 1e-13);
    assert_close(jump(symbolic).evaluate(&values).unwrap(), expected, 1e-13);
}

#[test]
fn units_only_scale_the_answer() {
    let standard = numeric("phi'' = 1 + 0.2*cos(phi - 1); E' = cos(phi)")
        .crossing(&Options::all_orders())
        .unwrap()
        .jump(0.5)
        .changes;
    for (sign, rate) in itertools::iproduct!([1.0, -1.0], [1e-15, 1e15]) {
        let c: f64 = sign * rate * rate;
        let system = format!("phi'' = {c:e} + ({:e})*cos(phi - ({sign})); E' = {rate:e}*cos(phi)", 0.2 * c);
        let own = numeric(&system).crossing(&Options::all_orders()).unwrap().jump(sign * 0.5).changes;
        assert!(gap(&[own[0] * sign, own[1] * sign / rate, own[2]], &standard) < 1e-14, "{system}");
    }
}

#[test]
fn a_trapped_start_and_a_separatrix_are_named() {
    let trapped = numeric("phi'' = 1 + 2*cos(phi); phi(0) = 2.2").evaluator(&Options::all_orders()).err().unwrap();
    assert!(trapped.to_string().contains("trapped") && trapped.kind() != ErrorKind::CheckFailed);
    for at_rest in ["phi'' = 1 - cos(phi)", "phi'' = 1 + cos(phi); phi(0) = pi"] {
        let error = numeric(at_rest).evaluator(&Options::all_orders()).err().unwrap();
        assert!(error.to_string().contains("on a separatrix"), "{at_rest}: {error}");
    }
    let (crossing, top) = (numeric("phi'' = 1 + 2*cos(phi)").crossing(&Options::all_orders()).unwrap(), 4.0 * PI / 3.0);
    let near = top + 2.0 * top.sin() + 1e-9;
    assert!(crossing.jump(near).warning.unwrap().contains("separatrix") && crossing.jump(near + 1.0).warning.is_none());
}

#[test]
fn jump_prints_a_row_for_each_phase() {
    let output = succeed(&mut command(&["jump", "golden/crossing/driven.txt", "--incoming", "0:1:3"]));
    let crossing = numeric(&read("golden/crossing/driven.txt")).crossing(&Options::all_orders()).unwrap();
    let printed = rows(&output).iter().map(|row| (row.number("phi"), row.number("delta_J"))).collect_vec();
    assert_eq!(printed, [0.0, 0.5, 1.0].map(|phase| (phase, crossing.jump(phase).changes[2])));
}
