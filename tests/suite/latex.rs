//! The LaTeX compiles with amsmath alone, and fits a plain article.

use std::process::Command;

use cornu::{Document, Form, Format, Options, Shift};

use crate::common::*;

fn compile(source: &str) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("formulas.tex"), source).unwrap();
    let log = succeed(
        Command::new("pdflatex")
            .args(["-interaction=nonstopmode", "-halt-on-error", "-draftmode", "formulas.tex"])
            .current_dir(folder.path()),
    );
    let faults: Vec<&str> = log
        .lines()
        .filter(|line| line.contains("Overfull") || (line.contains("Warning") && !line.contains("Rerun")))
        .collect();
    assert!(faults.is_empty(), "{faults:?} in {}", source.lines().next().unwrap());
}

#[test]
#[ignore = "needs pdflatex"]
fn whole_documents_have_no_overfull_box() {
    let order = Options::order;
    for (equation, options) in [
        ("phi'' = 1 + lambda*cos(phi)", order(8)),
        ("phi'' = 1 + lambda_12*cos(phi - dpsi)", order(6)),
        ("phi'' = 1 + a*cos(phi - p) + b*cos(2*phi - q)", order(5)),
        (&listed(OPEN_PHASE, &[1, 2, 3]), order(4)),
        (OPEN_PHASE, order(5)),
        (r"\phi'' = 1 + \varkappa\cos\phi", order(1)),
        (OPEN_PHASE, order(8).form(Form::Compact).shift(Shift::Exact)),
        ("phi'' = 1 + lambda_r*cos(r*phi) + lambda_s*cos(s*phi)", order(4)),
        ("phi'' = 1 + lambda_r*cos(r*phi - psi_r) + lambda_s*cos(s*phi - psi_s)", order(4)),
        ("phi'' = 1 + 0.3*cos(2*phi)", order(2).shift(Shift::Exact)),
        ("phi'' = 1 + lambda*cos(phi)", order(25).only_sigma()),
        ("phi'' = 1 + sum(n = 1..12, 0.1/n^2.5*cos(n*phi))", order(2)),
        (
            "Theta''(tau) = -A + amp_max/(1 + e^2)*cos(Theta - pi/3) + lambda_*sin(2*Theta + 0.7) + Alpha0*cos(3*Theta)",
            order(3),
        ),
        ("omega' = 1 + kappa*cos(x*omega - chi)", order(6).depth(5)),
        (&listed(OPEN_FREQUENCY, &[1, 2, 3]), order(4)),
        ("omega' = -2 + a*cos(x*omega) + b*sin(3*x*omega)", order(3)),
        (OPEN_FREQUENCY, order(6)),
        (AWKWARD_SYSTEM, order(2).only_jump()),
        ("phi'' = 1 + a*cos(phi); q'' = b*sin(phi); phi(-2) = 1; phi'(-2) = -3", order(3)),
        ("phi'' = 1 + 1e-999*cos(phi)", order(4)),
    ] {
        compile(&problem(equation).derive(&options).unwrap().render(Format::StandaloneLatex));
    }
}

#[test]
#[ignore = "needs pdflatex and revtex4-2"]
fn formulas_fit_a_journals_column() {
    for (equation, options) in [
        (OPEN_PHASE, Options::order(3)),
        ("phi'' = 1 + lambda*cos(phi)", Options::order(6)),
        ("omega' = 1 + kappa*cos(x*omega - chi)", Options::order(4)),
        ("phi'' + gamma*phi' = 1 + b*x + lambda*(1 + a*x)*cos(phi - psi)", Options::order(3).only_jump()),
        ("phi'' = c + lambda*cos(phi - psi); E' = mu*cos(phi - theta)", Options::order(4).only_jump()),
    ] {
        let fragment =
            problem(equation).derive(&options).unwrap().with_width(Document::COLUMN).unwrap().render(Format::Latex);
        compile(&format!(
            "% {equation}\n\\documentclass[aps,prd,10pt,twocolumn,nobalancelastpage]{{revtex4-2}}\\usepackage{{amsmath}}\\begin{{document}}Before\n{fragment}and after.\\end{{document}}"
        ));
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn a_fragment_goes_into_a_users_document() {
    let fragment = problem(OPEN_PHASE).derive(&Options::default()).unwrap().render(Format::Latex);
    compile(&format!(
        "\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}Before\n{fragment}and after.\\end{{document}}"
    ));
}
