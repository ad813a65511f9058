//! A generated evaluator, built with plain `rustc -O`, beside heyoka and beside NumPy and SciPy.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use cornu::{Equation, Language, Mode, Model, Options, Problem};

const EQUATION: &str = "phi'' = 1 + sum(n, lambda[n]*cos(n*phi - psi[n]))";

fn run(command: &mut Command) -> String {
    let output =
        command.env("OPENBLAS_NUM_THREADS", "1").output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn numbers(output: &str) -> Vec<f64> {
    output.split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

fn generate(folder: &Path, name: &str, language: Language, order: usize) {
    let source = EQUATION.parse().and_then(|problem: Problem| problem.generate(language, &Options::order(order)));
    std::fs::write(folder.join(name), source.expect("the equation is valid")).expect("a writable folder");
}

/// Builds `timing`, and returns the seconds that took.
fn build(folder: &Path, order: usize) -> f64 {
    generate(folder, "solution.rs", Language::Rust, order);
    std::fs::write(folder.join("timing.rs"), include_str!("timing.rs")).expect("a writable folder");
    let start = Instant::now();
    run(Command::new("rustc").args(["-O", "--edition", "2021", "timing.rs"]).current_dir(folder));
    start.elapsed().as_secs_f64()
}

fn beside_heyoka(folder: &Path, benches: &Path) -> cornu::Result<()> {
    let driven = ["A", "B", "G", "H"].map(|name| format!("; {name}' = sum(n, a{name}[n]*cos(n*phi - p{name}[n]))"));
    for (name, system, options) in [
        ("solution.rs", EQUATION.to_owned(), Options::all_orders()),
        ("jump.rs", EQUATION.to_owned() + &driven.concat(), Options::all_orders().only_jump()),
    ] {
        let source = system.parse::<Problem>()?.generate(Language::Rust, &options)?;
        std::fs::write(folder.join(name), source).expect("a writable folder");
    }
    std::fs::write(folder.join("exact.rs"), include_str!("exact.rs")).expect("a writable folder");
    run(Command::new("rustc").args(["-O", "--edition", "2021", "exact.rs"]).current_dir(folder));
    let both = |script: &str, arguments: &[String]| {
        let peer = numbers(&run(Command::new("python3").arg(benches.join(script)).args(arguments)));
        (peer, numbers(&run(Command::new(folder.join("exact")).args(arguments))))
    };
    println!(
        "| modes | points | up to x | heyoka | cornu | ratio | last values differ by |\n|---|---|---|---|---|---|---|"
    );
    for ((points, reach), count) in itertools::iproduct!([(1_000_000, 20), (100, 20), (100, 1000)], [1, 20]) {
        let (peer, own) = both("peers/integrate.py", &[count, points, reach].map(|own: u32| own.to_string()));
        let (ratio, gap) = (peer[0] / own[0], (peer[1] / own[1] - 1.0).abs());
        assert!(gap < 1e-12, "the results differ");
        println!(
            "| {count} | {points} | {reach} | {:.3} ms | {:.3} ms | {ratio:.1} | {gap:.0e} |",
            peer[0] * 1e3,
            own[0] * 1e3
        );
    }
    let (peer, own) = both("peers/jump.py", &[]);
    println!("\nOne pass of heyoka takes {:.0} µs.", peer[0] * 1e6);
    for (what, seconds) in ["The first jump, with `new`,", "Each further one"].iter().zip(own) {
        println!("{what} takes {:.2} µs, a ratio of {:.0}.", seconds * 1e6, peer[0] / seconds);
    }
    Ok(())
}

/// What is slow only when large: preparing the frequency solution, and printing rows.
fn large_jobs() -> cornu::Result<()> {
    let modes: Vec<Mode> =
        (1..=1000).map(|n| Mode { n, amplitude: 0.1 / f64::from(n).powf(2.5), phase: 0.7 * f64::from(n) }).collect();
    let start = Instant::now();
    Model::new(Equation::Frequency, 1.0, &modes)?.evaluator(&Options::order(3))?;
    println!("\nPreparing the frequency solution for 1000 modes takes {:.1} s.", start.elapsed().as_secs_f64());
    let (start, mut eval) = (Instant::now(), Command::new(env!("CARGO_BIN_EXE_cornu")));
    run(eval.args(["eval", "phi'' = 1 + 0.1*cos(phi)", "--x", "-20:20:5000000"]).stdout(Stdio::null()));
    println!("`cornu eval` takes {:.0} ns a row.\n", start.elapsed().as_secs_f64() * 1e9 / 5e6);
    Ok(())
}

fn main() -> cornu::Result<()> {
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let (folder, benches) = (scratch.path(), Path::new(env!("CARGO_MANIFEST_DIR")).join("benches"));
    beside_heyoka(folder, &benches)?;
    large_jobs()?;
    let (tenth, third) = (build(folder, 10), build(folder, 3));
    generate(folder, "solution.py", Language::Python, 3);

    println!(
        "| modes | `values` | shuffled x | `value` | `new` | peer | ratio | generated Python |\n|---|---|---|---|---|---|---|---|"
    );

    for count in [1, 2, 20, 200] {
        let own = numbers(&run(Command::new(folder.join("timing")).arg(count.to_string())));
        let beside = (count <= 20).then(|| {
            let script = |path: &str| {
                numbers(&run(Command::new("python3")
                    .arg(benches.join(path))
                    .arg(count.to_string())
                    .env("PYTHONPATH", folder)))
            };
            let (peer, python) = (script("peers/evaluate.py"), script("evaluate/timing.py"));
            assert!([peer[1], python[1]].iter().all(|sum| (sum / own[4] - 1.0).abs() < 1e-11), "the results differ");
            format!("{:.0} ns | {:.0} | {:.0} ns", peer[0], peer[0] / own[0], python[0])
        });
        let beside = beside.unwrap_or(" | | ".to_owned());
        println!(
            "| {count} | {:.1} ns | {:.1} ns | {:.0} ns | {:.1} µs | {beside} |",
            own[0],
            own[1],
            own[2],
            own[3] / 1e3
        );
    }
    println!(
        "\nCompiling takes {third:.1} s at order 3 and {tenth:.1} s at order 10, a ratio of {:.1}.",
        tenth / third
    );
    Ok(())
}
