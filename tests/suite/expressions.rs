//! The expression tree: parsing, printing, calculus and values.

use cornu::{Document, ErrorKind, Expr, Options, Values, fresnel_tail};
use proptest::prelude::*;

use crate::common::*;

fn any_expression() -> impl Strategy<Value = String> {
    let leaves =
        vec!["x", "a", "lambda_12", "psi[3]", "2", "0.25", "-3", "pi", "sqrt(2)", "sqrt(6)", "±1", "euler_gamma"];
    prop::sample::select(leaves).prop_map(str::to_owned).prop_recursive(4, 24, 2, |inner| {
        let unary = vec![
            "sin(_)",
            "cos(_)",
            "C(_)",
            "S(_)",
            "atan(_)",
            "-(_)",
            "(_)^2",
            "(1 + (_)^2)^(-3/2)",
            "ln(1 + abs(_))",
            "2^sin(_)",
            "sqrt(abs(_) + 1)",
        ];
        let binary = vec!["(_) + (?)", "(_) - (?)", "(_)*(?)", "(_)/(2 + (?)^2)", "(_) ∓ (?)"];
        prop_oneof![
            (prop::sample::select(unary), inner.clone()).prop_map(|(form, a)| form.replace('_', &a)),
            (prop::sample::select(binary), inner.clone(), inner)
                .prop_map(|(form, a, b)| form.replace('_', &a).replace('?', &b)),
        ]
    })
}

/// Sums of products from the integrator's ring, in the chirp π x²/2.
fn ring_element() -> impl Strategy<Value = String> {
    let factor = vec![
        "x",
        "x^2",
        "a",
        "3/7",
        "±1",
        "cos(pi*x^2/2 - p)",
        "sin(pi*x^2)",
        "cos(3*pi*x^2/2)",
        "C(x)",
        "S(x)",
        "(C(sqrt(2)*x) ∓ 1/2)",
        "S(sqrt(3)*x)",
    ];
    let term = prop::collection::vec(prop::sample::select(factor), 1..5)
        .prop_map(|factors| format!("({})", factors.join(")*(")));
    prop::collection::vec(term, 1..4).prop_map(|terms| terms.join(" + "))
}

fn values(x: f64) -> Values {
    Values::new().with("x", x).with("a", 0.37).with("lambda[12]", -0.6).with("psi_3", 1.9).with("p", 0.4)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn printed_text_parses_back_to_the_same_value(text in any_expression(), x in -2.0..2.0) {
        let parsed = expr(&text);
        let (value, again) = (parsed.evaluate(&values(x)).unwrap(), expr(&parsed.to_string()).evaluate(&values(x)).unwrap());
        assert_close(again, value, 1e-9 * value.abs().max(1.0));
    }

    #[test]
    fn substituting_is_evaluating(text in any_expression(), x in -2.0..2.0) {
        let direct = expr(&text).evaluate(&values(x).with("a", x * x + 0.5)).unwrap();
        assert_close(expr(&text).substitute("a", &expr("x^2 + 1/2")).evaluate(&values(x)).unwrap(), direct, 1e-9 * direct.abs().max(1.0));
    }

    #[test]
    fn derivatives_match_differences(text in any_expression(), x in 0.2..1.0) {
        let at = |formula: &Expr, x: f64| formula.evaluate(&values(x)).unwrap();
        let (formula, step) = (expr(&text), 1e-6);
        let (slope, difference) = (at(&formula.differentiate("x").unwrap(), x), (at(&formula, x + step) - at(&formula, x - step)) / (2.0 * step));
        assert_close(difference, slope, 1e-5 * slope.abs().max(1.0));
    }

    #[test]
    fn every_derivative_in_the_ring_is_integrated(text in ring_element()) {
        let integrand = expr(&text).differentiate("x").unwrap();
        assert_identical(&integrand.integrate("x").unwrap().differentiate("x").unwrap(), &integrand);
    }

    #[test]
    fn differentiating_an_integral_gives_back_the_integrand(text in ring_element()) {
        match expr(&text).integrate("x") {
            Ok(integral) => assert_identical(&integral.differentiate("x").unwrap(), &expr(&text)),
            Err(error) => assert_eq!(error.kind(), ErrorKind::NoClosedForm),
        }
    }
}

#[test]
fn the_integrator_tells_no_closed_form_from_no_rule() {
    assert_identical(&expr("cos(x^2)").integrate("x").unwrap(), &expr("sqrt(pi/2)*C(sqrt(2/pi)*x)"));
    assert_identical(&expr("C(t)").integrate("t").unwrap(), &expr("t*C(t) - sin(pi*t^2/2)/pi"));
    for open in ["sin(pi*x^2/2)*C(x)", "cos(pi*x^2)*C(x)", "x*C(x)^2*cos(pi*x^2/2)*S(x)"] {
        assert_eq!(expr(open).integrate("x").unwrap_err().kind(), ErrorKind::NoClosedForm, "{open}");
    }
    for foreign in ["cos(x)", "1/x", "exp(x)", "cos(x^2)*C(x)", "abs(x)", "sqrt(x)", "1/C(x)", "cos(a*x^2)", "x^(1/3)"]
    {
        assert_eq!(expr(foreign).integrate("x").unwrap_err().kind(), ErrorKind::Unsupported, "{foreign}");
    }
}

#[test]
fn integers_do_not_overflow() {
    assert_eq!(expr("2^64*2^64*x - 1").to_string(), "340282366920938463463374607431768211456*x - 1");
}

#[test]
fn awkward_expressions_print_cleanly() {
    for (input, text, latex) in [
        ("1*a + (-1)*b + 0*c", "a - b", "a - b"),
        ("lambda_12^2*dpsi*psi[3]", "lambda_12^2*dpsi*psi[3]", r"\lambda_{12}^{2}\delta\psi \psi_{3}"),
        ("sqrt(8)*sqrt(3)/sqrt(2)", "2*sqrt(3)", r"2\sqrt{3}"),
        ("sqrt(2)*sqrt(pi)/4", "sqrt(2*pi)/4", r"\frac{\sqrt{2\pi}}{4}"),
        ("(C(X) ∓ 0.5)^2", "(C(X) ∓ 1/2)^2", r"\bigl(C(X) \mp \tfrac{1}{2}\bigr)^{2}"),
        ("cos(-2*p)*sin(-q)^2", "cos(2*p)*sin(q)^2", r"\cos 2p \sin^{2}q"),
        ("cos(x - pi/2) + sin(pi/3)", "sin(x) + sqrt(3)/2", r"\sin x + \frac{\sqrt{3}}{2}"),
        ("(-2)^n*(a^b)^c", "(-2)^n*(a^b)^c", r"(-2)^{n}(a^{b})^{c}"),
        ("amp_max*Gamma0/(a + b)", "amp_max*Gamma0/(a + b)", r"\frac{\mathrm{amp}_{\mathrm{max}}\,\Gamma_{0}}{a + b}"),
        ("sum(n, -n*cos(p))", "-sum(n, n*cos(p))", r"-\sum_{n} n\cos p"),
        ("exp(p)*(cos(q) + a)", "exp(p)*(cos(q) + a)", r"\exp(p)\,(\cos q + a)"),
        ("sqrt(sin(p)/q)", "sqrt(sin(p)/q)", r"\sqrt{\sin(p)/q}"),
        ("C*(cos(q) + a)", "C*(cos(q) + a)", r"C \cdot (\cos q + a)"),
        ("3*2^(1/3)", "3*2^(1/3)", r"3 \cdot 2^{1/3}"),
    ] {
        let unspaced = |latex: &str| latex.replace(' ', "");
        assert_eq!((expr(input).to_string().as_str(), unspaced(&expr(input).to_latex())), (text, unspaced(latex)));
    }
}

#[test]
fn a_command_does_not_run_into_a_letter() {
    assert_eq!(expr("cos(p)*lambda*q").to_latex(), r"\lambda q\cos p");
}

#[test]
fn a_name_from_the_library_stays_text_in_latex() {
    assert_eq!(Expr::symbol("a}$").to_latex(), r"a_{\text{\ttfamily\symbol{125}}\text{\ttfamily\symbol{36}}}");
}

#[test]
fn bound_variables_are_not_captured() {
    let document: Document = "f(x) = integral(t = 0..x, t*x)\ng(x) = integral(t = 0..x, f(t))".parse().unwrap();
    assert_close(at(&document.get("g").unwrap(), &Values::new(), 2.0), 2.0, 1e-13);
}

#[test]
fn an_open_sum_has_no_value_without_its_modes() {
    let sum = expr("sum(n, a[n]*n)");
    assert!(sum.evaluate(&Values::new()).unwrap_err().cause().contains("open"));
    assert_eq!(sum.over_modes(&[2, 5]).to_string(), "2*a[2] + 5*a[5]");
}

#[test]
fn the_fresnel_tail_matches_the_reference() {
    for row in reference("fresnel-tail") {
        let ((re, im), expected) = (fresnel_tail(row.number("z")), (row.number("re"), row.number("im")));
        assert!(
            (re - expected.0).hypot(im - expected.1) <= 1e-15 * expected.0.hypot(expected.1),
            "at {}",
            row.text("z")
        );
    }
    assert!(fresnel_tail(f64::NAN).0.is_nan() && fresnel_tail(f64::INFINITY).0 == 0.0);
}

#[test]
fn the_fresnel_tail_has_no_step_where_its_pieces_meet() {
    for edge in (1..=300).map(f64::from) {
        let (below, above) = (fresnel_tail(edge.next_down()), fresnel_tail(edge));
        assert!((below.0 - above.0).hypot(below.1 - above.1) <= 7e-16 * above.0.hypot(above.1), "at {edge}");
    }
}

#[test]
fn an_open_sum_is_differentiated_by_one_of_its_modes() {
    let sigma = derive(OPEN_PHASE, &Options::order(3).only_sigma()).get("sigma_3").unwrap();
    for name in ["lambda[2]", "psi_1"] {
        let (first, last) =
            (sigma.differentiate(name).unwrap(), sigma.over_modes(&[1, 2]).differentiate(name).unwrap());
        assert_identical(&first.over_modes(&[1, 2]), &last);
    }
    assert_eq!(expr("sum(n, n*a[n]^2)").differentiate("a[n]").unwrap(), expr("2*n*a[n]"));
    assert_eq!(expr("sum(n = 3..inf, a[n])").differentiate("a[2]").unwrap(), expr("0"));
    assert!(expr("sum(n, a[n + 1])").differentiate("a[2]").is_err());
}

#[test]
fn the_all_orders_shift_is_differentiated() {
    for equation in ["phi'' = 1 + a*cos(phi)", "phi'' = 1 + a*cos(phi - 1)"] {
        let sigma = derive(equation, &Options::order(1).only_sigma().shift(cornu::Shift::Exact)).get("sigma").unwrap();
        let at = |formula: &Expr, a: f64| formula.evaluate(&Values::new().with("a", a)).unwrap();
        assert_close(
            at(&sigma.differentiate("a").unwrap(), 0.2),
            (at(&sigma, 0.20001) - at(&sigma, 0.19999)) / 2e-5,
            1e-8,
        );
    }
}

#[test]
fn the_square_of_a_root_is_what_stands_under_it() {
    assert_identical(&expr("(sqrt(r) + 1)^2"), &expr("r + 2*sqrt(r) + 1"));
    assert_identical(&expr("(sqrt(a + b) - 1/sqrt(r))^2"), &expr("a + b + 1/r - 2*sqrt(a + b)/sqrt(r)"));
    assert!(!identical(&expr("(sqrt(r) + 1)^2"), &expr("r + 1")));
}
