//! Input gives the problem that its writer meant, or a refusal.

use cornu::{Model, Problem, Values, read_modes};
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::*;

fn model(equation: &str, values: &Values, table: Option<&str>) -> cornu::Result<Model> {
    equation.parse::<Problem>()?.model(values, table.map(read_modes).transpose()?.as_deref())
}

#[track_caller]
fn assert_same(read: &Model, meant: &Model, text: &str) {
    let right_side = |model: &Model, angle: f64| {
        let modes = model.modes().iter().map(|mode| mode.amplitude * (f64::from(mode.n) * angle - mode.phase).cos());
        model.constant() + modes.sum::<f64>()
    };
    assert_eq!(read.equation(), meant.equation(), "{text}");
    for angle in [0.0, 0.9, 2.2, 4.7] {
        assert!(
            (right_side(read, angle) - right_side(meant, angle)).abs() < 1e-14,
            "{text}: {read:?} is not {meant:?}"
        );
    }
}

#[test]
fn the_collected_cases() {
    for line in read("tests/misread.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let settings =
            case["set"].as_array().into_iter().flatten().map(|set| set.as_str().unwrap().split_once('=').unwrap());
        let values = settings.fold(Values::new(), |values, (name, value)| values.with(name, value.parse().unwrap()));
        match model(case["equation"].as_str().unwrap(), &values, case["table"].as_str()) {
            Ok(read) => {
                let meant = model(case["same_as"].as_str().expect(line), &values, case["same_table"].as_str());
                assert_same(&read, &meant.unwrap(), line);
            }
            Err(error) => assert!(case["may_refuse"] == true, "{line}: {error}"),
        }
    }
}

#[test]
fn names_that_released_equations_use_keep_their_meaning() {
    let read = problem(r"\ddot\phi = 1 + kappa e E\cos(\phi - dpsi) + \mathrm{amp}_\mathrm{e} a1\cos 2\phi");
    assert_eq!(read.to_string(), "phi'' = 1 + kappa*e*E*cos(phi - dpsi) + amp_e*a1*cos(2*phi)");
    assert_eq!(problem("phi'' = 1 + da/db*cos(phi - dpsi/dchi)").parameters().len(), 4);
}

#[test]
fn what_tex_would_set_otherwise_than_meant_is_refused() {
    for amplitude in [r"\lambda_max", r"\lambda_12", "a^0.5", "10^12", "{1 + a}", "amp", r"C(1 - a)", r"1\mathrm{e}-3"]
    {
        assert!(format!(r"\ddot\phi = 1 + {amplitude}\cos\phi").parse::<Problem>().is_err(), "{amplitude}");
    }
    for equation in ["φ″ = 1 + ∑ₙ naₙ cos(nφ)", "y' = 1 + a*cos(x*y) + b*cos(2xy)", "y'' = 1 + np.nan*cos(y)"]
    {
        assert!(equation.parse::<Problem>().is_err(), "{equation}");
    }
}

#[test]
fn a_value_at_another_time_is_not_a_product_or_the_time() {
    let system = |term: &str| format!("phi'' = 1 + a*cos(phi) + g*{term}; E' = 1").parse::<Problem>();
    for term in ["(E - E(x0))", "E(-5)", "E(2*x)", "phi'(x - 1)", "phi'[x - 1]", "phi'(t)", r"E\left(-5\right)"] {
        assert!(system(term).unwrap_err().cause().contains("could be"), "{term}");
    }
    for term in ["E(x)", "E(x)(1 + x)", "E (1 + x)", "E*(1 + x)", "E(1 - E)"] {
        assert!(system(term).unwrap().has_drift(), "{term}");
    }
    for declared in ["E(t)*a + cos(phi) + 1 = phi''(t); E' = 1", "phi'' = 1 + g*phi'(t) + a*cos(phi(t))"] {
        assert_eq!(declared.parse::<Problem>().unwrap().time(), "t");
    }
}

#[test]
fn infinity_stands_only_as_the_end_of_a_sum() {
    for rest in [" + inf", " + inf*x", "*inf", "; E' = inf", "; phi(-inf) = 1", "; phi(0) = inf", r"; \phi(\infty) = 1"]
    {
        let error = format!("phi'' = 1 + a*cos(phi){rest}").parse::<Problem>().unwrap_err();
        assert!(error.cause().contains("not finite"), "{rest}: {error}");
    }
    assert!("phi'' = 1 + sum(n = 1..inf, a[n]*cos(n*phi))".parse::<Problem>().unwrap().is_open());
}

#[test]
fn the_time_is_no_unknown() {
    let error = "x'' = 1 + a*cos(x); t' = cos(x)".parse::<Problem>().unwrap_err();
    assert!(error.cause().contains("both the time and an unknown"), "{error}");
    assert_eq!("x''(s) = 1 + a*cos(x); t' = cos(x)".parse::<Problem>().unwrap().time(), "s");
}

#[test]
fn the_layout_of_a_system_is_no_factor() {
    let (first, second) = (r"\frac{d^2\phi}{dt^2} &= c + a\cos\phi + b E", r"\frac{dE}{dt} &= m\cos\phi");
    let meant = problem(&format!("{first}; {second}")).to_string();
    let breaks = [r"\\[2mm]", r"\\[0.5em]", r"\\[-1ex]", r", \\[4pt]", r", \label{a} \\", r". \nonumber\\", ", and"];
    for between in breaks.iter().chain(&[r", \quad \text{and} \quad", r"\quad\text{ with }\\"]) {
        assert_eq!(problem(&format!("{first} {between} {second}")).to_string(), meant, "{between}");
    }
    for (name, arguments) in [("alignat", "{2}"), ("array", "{ll}"), ("array", "[t]{rcl}"), ("aligned", "[t]")] {
        let text = format!(r"\begin{{{name}}}{arguments} {first} \\ {second} \end{{{name}}}");
        assert_eq!(problem(&text).to_string(), meant, "{text}");
    }
    let sympy = r"\frac{d^{2}}{d t^{2}} \phi{\left(t \right)} = c + a \cos{\left(\phi{\left(t \right)} \right)}
        + b E{\left(t \right)} \\ \frac{d}{d t} E{\left(t \right)} = m \cos{\left(\phi{\left(t \right)} \right)}";
    assert_eq!(problem(sympy).to_string(), meant);
}

#[test]
fn a_function_or_a_derivative_is_not_a_product() {
    let system = |factor: &str| format!(r"\frac{{d^2\phi}}{{dt^2}} = 1 + {factor}\cos\phi \\ \dot E = m\cos\phi");
    for factor in [
        "A(E)",
        "A(E)^2",
        "a[E[t]]",
        r"g(\dot\phi)",
        r"\lambda\left(t\right)",
        r"J_1\left(e\right)",
        r"O\left(\epsilon^2\right) + ",
        r"\frac{\mathrm{d}\Omega}{\mathrm{d}E}",
        r"\frac{dE}{dp}",
        r"\operatorname{Re} A",
        r"\operatorname{sech} a",
    ] {
        assert!(system(factor).parse::<Problem>().is_err(), "{factor}");
    }
    for factor in
        ["A(E - E_0)", r"A\cdot(E)", r"a\left(1 + b\right)", r"\delta\dot\phi", r"\frac{d}{2}", r"\mathrm{amp}"]
    {
        assert!(system(factor).parse::<Problem>().is_ok(), "{factor}");
    }
    for text in [r"\ddot\phi = 1 + a\cos\phi \\ \Delta\dot E = \cos\phi", "phi'' = 1 + a*cos(phi)\n(2) E' = cos(phi)"] {
        assert!(text.parse::<Problem>().unwrap_err().cause().contains("could be a factor"), "{text}");
    }
}

#[test]
fn an_equations_number_is_not_a_factor() {
    let equations = [r"\ddot\phi = 1 + a\cos\phi", "phi'' = a*cos(phi) + c", "phi'' = 1 + a*cos(phi); E' = cos(phi)"];
    for (equation, label) in equations.iter().flat_map(|own| ["(2a)", "(A1)", "(3.2b)"].map(|label| (own, label))) {
        for gap in ["  ", "\t", "\n", r" \qquad ", " && "] {
            for text in [format!("{equation}{gap}{label}"), format!("{label}{gap}{equation}")] {
                let error = text.parse::<Problem>().unwrap_err();
                assert!(error.cause().contains("equation's number"), "{text}: {error}");
                assert_eq!(&text[error.span().unwrap()], label, "{text}");
            }
        }
    }
    for text in ["phi'' = 1 + a*cos(phi) (2b)", "(3.2) phi'' = 1 + a*cos(phi)"] {
        assert!(problem(text).warnings()[0].contains("taken as a factor"), "{text}");
    }
    for text in [
        "(0.5)  phi'' = 1 + a*cos(phi)",
        "(2b)  * phi'' = 1 + a*cos(phi)",
        "phi'' = 1 + a*cos(phi)(2b)",
        "phi'' = 1 + a*cos(phi) /  (2b)",
        "phi'' = 1 + a*cos(phi)*sqrt  (2b)",
        "phi'' = a*cos(phi) +  (2b)",
        "f'' = 1 + a cos^2  (2f)",
    ] {
        assert!(problem(text).warnings().is_empty(), "{text}");
    }
}

#[test]
fn a_complex_amplitude_is_not_taken_for_a_real_one() {
    for amplitude in ["0.1j", "(0.1+0.2j)", "1e-2j"] {
        let error = format!("phi'' = 1 + {amplitude}*np.exp(1j*phi) + c.c.").parse::<Problem>().unwrap_err();
        assert!(error.cause().contains("imaginary"), "{amplitude}: {error}");
    }
    assert!(problem(r"\ddot\phi = 1 + a e^{-b}\cos\phi + a e^{2i\phi} + c.c.").warnings()[0].contains("base of exp"));
    for end in ["c.c", "h.c."] {
        let printed = succeed(&mut command(&["derive", &format!("phi'' = 1 + a*exp(i*phi) + {end}")]));
        assert!(printed.starts_with("# phi'' = 1 + 2*a*cos(phi)"), "{end}");
    }
}

#[test]
fn a_constant_is_not_taken_for_a_parameter_in_silence() {
    let plain = |amplitude: &str| format!("phi'' = 1 + {amplitude}*cos(phi)");
    let wolfram = |amplitude: &str| format!("phi''[x] == 1 + {amplitude} Cos[phi[x]]");
    let latex = r"\ddot\phi = 1 + e^{-b/2}\cos\phi".to_owned();
    for text in [plain("e^(-a)"), plain("E**-a"), latex, wolfram("E^2"), wolfram("1/E^a"), wolfram("I a")] {
        assert!(problem(&text).warnings().iter().any(|own| own.contains("taken as a parameter")), "{text}");
    }
    let complex = "phi''[x] == 1 + a Cos[2 phi[x]] + b E^(I phi[x]) + b E^(-I phi[x])".to_owned();
    let both = "phi'' = 1 + e*e^(i*phi) + e*e^(-i*phi)".to_owned();
    for text in [plain("e^(-2)"), plain("e^(k - 1)"), plain("E*I"), wolfram("Exp[1] a"), complex, both] {
        assert!(problem(&text).warnings().is_empty(), "{text}");
    }
}

#[test]
fn a_heading_is_not_turned_round_in_silence() {
    let warnings =
        |sum: &str| problem(&format!("phi'' = 1 + sum(n, {sum})")).table("n,psi,lambda\n1,0.01,0.05\n").unwrap();
    assert!(warnings("psi[n]*cos(n*phi - lambda[n])").warnings()[0].contains("read as the phase"));
    assert!(warnings("lambda[n]*cos(n*phi - psi[n])").warnings().is_empty());
    assert!(
        ["n,lambda,-psi", "n,-lambda,psi"].iter().all(|header| read_modes(&format!("{header}\n1,0.1,0.2\n")).is_err())
    );
}

#[test]
fn an_error_points_at_the_users_own_text() {
    let text = r"\frac{d^2y}{dx^2} = 1 + \frac a2 c^2_1 \foo\cos y";
    assert_eq!(&text[text.parse::<Problem>().unwrap_err().span().unwrap()], r"\foo");
}

#[test]
fn a_header_in_a_comment_is_understood_or_refused() {
    for header in ["# 1:n 2:phase 3:amplitude", "# columns: n phase amplitude", "# (1) n (2) psi (3) lambda"] {
        assert_eq!(read_modes(&format!("{header}\n1 0.7 0.1")), read_modes("1 0.1 0.7"), "{header}");
    }
    for header in [
        "# k A B",
        "# n amplitude phase [deg]",
        "# phases in degrees",
        "# column 2: phase\n# column 3: amplitude",
        "n amplitude angle",
        "n amplitude phase # deg",
    ] {
        assert!(read_modes(&format!("{header}\n1 0.1 0.7")).is_err(), "{header}");
    }
}

/// How one notation writes things. `U` is the unknown, `T` the time, and `@` what a template encloses.
struct Notation {
    names: &'static [(&'static str, &'static str)],
    second: &'static [&'static str],
    times: &'static [&'static str],
    cosines: &'static [&'static str],
    /// Each with its meaning.
    factors: &'static [(&'static str, &'static str)],
}

const NOTATIONS: [Notation; 4] = [
    Notation {
        names: &[(r"\phi ", "x"), ("y", "t"), (r"q_\perp ", r"\lambda "), (r"\theta_1", r"\tau ")],
        second: &[
            r"\ddot U",
            "U''",
            r"U^{\prime\prime}",
            r"\frac{d^2U}{dT^2}",
            r"\dfrac{{\rm d}^{2} U}{\mathrm{d}T^2}",
            r"\frac{d^2}{dT^2}U",
        ],
        times: &["", " ", r"\,", r"\cdot ", r" \times "],
        cosines: &[r"\cos(@)", r"\cos\left(@\right)", r"\cos\bigl[@\bigr]"],
        factors: &[
            ("a", "a"),
            ("b", "b"),
            ("a^2", "a^2"),
            ("b^a", "b^a"),
            ("c_1", "c_1"),
            ("c^2_1", "c_1^2"),
            ("c_1^a", "c_1^a"),
            (r"\frac a2", "a/2"),
            (r"\frac1b", "1/b"),
            (r"\frac12", "1/2"),
            (r"\sqrt2", "sqrt(2)"),
            (r"\sqrt a", "sqrt(a)"),
            ("|a - b|", "abs(a - b)"),
            (r"\left|b\right|", "b"),
            (r"\mathrm{e}^{-a}", "exp(-a)"),
            (r"{\rm e}^b", "exp(b)"),
            (r"(3\%)", "0.03"),
            (r"(30^\circ)", "pi/6"),
        ],
    },
    Notation {
        names: &[("φ", "x"), ("θ", "τ"), ("y", "t")],
        second: &["U″", "U′′(T)", "d²U/dT²", "ⅆ²U/ⅆT²"],
        times: &[" ", "·", "\u{2062}", " × "],
        cosines: &["cos(@)", "cos\u{2061}(@)"],
        factors: &[
            ("a", "a"),
            ("b²", "b^2"),
            ("c₁", "c_1"),
            ("√(2)", "sqrt(2)"),
            ("(30°)", "pi/6"),
            ("|b − a|", "abs(a - b)"),
        ],
    },
    Notation {
        names: &[(r"\[Phi]", "x"), ("f", "t"), ("theta", r"\[Tau]")],
        second: &["U''[T]", "Derivative[2][U][T]", "D[U[T], {T, 2}]", "D[U[T], T, T]"],
        times: &[" ", "*"],
        cosines: &["Cos[@]"],
        factors: &[
            ("a", "a"),
            ("Subscript[c, 1]", "c_1"),
            ("Sqrt[b]", "sqrt(b)"),
            ("(2 Degree)", "pi/90"),
            ("(5.*^-2 a)", "0.05*a"),
        ],
    },
    Notation {
        names: &[("phi", "x"), ("theta_r", "t"), ("y", "tau")],
        second: &["U''", "d^2U/dT^2", "d**2 U / dT**2", "U(T).diff(T, 2)", "Derivative(U(T), (T, 2))"],
        times: &["*", " * "],
        cosines: &["np.cos(@)", "math.cos(@)"],
        factors: &[
            ("a", "a"),
            ("b**2", "b^2"),
            ("np.e**-a", "exp(-a)"),
            ("math.e", "exp(1)"),
            ("math.tau", "2*pi"),
            ("np.pi", "pi"),
        ],
    },
];

/// An equation in one notation, and the same in the plain one.
fn written(notation: &'static Notation) -> impl Strategy<Value = (String, String)> {
    let factors = prop::collection::vec((select(notation.factors), select(notation.times)), 1..4);
    let modes = prop::collection::vec((factors, select(notation.cosines), 1..4u32), 1..3);
    (select(notation.names), select(notation.second), modes).prop_map(|((unknown, time), second, modes)| {
        let left: String = second
            .chars()
            .map(|c| match c {
                'U' => unknown.into(),
                'T' => time.into(),
                _ => c.to_string(),
            })
            .collect();
        let (mut text, mut plain) = (format!("{left} = 2"), "phi'' = 2".to_owned());
        for (factors, cosine, n) in modes {
            text += &format!(
                " - {}",
                factors.iter().map(|((factor, _), times)| format!("{factor}{times}")).collect::<String>()
            );
            text += &cosine.replace('@', &format!("{n} {unknown} - 0.7"));
            plain += &format!(
                " - {}cos({n}*phi - 0.7)",
                factors.iter().map(|((_, meant), _)| format!("({meant})*")).collect::<String>()
            );
        }
        (text, plain)
    })
}

#[test]
fn random_equations_in_each_notation_give_the_same_problem_or_a_refusal() {
    for notation in &NOTATIONS {
        let refused = std::cell::Cell::new(0);
        proptest!(seeded(300), |((text, plain) in written(notation))| {
            let known = [("a", 0.3), ("b", 0.8), ("c_1", 0.6)];
            let used = problem(&plain).parameters().iter().map(ToString::to_string).collect::<Vec<_>>();
            let values = known.iter().filter(|own| used.contains(&own.0.to_owned())).fold(Values::new(), |values, own| values.with(own.0, own.1));
            match text.parse::<Problem>() {
                Ok(read) => assert_same(&read.model(&values, None).expect(&text), &model(&plain, &values, None).unwrap(), &text),
                Err(_) => refused.set(refused.get() + 1),
            }
        });
        assert!(refused.get() < 30, "{} of 300 were refused beside {}", refused.get(), notation.cosines[0]);
    }
}
