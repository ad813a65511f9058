//! `verify` passes right solutions, and passes nothing that it has not measured.

use std::process::Stdio;

use crate::common::*;

const UNMEASURED: [&str; 8] =
    ["verify", "omega' = 1 + 0.1*cos(x*omega)", "--region", "outer", "--depth", "30", "--x", "2:6:100"];

#[track_caller]
fn assert_measured(arguments: &[&str], at_least: usize) {
    let report = succeed(command(&["verify"]).args(arguments));
    assert!(report.matches("  ok\n").count() >= at_least, "{report}");
}

#[test]
fn a_weak_fast_mode_is_not_stepped_over() {
    assert_measured(&["phi'' = 1 + 0.1*cos(phi) + 1e-7*cos(20*phi)", "--order", "6"], 6);
}

#[test]
fn any_size_of_constant_will_do() {
    for (sign, exponent) in itertools::iproduct!(["", "-"], [-30, -12, 12, 30]) {
        assert_measured(&[&format!("phi'' = {sign}1e{exponent} + 1e{}*cos(phi)", exponent - 3)], 2);
        assert_measured(&[&format!("omega' = {sign}1e{exponent} + 1e{}*cos(x*omega)", exponent - 1)], 3);
    }
}

#[test]
fn systems_starts_and_jumps_are_measured() {
    assert_measured(&["phi'' = 1 + 0.1*cos(phi); E' = 0.02*cos(phi - 0.4)", "--incoming", "1"], 6);
    assert_measured(&["phi'' = 1 + 0.1*cos(phi); q'' = 0.2*cos(phi - 1)", "--incoming", "1"], 6);
    assert_measured(&["phi'' = -2 + 0.1*cos(phi); phi(-5) = 1; phi'(-5) = 6"], 5);
    assert_measured(&["phi'' = 1 + 2*cos(phi); q'' = 0.2*cos(phi - 1)", "--incoming", "1", "--order", "all"], 2);
    let damped = "phi'' + 0.002*phi' = 1 + 0.003*x + 0.1*(1 + 0.004*x)*cos(phi - 1)";
    assert_measured(&[damped], 3);
    assert_measured(&[damped, "--incoming", "1"], 3);
}

#[test]
fn an_order_that_cannot_be_told_is_inconclusive() {
    let output = cornu(&UNMEASURED);
    assert!(output.status.code() == Some(1) && text(&output.stdout).contains("INCONCLUSIVE"));
}

#[test]
fn a_closed_pipe_keeps_the_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(command(&UNMEASURED).stdout(writer).stderr(Stdio::null()).status().unwrap().code(), Some(1));
}

#[test]
fn an_option_without_effect_gets_a_warning() {
    let output = cornu(&["derive", "phi'' = 1 + a*cos(phi)", "--form", "compact", "--format", "rust"]);
    assert!(output.status.success() && text(&output.stderr).contains("--form has no effect"));
}

/// The integration's own error, from drift across its windows, is above all that the higher orders add.
#[test]
fn jumps_that_the_integration_cannot_resolve_are_inconclusive() {
    let output = cornu(&["verify", "examples/equations/emri.txt", "--incoming", "1"]);
    assert!(output.status.code() == Some(1) && text(&output.stdout).contains("INCONCLUSIVE"));
}
