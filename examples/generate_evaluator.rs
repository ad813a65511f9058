//! Generates an evaluator, and calls it from a small program built with plain `rustc`.
//!
//! In a crate, generate it from a build script instead, as `docs/evaluators.md` shows.

use std::process::Command;

use cornu::{Language, Options, Problem};

const PROGRAM: &str = r#"
mod resonance;
use resonance::{Mode, Solution};

fn main() -> Result<(), resonance::Error> {
    let phi = Solution::new(&[Mode { n: 1, amplitude: 0.1, phase: 0.7 }, Mode { n: 2, amplitude: 0.02, phase: 2.1 }])?;
    println!("sigma = {}, phi(2) = {}", phi.sigma(), phi.value(2.0));
    Ok(())
}
"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let problem: Problem = include_str!("equations/many-modes.txt").parse()?;
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("resonance.rs"), problem.generate(Language::Rust, &Options::order(6))?)?;
    std::fs::write(folder.path().join("program.rs"), PROGRAM)?;

    let built = Command::new("rustc").args(["--edition", "2024", "program.rs"]).current_dir(&folder).status()?;
    if !built.success() || !Command::new(folder.path().join("program")).status()?.success() {
        return Err("the generated evaluator did not build and run".into());
    }
    Ok(())
}
