//! The look of the output. These show that it is stable; the other tests show that it is right.

use cornu::{Form, Format, Language, Options, Shift};
use insta::assert_snapshot;

use crate::common::*;

fn printed(equation: &str, options: Options, format: Format) -> String {
    problem(equation).derive(&options).unwrap().render(format)
}

#[test]
fn text() {
    let text = |equation, options| printed(equation, options, Format::Text);
    assert_snapshot!("one_mode", text("phi'' = 1 + lambda*cos(phi)", Options::order(4)));
    assert_snapshot!(
        "mixed",
        text("phi'' = -2 + a*cos(phi) + 0.02*cos(2*phi - pi/3) + b*sin(3*phi)", Options::order(2))
    );
    assert_snapshot!("open_sum", text(OPEN_PHASE, Options::order(2)));
    assert_snapshot!("compact", text(OPEN_PHASE, Options::order(4).form(Form::Compact).shift(Shift::Exact)));
    assert_snapshot!("frequency", text("omega' = 1 + kappa*cos(x*omega)", Options::order(4)));
    assert_snapshot!(
        "frequency_two_modes",
        text("omega' = 1 + a*cos(x*omega - p) + b*cos(2*x*omega)", Options::order(2))
    );
}

#[test]
fn latex() {
    assert_snapshot!(
        "latex_document",
        printed("phi'' = 1 + lambda*cos(phi - dpsi)", Options::order(2), Format::StandaloneLatex)
    );
    assert_snapshot!("latex_fragment", printed(OPEN_FREQUENCY, Options::order(3), Format::Latex));
}

/// The kernel, which is the same in every file, is left out.
#[test]
fn code() {
    let problem = problem("phi'' = 1 + lambda*cos(phi - psi) - lambda^2/(2*c)*sin(r*phi)");
    let [rust, python] =
        [Language::Rust, Language::Python].map(|language| problem.generate(language, &Options::order(2)).unwrap());
    assert_snapshot!("rust", rust.split("mod kernel").next().unwrap());
    assert_snapshot!(
        "python",
        format!("{}…\n{}", python.split("_Array =").next().unwrap(), &python[python.find("class Solution").unwrap()..])
    );
}
