//! Bad input ends with exit 2 and a message that names the cause.

use std::process::Command;

use itertools::Itertools;

use crate::common::*;

const SINGLE: &str = "phi'' = 1 + lambda*cos(phi)";

#[track_caller]
fn refused(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert_eq!((output.status.code(), text(&output.stdout).as_str()), (Some(2), ""), "{}", text(&output.stderr));
    text(&output.stderr)
}

#[test]
fn diagnostics() {
    let names =
        std::fs::read_dir(root("tests/bad")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut messages = names.sorted().map(|name| {
        let path = format!("tests/bad/{name}");
        let arguments = if name.ends_with(".csv") {
            vec!["eval", OPEN_PHASE, "--x", "0", "--modes", &path]
        } else {
            vec!["derive", &path]
        };
        refused(&mut command(&arguments))
    });
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn arguments() {
    let table = "examples/equations/modes.csv";
    let cases: [&[&str]; 23] = [
        &["derive", SINGLE, "-o", "formulas.pdf"],
        &["eval", SINGLE, "--x", "0", "--set", "lambda=0.1,psi=2"],
        &["derive", "equation.txt"],
        &["derive", "runs/k=3.eq"],
        &["derive", "tests"],
        &["derive", SINGLE, "-o", "no/such/folder.tex"],
        &["derive", SINGLE, "--order", "0"],
        &["derive", SINGLE, "--region", "inner"],
        &["derive", SINGLE, "--standalone", "--format", "rust"],
        &["derive", SINGLE, "--only", "sigma", "--format", "python"],
        &["derive", "omega' = 1 + k*cos(x*omega)", "--shift", "exact"],
        &["derive", "phi'' = 1 + sum(n, cos(n*phi)/n^2)", "--format", "rust"],
        &["eval", SINGLE, "--x", "0"],
        &["eval", SINGLE, "--x", "0", "--set", "lamda=0.1"],
        &["eval", SINGLE, "--x", "0", "--set", "lambda=0,1"],
        &["eval", SINGLE, "--x", "0", "--set", "lambda=inf"],
        &["eval", SINGLE, "--x", "0", "--set", "lambda=0.1", "--set", "λ=0.2"],
        &["eval", SINGLE, "--x", "0:1", "--set", "lambda=0.1"],
        &["eval", SINGLE, "--x", "0", "--set", "lambda=0.1", "--modes", table],
        &["eval", OPEN_PHASE, "--x", "0"],
        &["eval", "phi'' = 1 + 0.1*cos(r*phi)", "--x", "0", "--set", "r=1.5"],
        &["eval", SINGLE, "--x", "0", "--set", "lambda=2", "--shift", "exact"],
        &["plot", SINGLE, "--set", "lambda=0.1", "-o", "plot.png"],
    ];
    let message = |arguments: &[&str]| format!("$ {}\n{}", arguments.join(" "), refused(&mut command(arguments)));
    // The operating system words its own errors.
    let portable = |message: String| {
        message
            .lines()
            .map(|line| if line.starts_with("error: cannot") { line.rsplit_once(':').unwrap().0 } else { line })
            .join("\n")
    };
    insta::assert_snapshot!(cases.map(message).map(portable).join("\n\n"));
}

/// Runs cornu with the processor time and the memory capped.
#[cfg(unix)]
fn under_caps(subcommand: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", r#"ulimit -t 3; ulimit -d 2000000; exec "$@""#, "sh", env!("CARGO_BIN_EXE_cornu"), subcommand]);
    command
}

#[cfg(unix)]
#[test]
fn a_long_comment_is_not_read_again_for_each_term() {
    let (file, comment) = (tempfile::NamedTempFile::new().unwrap(), format!("# {}\n", "x".repeat(300_000)));
    let terms = "a + ".repeat(9_999);
    std::fs::write(&file, format!("{comment}phi'' = 1 + cos(phi)*({terms}{comment}a){comment}")).unwrap();
    assert!(succeed(under_caps("derive").arg(file.path())).starts_with("# phi'' = 1 + 10000*a*cos(phi)\n"));
}

#[cfg(unix)]
#[test]
fn limits() {
    let folder = tempfile::tempdir().unwrap();
    let capped = |equation: &str, arguments: &[&str]| {
        let path = folder.path().join("equation.txt");
        std::fs::write(&path, equation).unwrap();
        let message = refused(under_caps(arguments[0]).arg(path).args(&arguments[1..]));
        assert!(
            message.contains("limit") && message.len() < 2000,
            "{}: {message}",
            &equation[..equation.len().min(60)]
        );
    };
    let amplitude = |amplitude: String| format!("phi'' = 1 + {amplitude}*cos(phi)");
    for equation in [
        amplitude("10^10^10".into()),
        amplitude("((9^999)^999)^999".into()),
        amplitude("((a^999)^999)^999".into()),
        amplitude("1e1001".into()),
        amplitude("1e99999999999999999999".into()),
        amplitude("7".repeat(1001)),
        amplitude("9e999*".repeat(20_000) + "1"),
        amplitude("sum(k = 1..1000, sum(j = 1..1000, 1/(1e900*k + j)))".into()),
        amplitude("sum(k = 1..1000, sum(j = 1..1000, sum(i = 1..1000, a)))".into()),
        amplitude(format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000))),
        amplitude(format!("{}a{}", "(".repeat(65), ")".repeat(65))),
        amplitude("a^".repeat(20_000) + "a"),
        amplitude(r"\cos a^".repeat(20_000) + " a"),
        amplitude(r"\sum_n ".repeat(20_000) + "a"),
        "phi'' = 1 + sum(n = 1..10^9, cos(n*phi))".into(),
        "phi'' = 1 + sum(n = 1..1001, cos(phi))".into(),
        "phi'' = 1 + sum(k = 1..1000, sum(j = 1..1000, sum(n = 1..1000, cos(n*phi))))".into(),
        "phi'' = 1 + cos(1001*phi)".into(),
        format!("phi'' = 1{}", " + cos(phi)".repeat(50_000)),
        format!("phi'' = 1{}", " + cos(phi)".repeat(1001)),
        format!("phi'' = {}cos(phi)", "1+".repeat(500_000)),
        format!("{SINGLE}{}", " ".repeat(1 << 20)),
    ] {
        capped(&equation, &["derive"]);
    }
    let many = "phi'' = 1 + sum(n = 1..1000, lambda[n]*cos(n*phi - psi[n]))";
    capped(many, &["derive"]);
    capped(many, &["derive", "--only", "sigma", "--order", "200"]);
    capped(&many.replace("phi''", "omega'").replace("phi", "x*omega"), &["derive", "--region", "outer"]);
    capped(SINGLE, &["derive", "--order", "1000"]);
    capped(SINGLE, &["derive", "--order", "27"]);
    capped(SINGLE, &["derive", "--order", "201", "--only", "sigma"]);
    capped(SINGLE, &["derive", "--order", "9", "--max-terms", "50"]);
    capped(SINGLE, &["verify", "--order", "1000", "--set", "lambda=0.1"]);
    capped("omega' = 1 + k*cos(x*omega)", &["derive", "--order", "11"]);
    capped("omega' = 1 + k*cos(x*omega)", &["derive", "--depth", "31"]);
    for table in ["1,0.1\n".repeat(1001), "1001,0.1\n".into(), "#".repeat((1 << 20) + 1)] {
        let path = folder.path().join("modes.csv");
        std::fs::write(&path, table).unwrap();
        capped(OPEN_PHASE, &["eval", "--x", "0", "--modes", path.to_str().unwrap()]);
    }
    assert!(refused(&mut command(&["derive", many])).contains("--form compact"));
}

#[test]
fn what_is_just_within_the_limits_is_taken() {
    let nested =
        format!("phi'' = 1 + {}a{}*cos(1000*phi)*1e1000*0.{}", "(".repeat(64), ")".repeat(64), "3".repeat(999));
    assert!(cornu(&["derive", &nested]).status.success());
    assert_eq!(problem("phi'' = 1 + sum(n = 1..1000, lambda[n]/n^2.5*cos(n*phi - psi[n]))").parameters().len(), 2000);
}

#[test]
fn an_error_deep_in_brackets_is_found_without_backtracking() {
    for (open, close) in [("f(", ")"), (r"\frac{", "}{2}"), (r"\sum_{n=1}^{", "}a"), ("a^{", "}")] {
        assert!(format!("phi'' = {}1 + @{}", open.repeat(60), close.repeat(60)).parse::<cornu::Problem>().is_err());
    }
}
