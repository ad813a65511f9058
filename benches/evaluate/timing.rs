//! Times a generated evaluator on the peer's problem. `main.rs` compiles this beside `solution.rs`, with `rustc -O`.
//!
//! Usage: timing MODES. Prints nanoseconds per point for sorted x, shuffled x and single calls, then nanoseconds for
//! `new`, and then the sum of all values.

mod solution;

use std::hint::black_box;
use std::time::Instant;

use solution::{Mode, Solution};

const POINTS: usize = 1_000_000;

/// The best of five runs, in nanoseconds for each of `count` things, and the last run's result.
fn best(count: usize, mut run: impl FnMut() -> f64) -> (f64, f64) {
    let timed = (0..5).map(|_| {
        let start = Instant::now();
        let result = black_box(run());
        (start.elapsed().as_secs_f64() * 1e9 / count as f64, result)
    });
    timed.fold((f64::INFINITY, 0.0), |best, (time, result)| (best.0.min(time), result))
}

/// In blocks, and added up in lanes, as the peer does.
fn total(solution: &Solution, x: &[f64]) -> f64 {
    let (mut out, mut sums) = ([0.0; 4000], [0.0; 16]);
    for block in x.chunks_exact(out.len()) {
        solution.values(block, &mut out);
        out.chunks_exact(16).for_each(|values| sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value));
    }
    sums.iter().sum()
}

fn main() {
    let count: u32 = std::env::args().nth(1).and_then(|count| count.parse().ok()).expect("a number of modes");
    let mode = |n: u32| Mode { n, amplitude: 0.1 / f64::from(n).powf(2.5), phase: 0.7 * f64::from(n) };
    let modes: Vec<Mode> = (1..=count).map(mode).collect();
    let solution = Solution::new(&modes).expect("the modes are valid");
    let x: Vec<f64> = (0..POINTS).map(|at| -20.0 + 40.0 * at as f64 / (POINTS - 1) as f64).collect();
    let shuffled: Vec<f64> = (0..POINTS).map(|at| x[at * 618_033 % POINTS]).collect();

    let (sorted, sum) = best(POINTS, || total(&solution, &x));
    let (scattered, _) = best(POINTS, || total(&solution, &shuffled));
    let (single, _) = best(POINTS / 50, || x.iter().step_by(50).map(|&x| solution.value(x)).sum());
    let (new, _) = best(20, || (0..20).map(|_| Solution::new(black_box(&modes)).map_or(0.0, |own| own.sigma())).sum());
    println!("{sorted} {scattered} {single} {new} {sum}");
}
