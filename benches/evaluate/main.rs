//! A generated evaluator, built with plain `rustc -O`, beside NumPy and SciPy and beside numerical integration.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use cornu::{Equation, Language, Mode, Model, Options, Problem};

const EQUATION: &str = "phi'' = 1 + sum(n, lambda[n]*cos(n*phi - psi[n]))";
const POINTS: usize = 1_000_000;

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

/// The series' largest error, and the nanoseconds per point of the loosest integration that does as well.
fn integration(count: u32, points: usize) -> cornu::Result<(f64, f64)> {
    let modes: Vec<Mode> =
        (1..=count).map(|n| Mode { n, amplitude: 0.1 / f64::from(n).powf(2.5), phase: 0.7 * f64::from(n) }).collect();
    let model = Model::new(Equation::Phase, 1.0, &modes)?;
    let x: Vec<f64> = (0..points).map(|at| -20.0 + 40.0 * at as f64 / (points - 1) as f64).collect();
    let (exact, mut series) = (model.integrate_numerically(&x, 1e-14)?, vec![0.0; points]);
    model.evaluator(&Options::order(3))?.values(&x, &mut series);
    let error = |values: &[f64]| values.iter().zip(&exact).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    let mut tolerance = 1e-2;
    while error(&model.integrate_numerically(&x, tolerance)?) > error(&series) {
        tolerance /= 2.0;
    }
    let timed = |_| {
        let start = Instant::now();
        model.integrate_numerically(&x, tolerance).map(|_| start.elapsed().as_secs_f64() * 1e9 / points as f64)
    };
    Ok((error(&series), (0..5).map(timed).try_fold(f64::INFINITY, |best, time| time.map(|time| best.min(time)))?))
}

fn main() -> cornu::Result<()> {
    let scratch = tempfile::tempdir().expect("a scratch folder");
    let (folder, benches) = (scratch.path(), Path::new(env!("CARGO_MANIFEST_DIR")).join("benches"));
    let (tenth, third) = (build(folder, 10), build(folder, 3));
    generate(folder, "solution.py", Language::Python, 3);

    println!(
        "| modes | `values` | shuffled x | `value` | `new` | peer | ratio | generated Python |\n|---|---|---|---|---|---|---|---|"
    );
    let mut costs = Vec::new();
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
        costs.push((count, own));
    }

    println!("\n| modes | points | error of both | DOP853, per point | ratio, with `new` |\n|---|---|---|---|---|");
    for ((count, own), points) in itertools::iproduct!([&costs[0], &costs[2]], [100, POINTS]) {
        let (error, cost) = integration(*count, points)?;
        // Few points are far apart, which costs what shuffling does.
        let series = own[usize::from(points < POINTS)] + own[3] / points as f64;
        println!("| {count} | {points} | {error:.0e} | {cost:.0} ns | {:.1} |", cost / series);
    }
    println!(
        "\nCompiling takes {third:.1} s at order 3 and {tenth:.1} s at order 10, a ratio of {:.1}.",
        tenth / third
    );
    Ok(())
}
