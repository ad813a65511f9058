//! The commands in the README and the manual run, and print what they are shown to print.

use crate::common::*;

/// Splits a command line at blanks outside double quotes.
fn words(line: &str) -> Vec<String> {
    let parts = line.split('"').enumerate();
    parts
        .flat_map(|(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .map(str::to_owned)
        .collect()
}

/// Runs each command of a page, in a scratch folder. Lines after a `$ ` command must be in its output, in order.
fn run(page: &str) -> usize {
    let (source, folder) = (read(page), tempfile::tempdir().unwrap());
    let in_blocks = source.split("```").skip(1).step_by(2).flat_map(|block| block.split("\n$ "));
    let in_tables =
        source.lines().filter(|line| line.starts_with('|')).flat_map(|line| line.split('`').skip(1).step_by(2));
    let mut count = 0;
    for item in in_blocks.chain(in_tables) {
        let mut unread = None;
        for line in item.lines() {
            let line = line.split("   #").next().unwrap();
            if let Some(arguments) = line
                .strip_prefix("cornu ")
                .or(line.strip_prefix("cargo run --release -- "))
                .filter(|rest| rest.contains(['"', '/']) && !rest.starts_with('='))
            {
                let located =
                    |word: String| if word.starts_with("examples/") { root(&word).display().to_string() } else { word };
                let arguments: Vec<String> = words(arguments).into_iter().map(located).collect();
                unread = Some(succeed(command(&[]).args(arguments).current_dir(folder.path())));
                count += 1;
            } else if let Some(output) = unread.as_mut().filter(|_| !line.starts_with("cargo ") && line != "…") {
                let at = output
                    .find(line.trim_end_matches('…'))
                    .unwrap_or_else(|| panic!("{page}: `{line}` is not in\n{output}"));
                output.drain(..at);
            }
        }
    }
    count
}

#[test]
fn the_readme() {
    assert!(run("README.md") >= 5);
}

#[test]
fn the_manual() {
    assert!(
        ["commands", "crossing", "equations", "evaluators", "paper"]
            .map(|page| run(&format!("docs/{page}.md")))
            .iter()
            .all(|&count| count > 0)
    );
}

#[test]
fn the_help_has_examples() {
    for arguments in [
        &["--help"][..],
        &["derive", "--help"],
        &["eval", "--help"],
        &["verify", "--help"],
        &["plot", "--help"],
        &["jump", "--help"],
    ] {
        assert!(succeed(&mut command(arguments)).contains("Examples:\n  cornu "));
    }
}

#[test]
fn the_help_of_jump_is_its_own() {
    let help = succeed(&mut command(&["jump", "--help"]));
    assert!(help.contains("[default: all, or 3 with drift or --budget]") && !help.contains("[default: 3]"), "{help}");
    assert!(["--shift", "--region", "--depth"].iter().all(|idle| !help.contains(idle)), "{help}");
    let jump = |more: &[&str]| succeed(&mut command(&[&["jump", "phi'' = 1 + 0.1*cos(phi)"], more].concat()));
    assert_eq!(jump(&["--shift", "exact"]), jump(&[]));
}
