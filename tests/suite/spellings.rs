//! Equations as people write them.

use cornu::{Options, Values, decode};

use crate::common::*;

#[track_caller]
fn same(plain: &str, spellings: &[&str]) {
    let result = |equation: &str| problem(equation).derive(&Options::order(2)).unwrap().to_string();
    for spelling in spellings {
        assert_eq!(result(spelling), result(plain), "{spelling}");
    }
}

#[test]
fn one_mode() {
    same(
        "phi'' = 1 + lambda*cos(phi)",
        &[
            "φ″ = 1 + λ cos(φ)",
            "ϕ′′\u{a0}=\u{202f}1 + λ·cos ϕ",
            "φ'' = 1 + λcos(φ)",
            "𝜙″ = 1 + 𝜆 × cos(𝜙)",
            "φ̈ = 1 + λ cos φ",
            "phi\" = 1 + lambda cos(phi)",
            "phi''[x] == 1 + lambda Cos[phi[x]]",
            r"\[Phi]''[x] == 1 + \[Lambda]*Cos[\[Phi][x]]",
            "phi''(x) = 1 + lambda*np.cos(phi(x))",
            "phi(x)'' = math.cos(-phi)*lambda + 1;",
            r"$\ddot{\phi} = 1 + \lambda\,\cos\phi$",
            r"\[ \ddot\varphi = 1 + \lambda \cdot \cos{\phi}. \]",
            r"\frac{d^2\phi}{dx^2} = 1 + \lambda \cos\left[\phi\right]",
            r"$$\bm{\varphi}^{\prime\prime}\;=\;1+\lambda\cos\Bigl(\bm{\varphi}\Bigr)$$",
            "phi'' - lambda*cos(phi) = 1",
            "1 = phi'' - lambda*cos(phi)",
            "2phi'' - 2 - 2lambda*cos(phi) = 0",
            "-phi'' = -1 - lambda*cos(phi)",
            "# a comment (with a bracket\nphi'' = 1   # the drive\n\n  + lambda*cos(phi)\n",
        ],
    );
}

#[test]
fn phases() {
    same(
        "phi'' = 1 + lambda*cos(phi - dpsi)",
        &[
            "φ″ = 1 + λ cos(φ − δψ)",
            "φ″ = 1 + λ cos(δ ψ – φ)",
            r"\phi'' = 1 + \lambda \cos(\phi - \delta \psi)",
            "phi'' = 1 + lambda*cos(dpsi - phi)",
        ],
    );
    same("phi'' = 1 + a*cos(3*phi - 3*psi)", &["phi'' = 1 + a*cos(3*(phi - psi))", "phi'' = 1 + a cos(3(psi - phi))"]);
    same(
        "phi'' = 1 - a*sin(2*phi - pi/3)",
        &[
            "phi'' = 1 + a*sin(π/3 - 2phi)",
            r"\phi'' = 1 - a\sin(2\phi - \frac{\pi}{3})",
            "phi'' == 1 - a Sin[2 phi - Pi/3]",
            "phi'' = 1 + -a*np.sin(2*phi - np.pi/3)",
        ],
    );
    same("phi'' = 1 + a*cos(2*n*phi)", &["phi'' = 1 + a cos(2 n phi)", "φ″ = 1 + a cos(2nφ)"]);
}

#[test]
fn amplitudes() {
    same(
        "phi'' = 1 + 0.01*cos(phi)",
        &[
            "phi'' = 1 + cos(phi)/100",
            "phi'' = 1 + 1e-2*np.cos(phi)",
            "phi'' = 1 + 10**-2*cos(phi)",
            "φ″ = 1 + 10⁻² cos φ",
            "phi'' = 1. + .01 Cos[phi]",
            "phi'' = 1 + 1/100 cos(phi)",
            r"\phi'' = 1 + \frac{1}{100}\cos\phi",
            r"\phi'' = 1 + 1 \times 10^{-2} \cos(\phi)",
            "phi'' = 1 + 1*^-2 Cos[phi]",
        ],
    );
    same(
        "phi'' = 1 + lambda_1^2*cos(phi) + lambda_12*cos(2*phi)",
        &["φ″ = 1 + λ₁² cos(φ) + λ₁₂ cos(2φ)", r"\phi'' = \lambda_{12}\cos 2\phi + 1 + \lambda_1^{2}\cos\phi"],
    );
    same(
        "phi'' = 1 + a*cos(phi) + a*cos(2*phi)/4",
        &[
            "phi'' = 1 + a*(cos(phi) + cos(2*phi)/4)",
            "phi'' = 1 + a(cos(2phi)/4 + cos(phi))",
            "phi'' = 1 + a*sum(n = 1..2, cos(n*phi)/n^2)",
        ],
    );
}

#[test]
fn sums() {
    same(
        "phi'' = 1 + sum(n, lambda[n]*cos(n*phi - dpsi[n]))",
        &[
            r"\phi^{\prime\prime} = 1 + \sum_n \lambda_n \cos\left(n\phi - \delta\psi_n\right)",
            "φ″ = 1 + ∑ₙ λₙ cos(nφ − δψₙ)",
            "φ″ = 1 + Σ_n λ_n cos(n φ − δψ_n)",
            r"\phi'' = 1 + \sum\limits_{n=1}^{\infty} \lambda_{n} \cos(n\phi - \delta\psi_{n})",
            r"\phi'' = \sum_{n>0} \lambda_n \cos(n\phi - \delta\psi_n) + 1",
            "phi'' = 1 + sum(n, lambda_n*cos(n*phi - dpsi_n))",
        ],
    );
    same(
        "phi'' = 1 + lambda[1]*cos(phi) + lambda[2]*cos(2*phi)",
        &[
            "phi'' = 1 + sum(n = 1..2, lambda[n]*cos(n*phi))",
            r"\phi'' = 1 + \sum_{k=1}^2 \lambda_k \cos k\phi",
            "phi''[x] == 1 + Sum[lambda[n] Cos[n phi[x]], {n, 1, 2}]",
        ],
    );
    assert_eq!(problem("phi'' = 1 + lambda_n*cos(n*phi)").parameters(), [expr("lambda_n"), expr("n")]);
}

#[test]
fn subscripts_and_comments() {
    same(
        "phi'' = 1 + lambda_res*cos(phi - psi_0)",
        &[
            r"\phi'' = 1 + \lambda_\text{res}\cos(\phi - \psi_\mathrm{0}) % not (this",
            r"\phi'' = 1 + \lambda_{\rm res}\cos(\phi - \psi_0)",
            "phi'' == 1 (* the drive *) + lambda_res Cos[phi - psi_0]",
        ],
    );
    same(
        "omega' = 1 + sum(n, kappa[n]*cos(n*x*omega))",
        &["ω′ = 1 + Σₙ κₙ cos(nxω)", r"\omega' = 1 + \sum_n \kappa_\mathrm{n} \cos nx\omega"],
    );
    same(
        "phi'' = 1 + Acal*lambda1/A*cos(phi - dphi)",
        &[r"\phi'' = 1 + \frac{\mathcal{A} λ1}{A}\cos(\phi - \delta\phi)"],
    );
}

#[test]
fn what_could_be_read_in_two_ways_is_refused() {
    for right in [
        r"\lambda_+\cos\phi",
        "a_- cos(phi)",
        "Σ λₙ cos(nφ)",
        r"\Sigma_n \lambda_n \cos n\phi",
        "0.1*cos(phi)   (3)",
        "a*cos(phi(2))",
        r"a\cos(\phi + \varphi)",
        r"\lambda^{(2)}\cos\phi",
        r"\sin\psi\,\lambda\cos\phi",
        r"\cos\phi\,\lambda",
        r"a\cos 2(\phi - \psi)",
        r"\sum_{n=1}^2 \lambda_{n,0}\cos n\phi",
        r"\sum_n \lambda_{nk}\cos n\phi",
        r"\sum_n \lambda_{2n}\cos n\phi",
        "1.0D-2*cos(phi)",
        "sum_n a_n*cos(n*phi)",
        "log_10 (a)*cos(phi)",
        "sum(n = 1..2, pi_n*cos(phi))",
        r"a\cos\phi - \\ & - b\cos 2\phi",
        "Sinh[1] Cos[phi]",
        "a*cos(phi) % 2",
        r"\sqrt[3]{2}\cos\phi",
        "1/2 a cos(phi)",
        "cos^-1(a)*cos(phi)",
    ] {
        assert!(format!("phi'' = 1 + {right}").parse::<cornu::Problem>().is_err(), "{right}");
    }
}

#[test]
fn a_name_takes_an_index_only_if_it_would_parse_back() {
    let equation = |stem: &str| format!("phi'' = 1 + sum(nn = 1..1, {stem}_nn*cos(phi))");
    for stem in ["cos", "pi", "euler_gamma", "sec"] {
        assert!(equation(stem).parse::<cornu::Problem>().unwrap_err().cause().contains("no subscript"), "{stem}");
        assert!(format!("sum(n, {stem}_n)").parse::<cornu::Expr>().is_err(), "{stem}");
    }
    for stem in ["C", "zeta", "cos_amp"] {
        let sigma = derive(&equation(stem), &Options::order(1)).get("sigma_1").unwrap();
        assert_identical(&sigma, &expr(&format!("{stem}_1/2")));
    }
}

#[test]
fn a_result_parses_back_although_its_powers_pass_the_limits_on_input() {
    let document = derive("phi'' = 1 + 1e900*a^1000*cos(phi)", &Options::order(3));
    assert!(document.get("sigma_3").unwrap().to_string().contains("a^3000"));
}

#[test]
fn the_papers_own_statements() {
    let plain = |equation: &str| problem(equation).to_string();
    for (source, meant) in [
        (
            r"\omega^{\prime} &= 1 + \sum_{n} \kappa_{n} \cos \big(n x_{\omega}\,\omega - \delta \chi_{n}\big) \label{eq:frequency_final} \\",
            "omega' = 1 + sum(n, kappa[n]*cos(n*x*omega - dchi[n]))",
        ),
        (
            r"\phi^{\prime\prime} &= 1 + \sum_{n} \lambda_{n} \cos \big(n \phi - \delta \psi_{n}\big) \label{eq:phaseEquation},",
            "phi'' = 1 + sum(n, lambda[n]*cos(n*phi - dpsi[n]))",
        ),
        (
            r"\omega^{\prime} (x) = 1 + \kappa \cos\left(x \omega - \delchi\right). \label{eq:FrequencySMEq_phase}",
            "omega' = 1 + kappa*cos(x*omega - dchi)",
        ),
        (
            r"\bom^{\prime} (x) = 1 + \sum_{n} \kappa_{n} \cos \left(n x_{\omega} \, \bom\right) \label{eq:freq_multi_modes}",
            "omega' = 1 + sum(n, kappa[n]*cos(n*x*omega))",
        ),
        (
            r"\phi^{\prime\prime} (x) = 1 + \lambda \cos\!\big(\phi (x)\big). \label{eq:phaseEquationSMZeroPh}",
            "phi'' = 1 + lambda*cos(phi)",
        ),
        (
            r"\left(\phi^{(r, s)} (x)\right)^{\prime\prime} = 1 + \lambda_{r} \cos\!\left(r \phi\right) + \lambda_{s} \cos\!\left(s \phi\right).",
            "phi'' = 1 + lambda_r*cos(r*phi) + lambda_s*cos(s*phi)",
        ),
        (
            r"\bm{\varphi}^{\prime\prime} (x) = 1 + \sum_{n > 1} \lambda_{n} \cos\big(n \bm{\varphi}(x) - \delta \psi_{n}\big). \tag{\ref{eq:phaseEquation}}",
            "phi'' = 1 + sum(n = 2..inf, lambda[n]*cos(n*phi - dpsi[n]))",
        ),
        (
            "\\begin{split}\n\\bom^{\\prime}(x) = 1 + \\sum_{n} \\kappa_{n} &\\cos(\\delchi_{n})\\cos(n x_{\\omega}\\bom)\\\\\n&+ \\kappa_{n} \\sin(\\delchi_{n})\\sin(n x_{\\omega}\\bom).\n\\end{split}",
            "omega' = 1 + sum(n, kappa[n]*cos(dchi[n])*cos(n*x*omega) + kappa[n]*sin(dchi[n])*sin(n*x*omega))",
        ),
    ] {
        assert_eq!(plain(source), meant);
    }
}

#[test]
fn the_time_may_have_another_name() {
    for (equation, time) in [
        ("w'(tau) = 1 + k*cos(r*tau*w)", "tau"),
        ("omega' = 1 + k*cos(r*x*omega)", "x"),
        ("omega' = 1 + k*cos(2*t*omega)", "t"),
        ("omega' = 1 + sum(n, k[n]*cos(n*t*omega))", "t"),
        ("theta''(t) = 1 + x*cos(theta)", "t"),
        ("x'' = 1 + a*cos(x)", "t"),
    ] {
        assert_eq!(problem(equation).time(), time);
        assert_eq!(problem(&problem(equation).to_string()).time(), time);
    }
    let formula = derive("theta''(t) = 1 + x*cos(theta)", &Options::order(2)).get("theta_2").unwrap();
    let plain = derive("phi'' = 1 + a*cos(phi)", &Options::order(2)).get("phi_2").unwrap();
    assert_eq!(
        formula.evaluate(&Values::new().with("x", 0.1).with_time("t", -2.0)).unwrap(),
        at(&plain, &Values::new().with("a", 0.1), -2.0)
    );
}

#[test]
fn any_constant_term_is_rescaled_and_the_output_says_so() {
    let equation = "phi'' = -2 + 0.1*cos(phi) + 0.05*sin(phi)";
    let document = problem(equation).derive(&Options::order(6)).unwrap();
    assert!(document.to_string().contains("Change of variables: the equation for -phi has"));
    let exact =
        problem(equation).model(&Values::new(), None).unwrap().integrate_numerically(&[-3.0], 1e-13).unwrap()[0];
    assert_close(at(&document.get("phi_6").unwrap(), &Values::new(), -3.0), exact, 1e-6);
    assert!(
        problem("phi'' = A + a*cos(phi)")
            .derive(&Options::order(1))
            .unwrap()
            .to_string()
            .contains("A is taken as positive")
    );
}

#[test]
fn files_read_the_same_in_any_encoding() {
    let text = "# café\n\nphi'' = 1\n  + 2·a*cos(phi)\n";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        text.chars().map(|c| c as u8).collect(),
    ] {
        assert_eq!(decode(&bytes).unwrap(), text);
    }
    assert_eq!(problem(text).to_string(), "phi'' = 1 + 2*a*cos(phi)");
}
