//! Writes a whole LaTeX document: `cargo run --example export_latex > frequency.tex`.

use cornu::{Format, Options, Problem};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let problem: Problem = include_str!("equations/frequency.txt").parse()?;
    problem.derive(&Options::order(3))?.write(Format::StandaloneLatex, &mut std::io::stdout())?;
    Ok(())
}
