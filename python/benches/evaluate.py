"""Times the installed package against the Rust that it generates. It needs rustc."""

import subprocess
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import cornu

POINTS, ROUNDS = 1_000_000, 5
CASES = [
    ("phi'' = 1 + a*cos(phi)", 3),
    ("phi'' = 1 + a*cos(phi)", 8),
    ("omega' = 1 + a*cos(x*omega)", 3),
]
# Rust writes into a buffer that it already has, while each Python call makes its own.
MAIN = f"""
mod resonance;
fn main() {{
    let solution = resonance::Solution::new(std::hint::black_box(0.1)).unwrap();
    let x: Vec<f64> = (0..{POINTS}).map(|at| -20.0 + 40.0 * at as f64 / {POINTS - 1}.0).collect();
    let mut out = vec![0.0; x.len()];
    let once = |_| {{
        let start = std::time::Instant::now();
        solution.values(&x, std::hint::black_box(&mut out));
        start.elapsed().as_secs_f64()
    }};
    println!("{{}}", (0..5).map(once).fold(f64::INFINITY, f64::min));
}}
"""


def best(work: Callable[[], object], number: int) -> float:
    return min(timeit.repeat(work, number=number, repeat=5)) / number


def main() -> None:
    x = np.linspace(-20, 20, POINTS)
    print(f"{'equation':28} order  Rust ms  Python ms  ratio  scalar µs  bind µs")
    for equation, order in CASES:
        problem = cornu.Problem(equation)
        solution = problem.solution({"a": 0.1}, order=order)
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "resonance.rs").write_text(problem.generate("rust", order), encoding="utf-8")
            (folder / "main.rs").write_text(MAIN)
            subprocess.run(["rustc", "--edition=2024", "-Copt-level=3", "main.rs"], cwd=folder, check=True)
            # Taking turns gives both the same share of any other load.
            rounds = [
                (float(subprocess.check_output(folder / "main")), best(partial(solution.value, x), 1))
                for _ in range(ROUNDS)
            ]
        rust, python = np.min(rounds, axis=0)
        scalar = max(best(partial(solution.value, at), 5000) for at in (0.5, 2.0, 15.0))
        bind = best(partial(problem.solution, {"a": 0.05}, order=order), 20)
        print(f"{equation:28} {order:5} {rust * 1e3:8.1f} {python * 1e3:10.1f} {python / rust:6.2f}", end=" ")
        print(f"{scalar * 1e6:10.2f} {bind * 1e6:8.0f}")


if __name__ == "__main__":
    main()
