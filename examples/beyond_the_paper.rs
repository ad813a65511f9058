//! Derives the fourth order for any number of modes, which the paper does not have.

use cornu::{Form, Options, Problem};

fn main() -> cornu::Result<()> {
    let problem: Problem = "phi'' = 1 + sum(n, lambda[n]*cos(n*phi - psi[n]))".parse()?;

    let compact = problem.derive(&Options::order(4).form(Form::Compact))?;
    for definition in compact.definitions().iter().filter(|definition| definition.name().starts_with("rho")) {
        println!("{} = {}", definition.left(), definition.right());
    }

    // The paper's nested sums, written out for one mode and then without its phase.
    let sigma = problem.derive(&Options::order(4).only_sigma())?.get("sigma_4")?;
    println!("sigma_4 = {}", sigma.over_modes(&[1]).substitute("psi[1]", &0.into()));
    Ok(())
}
