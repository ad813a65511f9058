//! Times the generated all-orders solution and jumps. `main.rs` compiles this beside them, with `rustc -O`.
//!
//! `exact MODES POINTS REACH` prints the seconds for `new` and all the values, and the last value. `exact` alone prints
//! the seconds for `new` and one jump, and for each further jump.

mod jump;
mod solution;

use std::hint::black_box;
use std::time::Instant;

fn best(runs: usize, mut run: impl FnMut()) -> f64 {
    let timed = |_| {
        let start = Instant::now();
        run();
        start.elapsed().as_secs_f64()
    };
    (0..runs).map(timed).fold(f64::INFINITY, f64::min)
}

fn amplitude(n: u32) -> f64 {
    0.1 / f64::from(n).powf(2.5)
}

fn main() {
    let arguments: Vec<u32> = std::env::args().skip(1).map(|own| own.parse().expect("a whole number")).collect();
    if let [count, points, reach] = arguments[..] {
        let mode = |n| solution::Mode { n, amplitude: amplitude(n), phase: 0.7 * f64::from(n) };
        let modes: Vec<_> = (1..=count).map(mode).collect();
        let x: Vec<f64> = (0..points).map(|at| f64::from(reach) * f64::from(at) / f64::from(points - 1)).collect();
        let mut out = vec![0.0; x.len()];
        let new = || solution::Solution::new(black_box(&modes)).expect("the modes are valid");
        let seconds = best(20, || new().values(&x, black_box(&mut out)));
        return println!("{seconds} {}", out[x.len() - 1]);
    }
    let mode = |n, k| jump::Mode { n, amplitude: amplitude(n), phase: 0.7 * f64::from(n) + k };
    let [own, a, b, c, d] = [0.0, 1.0, 2.0, 3.0, 4.0].map(|k| [1, 2, 3].map(|n| mode(n, k)));
    let new = || jump::Crossing::new(black_box(&own), &a, &b, &c, &d).expect("the modes are valid");
    let (first, crossing) = (best(200, || _ = black_box(new().jump(0.5))), new());
    let further = best(20, || (0..1000).for_each(|at| _ = black_box(crossing.jump(0.006 * f64::from(at)))));
    println!("{first} {}", further / 1000.0);
}
