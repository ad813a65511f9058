//! The whole `cornu derive` process beside FLINT and FORM, its reach, and its scaling. Needs Debian's `form`, GNU
//! `time` and python-flint. An argument such as `flint` runs that part alone.

use std::process::{Command, Stdio};
use std::time::Instant;

const CORNU: &str = env!("CARGO_BIN_EXE_cornu");

const SINGLE: &str = "phi'' = 1 + lambda*cos(phi)";

const ROUNDS: usize = 7;

struct Run {
    seconds: f64,
    megabytes: f64,
    /// The lines of `--stats`, as order and terms.
    terms: Vec<usize>,
}

/// One run, with standard output going to a file.
fn run(program: &str, arguments: &[&str]) -> Run {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let out = tempfile::tempfile_in(&folder).expect("a scratch file");
    let mut command = Command::new("time");
    command.args(["-f", "%M", program]).args(arguments).current_dir(&folder).stdout(out).stderr(Stdio::piped());
    let start = Instant::now();
    let output = command.output().expect("GNU time is installed");
    let (seconds, report) = (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{program} failed: {report}");
    let kilobytes: f64 = report.lines().last().and_then(|line| line.parse().ok()).expect("the peak memory");
    let terms = report.lines().filter_map(|line| line.split_whitespace().nth(1)?.parse().ok()).collect();
    Run { seconds, megabytes: kilobytes / 1000.0, terms }
}

/// The median run of each job. They take turns, so that a slow spell of the machine falls on all alike.
fn medians<const N: usize>(jobs: [&dyn Fn() -> Run; N]) -> [Run; N] {
    let mut runs = jobs.map(|_| Vec::new());
    for _ in 0..ROUNDS {
        runs.iter_mut().zip(jobs).for_each(|(runs, job)| runs.push(job()));
    }
    runs.map(|mut runs| {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs.swap_remove(ROUNDS / 2)
    })
}

fn derive(equation: &str, order: usize, options: &[&str]) -> Run {
    run(CORNU, &[&["derive", equation, "--stats", "--order", &order.to_string()], options].concat())
}

fn modes(count: usize) -> String {
    format!("phi'' = 1 + sum(n = 1..{count}, lambda[n]*cos(n*phi - psi[n]))")
}

fn peer(name: &str) -> String {
    format!("{}/benches/peers/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn cell(run: &Run) -> String {
    format!("{:.3} s, {:.0} MB", run.seconds, run.megabytes)
}

fn beside_flint() {
    println!("| compact form, order | FLINT | cornu | ratio |\n|---|---|---|---|");
    for order in [16, 20, 24] {
        let flint = || run("python3", &[&peer("compact.py"), &order.to_string()]);
        let [flint, cornu] = medians([&flint, &|| derive(SINGLE, order, &["--form", "compact"])]);
        println!("| {order} | {} | {} | {:.1} |", cell(&flint), cell(&cornu), flint.seconds / cornu.seconds);
    }
}

fn beside_form() {
    println!("\n| modes | order | `form` | `tform -w2` | cornu | ratio to the faster |\n|---|---|---|---|---|---|");
    for (count, order) in [(1, 11), (3, 6), (10, 4), (20, 3)] {
        let (m, n) = (format!("M={count}"), format!("N={order}"));
        let arguments = ["-w2", "-q", "-d", &m, "-d", &n, &peer("compact.frm")];
        let runs = medians([&|| run("form", &arguments[1..]), &|| run("tform", &arguments), &|| {
            derive(&modes(count), order, &[])
        }]);
        let ratio = runs[0].seconds.min(runs[1].seconds) / runs[2].seconds;
        println!("| {count} | {order} | {} | {ratio:.1} |", runs.each_ref().map(cell).join(" | "));
    }
}

fn reach() {
    let jobs: [(&str, &[&str], usize); 3] =
        [(SINGLE, &["--form", "compact"], 26), (SINGLE, &[], 20), ("omega' = 1 + kappa*cos(x*omega)", &[], 10)];
    println!(
        "\n| order | compact form | one mode, the paper's form | frequency equation, one mode |\n|---|---|---|---|"
    );
    for order in [4, 6, 8, 10, 12, 16, 20, 26] {
        let cell = |&(equation, options, highest): &(&str, &[&str], usize)| {
            let run = (order <= highest).then(|| derive(equation, order, options));
            run.map(|run| format!("{} terms, {:.2} s, {:.0} MB", run.terms[order - 1], run.seconds, run.megabytes))
        };
        println!(
            "| {order} | {} |",
            jobs.iter().map(|job| cell(job).unwrap_or_default()).collect::<Vec<_>>().join(" | ")
        );
    }
}

fn scaling() {
    println!("\n| modes | terms | time per term | peak memory | memory per term |\n|---|---|---|---|---|");
    for count in [6, 14, 40] {
        let [run] = medians([&|| derive(&modes(count), 3, &[])]);
        let terms = run.terms.iter().sum::<usize>() as f64;
        let (time, memory) = (run.seconds * 1e6 / terms, run.megabytes * 1e6 / terms);
        println!("| {count} | {terms} | {time:.1} µs | {:.0} MB | {memory:.0} B |", run.megabytes);
    }
}

fn main() {
    let only = std::env::args().skip(1).find(|own| !own.starts_with('-'));
    let parts: [(&str, fn()); 4] =
        [("flint", beside_flint), ("form", beside_form), ("reach", reach), ("scaling", scaling)];
    parts.iter().filter(|part| only.as_ref().is_none_or(|only| only == part.0)).for_each(|part| part.1());
}
