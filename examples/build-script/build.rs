use cornu::{Language, Options, Problem};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let problem: Problem = "phi'' = 1 + lambda*cos(phi - psi)".parse()?;
    let source = problem.generate(Language::Rust, &Options::order(8))?;
    std::fs::write(std::path::Path::new(&std::env::var("OUT_DIR")?).join("resonance.rs"), source)?;
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
