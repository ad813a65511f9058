//! The paper's frequency formulas against the derived ones: exactly, or to the accuracy that the paper has.

use cornu::{Document, Expr, Options, Problem, Values};

use crate::common::*;

const SINGLE: &str = "omega' = 1 + kappa*cos(x*omega)";
const PHASED: &str = "omega' = 1 + kappa*cos(x*omega - chi)";

struct Pair {
    problem: Problem,
    paper: Document,
    derived: Document,
}

impl Pair {
    fn new(file: &str, equation: &str) -> Self {
        let derived = derive(equation, &Options::default().depth(3));
        Self { problem: problem(equation), paper: golden(&format!("frequency/{file}")), derived }
    }

    fn paper(&self, formula: &str) -> Expr {
        self.paper.expand(&expr(formula)).unwrap()
    }

    fn derived(&self, formula: &str) -> Expr {
        self.derived.expand(&expr(formula)).unwrap()
    }

    /// The largest difference from the third order times |x|^power, far out on both sides.
    fn far_gap(&self, formula: &Expr, power: i32) -> f64 {
        let gap = formula.clone() - self.problem.large_x_series(3, 9).unwrap();
        [20.3, -20.7, 41.1, -40.2]
            .map(|x: f64| (at(&gap, &generic(), x) * x.powi(power)).abs())
            .into_iter()
            .fold(0.0, f64::max)
    }
}

/// A multiple of π/2 would hide the missing cross term.
fn generic() -> Values {
    Values::new().with("chi", 0.7)
}

#[test]
fn one_mode_inner() {
    for pair in [Pair::new("single", SINGLE), Pair::new("single-phase", PHASED)] {
        for name in ["varpi_1", "varpi_2"] {
            assert_identical(&pair.paper(name), &pair.derived(name));
        }
        assert!(agree(&pair.paper("inner_1"), &pair.derived("omega_inner"), 1));
        assert!(agree(&pair.paper("inner_2"), &pair.derived("omega_inner"), 2));
        let rest = (pair.derived("varpi_3") - pair.paper("varpi_3b")).differentiate("x").unwrap();
        assert_identical(&rest, &pair.paper("dvarpi_3a"));
        if pair.problem.parameters().len() == 2 {
            assert!(!identical(&rest, &pair.paper("dvarpi_3a_misprint")));
        }
    }
}

#[test]
fn the_third_order_near_zero() {
    // Scaling x by an amplitude turns the orders in it into a Taylor series.
    let taylor = |formula: Expr, degree| {
        Expr::sum(orders(&formula.substitute("x", &expr("kappa*x")), degree)).substitute("kappa", &1.into())
    };
    let single = Pair::new("single", SINGLE);
    let approximate = || single.paper("varpi_3a_approx + varpi_3b");
    assert_identical(&taylor(approximate(), 12), &single.problem.taylor_series(3, 12).unwrap());
    assert!(!identical(&taylor(approximate(), 13), &single.problem.taylor_series(3, 13).unwrap()));
    assert_identical(&orders(&single.paper("inner_3_approx"), 3)[3], &(approximate() * expr("kappa^3")));

    let phased = Pair::new("single-phase", PHASED);
    assert!(!identical(
        &taylor(phased.paper("varpi_3a_approx_misprint + varpi_3b"), 7),
        &phased.problem.taylor_series(3, 7).unwrap()
    ));
}

#[test]
fn the_third_order_far_out() {
    let single = Pair::new("single", SINGLE);
    assert!(single.far_gap(&single.paper("alpha + varpi_3a_asymp + varpi_3b"), 4) < 0.1);
    assert!(single.far_gap(&single.paper("alpha_misprint + varpi_3a_asymp + varpi_3b"), 4) > 1.0);
    let phased = Pair::new("single-phase", PHASED);
    assert!(phased.far_gap(&phased.paper("alpha_misprint + varpi_3a_asymp_misprint + varpi_3b"), 0) > 1.0);
}

#[test]
fn one_mode_constants() {
    let (single, phased) = (Pair::new("single", SINGLE), Pair::new("single-phase", PHASED));
    for pair in [&single, &phased] {
        for name in ["a_1", "a_2", "b", "c_1", "c_2", "c_3", "d_1", "d_2", "l"] {
            assert_identical(&pair.paper(name), &pair.derived(name));
        }
    }
    assert_identical(&phased.paper("a_3"), &phased.derived("a_3"));
    assert_identical(&single.derived("a_3"), &expr("±sqrt(2*pi)*(3 + sqrt(3) + pi + 3*euler_gamma + 3*ln(2))/192"));
    for x in [1.0, -1.0] {
        let own = at(&single.derived("a_3"), &generic(), x);
        assert_close(at(&single.paper("a_3"), &generic(), x), own, 5e-11);
        assert_close(at(&single.paper("a_3_decimal"), &generic(), x), own, 5e-6);
        assert!(at(&(phased.paper("a_3_misprint") - phased.derived("a_3")), &generic(), x).abs() > 9e-3);
    }
    for name in ["b", "d_1", "d_2", "l"] {
        assert!(!identical(&phased.paper(&format!("{name}_misprint")), &phased.derived(name)), "{name}");
    }
    assert!(agree(&phased.paper("c_1_sin*sin(t) + c_1_cos*cos(t)"), &phased.derived("c_1*sin(t - chi)"), 2));
    assert!(agree(&single.paper("outer_1 + e_1*cos(x^2)/x^3"), &single.derived("omega_outer"), 1));
}

#[test]
fn a_3_is_as_short_as_the_erratas() {
    assert!(Pair::new("single", SINGLE).derived("a_3").to_string().starts_with("±sqrt(2*pi)/192*("));
    let pair = Pair::new("single-phase", PHASED);
    assert!(pair.derived("a_3").to_string().len() <= pair.paper("a_3").to_string().len());
}

#[test]
fn one_mode_outer() {
    for (file, equation) in [("single", SINGLE), ("single-phase", PHASED)] {
        let pair = Pair::new(file, equation);
        let at_depth = |depth| derive(equation, &Options::default().depth(depth)).get("omega_outer").unwrap();
        assert!(agree(&pair.paper("outer_1"), &at_depth(2), 1));
        if file == "single" {
            assert!(agree(&pair.paper("outer_0"), &at_depth(2), 0));
            assert!(agree(&pair.paper("outer_2"), &at_depth(1), 2));
            let rounding = pair.derived("kappa^3*(a_3 ∓ 0.15255)");
            assert!(agree(&(pair.paper("outer_3") + rounding), &at_depth(2), 3));
        } else {
            assert!(agree(&pair.paper("outer_3"), &at_depth(2), 3));
            assert!(!agree(&pair.paper("outer_3_misprint"), &at_depth(2), 3));
            let first = pair.derived("a_1*kappa + x + kappa/(2*x)*sin(a_1*kappa*x + (1 + b)*x^2 - chi)");
            assert!(agree(&pair.paper("outer_1"), &first, 3) && !agree(&pair.paper("outer_1_misprint"), &first, 3));
        }
    }
}

#[test]
fn the_matching_formulas() {
    let pair = Pair::new("single", SINGLE);
    let series = |k, depth| pair.problem.large_x_series(k, depth).unwrap();
    assert_identical(&pair.paper("matching_2_left"), &pair.derived("varpi_2"));
    assert_identical(&pair.paper("matching_2_right"), &series(2, 1));
    assert!(!identical(&pair.paper("matching_2_right_misprint"), &series(2, 1)));
    let holds = |side: &str| identical(&(pair.paper(&format!("{side} - a_3")) + pair.derived("a_3")), &series(3, 1));
    assert!(holds("matching_3_left") && holds("matching_3_right + matching_3_extra"));
    assert!(!holds("matching_3_right_misprint + matching_3_extra"));
}

#[test]
fn mode_r_and_two_modes() {
    let two = "omega' = 1 + kappa_r*cos(r*x*omega) + kappa_s*cos(s*x*omega)";
    for (file, equation, names) in
        [("mode-r", "omega' = 1 + kappa_r*cos(r*x*omega)", &["b", "c_r"][..]), ("two-modes", two, &["b", "c_r", "c_s"])]
    {
        let pair = Pair::new(file, equation);
        names.iter().for_each(|name| assert_identical(&pair.paper(name), &pair.derived(name)));
    }
    let paper = golden("frequency/two-modes");
    for (r, s) in [(1, 2), (1, 3), (2, 3)] {
        let derived =
            derive(&two.replace("(r*", &format!("({r}*")).replace("(s*", &format!("({s}*")), &Options::order(2));
        let concrete = |name: &str| paper.get(name).unwrap().substitute_all(&[("r", r.into()), ("s", s.into())]);
        assert!(agree(&concrete("b"), &derived.get("b").unwrap(), 2));
        assert!(agree(&concrete("c_r"), &derived.get(&format!("c_{r}")).unwrap(), 1));
        assert!(agree(&concrete("c_s"), &derived.get(&format!("c_{s}")).unwrap(), 1));
        // The paper calls mixed terms sub-leading, but a has one.
        let mixed = derived.get("a_2").unwrap().differentiate("kappa_r").unwrap().differentiate("kappa_s").unwrap();
        assert!(!identical(&mixed, &0.into()));
    }
}

#[test]
fn many_modes() {
    for (file, open) in
        [("many-modes", "omega' = 1 + sum(n, kappa[n]*cos(n*x*omega))"), ("many-modes-phases", OPEN_FREQUENCY)]
    {
        let paper = golden(&format!("frequency/{file}"));
        for (modes, equation) in
            MODE_SETS.into_iter().flat_map(|modes| [(modes, open.to_owned()), (modes, listed(open, modes))])
        {
            let derived = derive(&equation, &Options::order(if equation == open { 1 } else { 2 }));
            let holds = |theirs: &str, own: &str, order| {
                let [theirs, own] =
                    [(&paper, theirs), (&derived, own)].map(|(document, name)| document.expand(&expr(name)).unwrap());
                agree(&theirs.over_modes(modes), &own.over_modes(modes), order)
            };
            assert!(holds("inner_1", "omega_inner", 1) && holds("a_1", "a_1", 1) && holds("outer_1", "omega_outer", 1));
            assert!(holds("varpi_0 + sum(n, kappa[n]*varpi_1(n, x))", "omega_inner", 1));
            assert!(if file == "many-modes" {
                holds("b", "b", 2)
            } else {
                !holds("inner_1_misprint", "omega_inner", 1)
            });
        }
    }
}
