//! No input panics. Whatever is accepted can be derived, printed, and read again.

use cornu::{Document, Expr, Format, Language, Options, Problem, Values, decode, read_modes};
use proptest::prelude::*;

use crate::common::*;

const EQUATIONS: [&str; 14] = [
    "phi'' = 1 + a*cos(phi) + 0.02*cos(2*phi - pi/3) + b_1^2*sin(3*r*phi)",
    "phi'' = -c + sum(n = 1..3, 0.1/n^2.5*cos(n*(phi - psi[n])))",
    "omega'(t) = 2 + sum(n, kappa_n*cos(n*t*omega - chi[n]))",
    "omega' = 1 + sqrt(k + 1)*sin(2*x*omega + ln(2))",
    r"\ddot{\phi} &= 1 + \sum_{n=1}^{2} \frac{\lambda_n}{2} \cos\left(n\phi - \delta\psi_{n}\right) \label{a}",
    "φ″ = 1 + λ₁² cos(2φ − δψ) + 10⁻² sin φ",
    "phi''[x] == 1 + Sum[a[n] Cos[n phi[x]], {n, 1, 2}]",
    "phi'' = c + a*cos(phi); E' = 1 + m*sin(2*phi)\nq'' = b*cos(phi); phi(-5) = 1; phi'(-5) = -6",
    "phi'' + g*phi' = 1 + b*x*E + a*(1 + x)*cos(phi); E' = 1/2 + cos(phi)",
    r"\frac{d^2\theta}{dt^2} &= 1 + a\,\mathrm{e}^{i\theta} + \mathrm{c.c.} \\ \frac{dE}{dt} &= \sum_n b_n\cos(n\theta - 30^\circ)",
    "D[q[t], {t, 2}] == 1 + e Cos[q[t]]^2 Sin[2 q[t]], q[0] == 1",
    "phi'' = 1 + e*np.cos(phi + e*math.sin(phi))/(1 + e*cos(phi - np.pi))",
    "phi''[x] == 1 + e/(2*E^(I*phi[x])) + e*E^(I*phi[x])/2 + (e^4*Exp[2*I*phi[x]] + c.c.)",
    "φ″ = 1 + e\u{2062}cos\u{2061}(φ) + e^2*(exp(2*i*φ) + exp(-2*i*φ))",
];

const TOKENS: &str = r"( ) [ ] { } + - * / ^ ** = , . .. ' _ # \ $ 0 1 2 0.5 1e3 1000 x n t a C S phi omega pi inf cos sin sum sqrt abs ln exp
    diff integral ± ∓ ″ ² ₙ δ ψ ∑ √ é 𝜙 \frac \sum_n \left \big \dot \prime \bm \sqrt \[ \] \{ \} (0) (-1) [n] (x) ^0 ^-1 *0 *phi -a
    ; \\ E E' phi' *x *E i e c.c. d/dx D \% \circ ° phi(0)=1 np. (2a) \quad";

const TABLES: [&str; 3] =
    ["n,amplitude,phase\n1,0.1,0.7\n2,0.02,2\n", "Title\n\"psi\";n;λ\n0,7;1;0,1\n", "# n kappa\n1.0e+00\t1e-1\n"];
const CELLS: &str = "n , ; \t \n \r \" # | 1 0 -1 1e400 nan 0,5 1001 phase λ \u{feff} \0 é";

/// A sample with a few pieces cut out, put in or replaced.
fn mutated(samples: &'static [&'static str], tokens: &'static str) -> impl Strategy<Value = String> {
    let tokens: Vec<&str> = tokens.split(' ').chain([" "]).collect();
    let edits = prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, prop::sample::select(tokens)), 1..4);
    (prop::sample::select(samples), edits).prop_map(|(sample, edits)| {
        let mut text: Vec<char> = sample.chars().collect();
        for (at, removed, token) in edits {
            let at = at.index(text.len() + 1);
            text.splice(at..text.len().min(at + removed), token.chars());
        }
        text.into_iter().collect()
    })
}

fn exercise(text: &str) {
    if let Ok(expr) = text.split('=').next_back().unwrap().replace(['\'', '″'], "").parse::<Expr>() {
        let _ = (expr.to_latex(), expr.differentiate("x"), expr.integrate("x"));
    }
    use_problem(text, text.parse());
    if text.contains('e') {
        use_problem(text, Problem::with_small(text, &["e"]));
    }
}

fn use_problem(text: &str, problem: cornu::Result<Problem>) {
    let problem = match problem {
        Ok(problem) => problem,
        Err(error) => {
            return assert!(error.span().is_none_or(|span| text.get(span).is_some()) && !error.mend().is_empty());
        }
    };
    let options = Options::order(2).max_terms(2000);
    if let Ok(document) = problem.derive(&options) {
        let printed = document.to_string();
        assert!(
            printed.parse::<Document>().is_ok_and(|again| again.definitions().len() == document.definitions().len()),
            "{printed}"
        );
        assert!(document.render(Format::Wolfram).starts_with("(*"));
        let latex = document.render(Format::Latex).replace("\\{", "").replace("\\}", "");
        assert_eq!(latex.matches('{').count(), latex.matches('}').count());
    }
    let _ = (problem.generate(Language::Rust, &options), problem.generate(Language::C, &options.clone().only_jump()));
    if let Ok(model) = problem.model(&some_values(&problem).1, None).or_else(|_| problem.model(&Values::new(), None)) {
        let _ = model.crossing(&options).map(|crossing| crossing.jump(1.0));
    }
}

/// `CORNU_FUZZ=1000000 cargo test fuzz` runs longer.
fn cases() -> u32 {
    std::env::var("CORNU_FUZZ").map_or(6000, |cases| cases.parse().unwrap())
}

proptest! {
    #![proptest_config(seeded(cases()))]

    #[test]
    fn equations(text in mutated(&EQUATIONS, TOKENS)) {
        exercise(&text);
    }

    #[test]
    fn token_soup(tokens in prop::collection::vec(prop::sample::select(TOKENS.split_whitespace().collect::<Vec<_>>()), 1..7)) {
        exercise(&format!("phi'' = 1 + ({})*cos(phi)", tokens.join(" ")));
        exercise(&format!("omega' = 1 + k*cos(x*omega + {})", tokens.concat()));
    }

    #[test]
    fn tables(text in mutated(&TABLES, CELLS)) {
        let is_usable = |mode: &cornu::Mode| (1..=1000).contains(&mode.n) && mode.amplitude.is_finite() && mode.phase.is_finite();
        assert!(read_modes(&text).map_or_else(|error| !error.mend().is_empty(), |modes| modes.iter().all(is_usable)));
    }

    #[test]
    fn bytes(bytes in prop::collection::vec(any::<u8>(), 0..40)) {
        if let Ok(text) = decode(&bytes) {
            assert!(text.parse::<Problem>().is_err());
            let _ = read_modes(&text);
        }
    }
}
