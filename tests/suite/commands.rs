//! The command line's behaviour.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use cornu::{Equation, Options, Outcome};

use crate::common::*;

const SINGLE: &str = "phi'' = 1 + lambda*cos(phi)";
const FREQUENCY: &str = "omega' = 1 + kappa*cos(x*omega - chi)";

fn run(arguments: &[&str]) -> String {
    succeed(&mut command(arguments))
}

#[test]
fn eval_prints_the_librarys_numbers_in_full() {
    let evaluator = cases()[4].model(Equation::Phase).evaluator(&Options::order(5)).unwrap();
    let row = |x: f64| format!("{x:?},{:?},{:?}\n", evaluator.value(x), evaluator.derivative(x));
    let output = cornu(&[
        "eval",
        OPEN_PHASE,
        "--modes",
        "examples/equations/modes.csv",
        "--order",
        "5",
        "--x",
        "-0.3:0.1:3,pi,nan",
    ]);
    assert_eq!(
        text(&output.stdout),
        format!("x,phi,dphi\n{}", [-0.3, -0.09999999999999999, 0.1, std::f64::consts::PI, f64::NAN].map(row).concat())
    );
    assert_eq!(text(&output.stderr), "");
    assert!(
        run(&["eval", FREQUENCY, "--set", "κ=0.1", "--set", "chi=pi/4", "--x", "0"]).ends_with("x,omega\n0.0,0.0\n")
    );
}

#[test]
fn eval_streams_and_ends_quietly_on_a_closed_pipe() {
    let mut child = command(&["eval", SINGLE, "--set", "lambda=0.1", "--x", "0:1:1e15"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "x,phi,dphi");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), text(&output.stderr).as_str()), (Some(0), ""));
}

#[test]
fn eval_warns_of_large_amplitudes_and_names_a_strong_resonance() {
    let warning = |equation: &str| text(&cornu(&["eval", equation, "--x", "1"]).stderr);
    assert!(warning("phi'' = 1 + 0.6*cos(phi)").contains("too large"));
    assert!(warning("phi'' = 1 + 0.1*cos(phi) + 0.01*cos(500*phi)").contains("too large"));
    assert!(warning("phi'' = -2 + 2.5*cos(phi)").contains("strong"));
    assert!(warning("omega' = 1 + 1.5*cos(x*omega)").contains("strong"));
    assert_eq!(warning("phi'' = 1 + sum(n = 1..20, 0.1/n^2.5*cos(n*phi))"), "");
}

#[test]
fn eval_warns_outside_the_region_asked_for() {
    let warns = |region: &str, x: &str| {
        !cornu(&["eval", "omega' = 1 + 0.1*cos(x*omega)", "--region", region, "--x", x]).stderr.is_empty()
    };
    assert!(warns("inner", "1,1000") && warns("outer", "-9:9:2") && warns("outer", "0.1"));
    assert!(!warns("inner", "-5:5:3") && !warns("outer", "-9,9") && !warns("auto", "0,1000"));
}

#[test]
fn an_input_is_never_replaced_by_the_output() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, SINGLE).unwrap();
    let path = file.path().to_str().unwrap();
    assert_eq!(cornu(&["derive", path, "-o", path]).status.code(), Some(2));
    assert_eq!(std::fs::read_to_string(path).unwrap(), SINGLE);
}

#[test]
fn verify_passes_true_solutions_and_names_the_floors() {
    let phase = run(&["verify", SINGLE, "--set", "lambda=0.02", "--order", "9"]);
    assert!(phase.matches(" ok").count() >= 5 && phase.contains("rounding"), "{phase}");
    let frequency = run(&["verify", FREQUENCY, "--set", "kappa=0.05", "--set", "chi=0.7", "--order", "7"]);
    assert!(frequency.matches(" ok").count() >= 3 && frequency.contains("floor"), "{frequency}");
    run(&["verify", "omega' = 1 + sum(n = 1..20, 0.1/n^2.5*cos(n*x*omega))", "--order", "6"]);
    for options in [&["--shift", "paper"][..], &["--shift", "exact"], &["--x", "-20:20:101"]] {
        run(&[&["verify", "phi'' = -2 + 0.1*cos(phi) + 0.05*sin(2*phi)", "--order", "6"], options].concat());
    }
    for options in [&["--region", "inner"][..], &["--region", "outer"], &["--depth", "2"]] {
        run(&[&["verify", "omega' = 3 + 0.2*cos(x*omega) + 0.1*sin(2*x*omega)", "--order", "5"], options].concat());
    }
}

#[test]
fn verify_fails_a_corrupted_solution() {
    let x: Vec<f64> = (-40..=40).map(|at| f64::from(at) / 4.0).collect();
    for equation in [Equation::Phase, Equation::Frequency] {
        // The second order is one per cent too large.
        let reports = cases()[1].model(equation).verify_with(&Options::order(3), &x, |model, options| {
            let (evaluator, second) = (model.evaluator(options)?, model.term(2, &x)?);
            Ok(x.iter().zip(second).map(|(&x, second)| evaluator.value(x) + 0.01 * second).collect())
        });
        let outcomes: Vec<Outcome> = reports.unwrap().iter().map(|report| report.outcome).collect();
        assert_eq!(outcomes, [Outcome::Passed, Outcome::Failed, Outcome::Failed]);
    }
}

#[test]
fn verify_exits_1_when_it_fails() {
    let output = cornu(&["verify", SINGLE, "--set", "lambda=1.5", "--x", "0:3:20"]);
    assert_eq!(output.status.code(), Some(1));
    assert!(text(&output.stdout).contains("FAILED"));
}

#[test]
fn plots_have_labels_a_legend_and_curves() {
    for (show, labels, curves) in [
        ("solution", ["numerical", "order 3"], 2),
        ("terms", ["₁", "₃"], 3),
        ("errors", ["10⁻", "order 2"], 3),
        ("shift", ["amplitudes", "order 3"], 3),
    ] {
        for equation in ["phi'' = 1 + 0.1*cos(phi)", "omega' = 1 + 0.1*cos(x*omega - 0.7)"] {
            let svg = run(&["plot", equation, "--show", show]);
            assert!(
                svg.starts_with("<svg")
                    && svg.trim_end().ends_with("</svg>")
                    && labels.iter().all(|label| svg.contains(label)),
                "{show}"
            );
            assert!(!svg.contains("e−1"), "a tick shows its rounding error");
            assert!(
                svg.lines().filter(|line| line.starts_with("<polyline") && line.len() > 400).count() >= curves,
                "{show}"
            );
        }
    }
}

#[test]
fn an_equation_comes_from_an_argument_a_file_or_standard_input() {
    let mut child = command(&["derive", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(read("examples/equations/many-modes.txt").as_bytes()).unwrap();
    let expected = run(&["derive", OPEN_PHASE]);
    assert_eq!(text(&child.wait_with_output().unwrap().stdout), expected);
    assert_eq!(run(&["derive", "examples/equations/many-modes.txt"]), expected);
    assert_eq!(run(&["derive", "-phi'' = -1 - lambda*cos(phi)"]), run(&["derive", SINGLE]));
}

#[test]
fn the_extension_picks_the_format() {
    let folder = tempfile::tempdir().unwrap();
    for (name, format) in [("a.tex", "latex"), ("a.rs", "rust"), ("a.PY", "python"), ("a.out", "text")] {
        let path = folder.path().join(name);
        assert_eq!(run(&["derive", SINGLE, "-o", path.to_str().unwrap()]), "");
        assert_eq!(std::fs::read_to_string(path).unwrap(), run(&["derive", SINGLE, "--format", format]));
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 4);
}

#[test]
fn output_does_not_depend_on_the_number_of_threads() {
    for equation in [listed(OPEN_PHASE, &[1, 2, 3, 4, 5, 6]), listed(OPEN_FREQUENCY, &[1, 2]), OPEN_PHASE.to_owned()] {
        for format in ["text", "latex"] {
            let with = |threads: &str| {
                succeed(
                    command(&["derive", &equation, "--order", "4", "--format", format])
                        .env("RAYON_NUM_THREADS", threads),
                )
            };
            assert!(with("1") == with("2") && with("1") == with("7"));
        }
    }
}

#[test]
fn a_failed_or_killed_run_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result.txt");
    std::fs::write(&path, "the old result").unwrap();
    assert!(!cornu(&["derive", SINGLE, "--order", "99", "-o", path.to_str().unwrap()]).status.success());

    // The warning comes just before the endless output begins.
    let endless = ["eval", SINGLE, "--set", "lambda=0.9", "--x", "0:1:1e15", "-o", path.to_str().unwrap()];
    let mut child = command(&endless).stderr(Stdio::piped()).spawn().unwrap();
    assert!(BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap().starts_with("warning"));
    std::thread::sleep(std::time::Duration::from_millis(200));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "the old result");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
#[ignore = "needs script and timeout, from util-linux and coreutils"]
fn a_long_run_shows_progress_on_a_terminal_and_none_in_a_pipe() {
    let endless = format!(
        "timeout 3 {} eval \"{SINGLE}\" --set lambda=0.1 --x 0:1:1e15 >/dev/null; true",
        env!("CARGO_BIN_EXE_cornu")
    );
    let on_terminal =
        succeed(std::process::Command::new("script").args(["-qec", &endless, "/dev/null"]).env("TERM", "xterm"));
    assert!(on_terminal.contains("working for"), "{on_terminal}");
    assert_eq!(text(&std::process::Command::new("sh").args(["-c", &endless]).output().unwrap().stderr), "");
}

#[test]
fn stats_and_the_check_go_to_standard_error() {
    let output = cornu(&["derive", SINGLE, "--stats", "--check"]);
    assert_eq!(text(&output.stdout), run(&["derive", SINGLE]));
    let report = text(&output.stderr);
    let terms: Vec<_> = report.lines().skip(2).take(3).map(|line| line.split_whitespace().nth(1).unwrap()).collect();
    assert!(report.starts_with("checked exactly") && terms == ["2", "3", "6"], "{report}");
}

#[test]
fn comments_and_labels_do_not_reach_any_output() {
    let hostile = "# \\end{document} \"\"\" */ </svg> HOSTILE\nphi'' = 1 + b*cos(2*phi) + a*cos(phi) # \u{2028} HOSTILE \u{202e}\n";
    for format in ["text", "latex", "rust", "python"] {
        let output = run(&["derive", hostile, "--format", format]);
        assert!(!output.contains("HOSTILE") && !output.contains('\u{202e}'));
    }
    assert!(!run(&["plot", hostile, "--set", "a=0.1", "--set", "b=0"]).contains("HOSTILE"));
    // The header quotes this spelling, because the plain one would swap the parameters.
    let labelled =
        run(&["derive", "phi'' = 1 + b*cos(2*phi) + a*cos(phi) \\label{\rfn\n\u{202e}$\"}", "--format", "rust"]);
    assert!(
        labelled
            .lines()
            .nth(4)
            .unwrap()
            .ends_with(r#"a*cos(phi) \\label{ fn \$\"}" --order 3 --shift common --format rust"#),
        "{labelled}"
    );
}

#[cfg(unix)]
#[test]
fn the_output_goes_through_a_dangling_link() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("link.txt");
    std::os::unix::fs::symlink("target.txt", &link).unwrap();
    run(&["derive", SINGLE, "-o", link.to_str().unwrap()]);
    assert!(link.is_symlink());
    assert_eq!(std::fs::read_to_string(folder.path().join("target.txt")).unwrap(), run(&["derive", SINGLE]));
}

#[cfg(target_os = "linux")]
#[test]
fn without_room_for_threads_the_work_runs_on_one() {
    let mut capped = std::process::Command::new("sh");
    capped.args(["-c", r#"ulimit -v 3000000; exec "$@""#, "sh", env!("CARGO_BIN_EXE_cornu"), "derive", SINGLE]);
    assert_eq!(succeed(capped.env("RAYON_NUM_THREADS", "1000")), run(&["derive", SINGLE]));
}

#[test]
fn a_mistyped_option_is_named() {
    for arguments in [["derive", "--ordr", "3", SINGLE], ["derive", SINGLE, "--ordr", "3"]] {
        assert!(
            text(&cornu(&arguments).stderr)
                .contains("--ordr is not an option of derive\n  help: did you mean --order?")
        );
    }
}

#[test]
fn an_errors_plot_over_less_than_a_decade_has_labels() {
    let svg = run(&["plot", "phi'' = 1 + 0.1*cos(phi)", "--show", "errors", "--order", "1", "--x", "9:10:3"]);
    assert!(svg.matches("10⁻").count() >= 2);
}

#[test]
fn a_definition_that_was_renamed_is_suggested() {
    for (equation, name, renamed) in
        [("omega' = 1 + a*cos(x*omega)", "a_1", "atilde_1"), ("phi'' = 1 + rho*cos(phi)", "rho_2", "rhotilde_2")]
    {
        let said = text(&cornu(&["derive", equation, "--only", name]).stderr);
        assert!(said.contains(&format!("did you mean `{renamed}`?")), "{said}");
    }
}

#[test]
fn generated_code_says_which_list_fills_which_sum() {
    let equation = "phi'' = 1 + sum(n, a[n]*cos(n*phi - psi[n]) + b[n]*sin(n*phi))";
    let code = run(&["derive", equation, "--order", "1", "--format", "python"]);
    assert!(code.contains("`modes` gives a[n] and psi[n], in") && code.contains("`modes_2` gives b[n], in"));
}
