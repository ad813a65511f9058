//! Generated code for systems and jumps gives the library's numbers, in every language.

use std::path::Path;
use std::process::Command;

use cornu::{Language, Options, Problem, Values};
use itertools::Itertools;

use crate::common::*;

const DRIFTING: &str = "phi'' + g*phi' = -c + b*E + a*(1 + b*x)*cos(phi - p); E' = 1/2 + m*sin(2*phi)";
const PHASE: f64 = 0.9;

/// The problem, a value for each parameter, and the library's jumps for them.
fn jumps() -> Vec<(Problem, Options, Vec<f64>, Vec<f64>)> {
    let case = |(system, options): (&str, Options)| {
        let (problem, options) = (problem(system), options.only_jump());
        let (numbers, values) = some_values(&problem);
        let jumps = problem.model(&values, None).unwrap().crossing(&options).unwrap().jump(PHASE).changes;
        (problem, options, numbers, jumps)
    };
    [(AWKWARD_SYSTEM, Options::order(3)), (DRIFTING, Options::order(3))].map(case).into()
}

fn arguments(numbers: &[f64]) -> String {
    numbers.iter().map(|own| format!("{own:?}")).join(", ")
}

#[track_caller]
fn assert_prints(command: &mut Command, folder: &Path, expected: &[f64]) {
    let output = succeed(command.current_dir(folder));
    let own: Vec<f64> = output.split_whitespace().map(|word| word.parse().unwrap()).collect();
    own.iter()
        .zip_eq(expected)
        .for_each(|(own, expected)| assert_close(*own, *expected, 1e-12 * expected.abs().max(1.0)));
}

/// Counts allocations, and fails if `measured` makes any.
const COUNTING: &str = "
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    struct Counting;
    unsafe impl GlobalAlloc for Counting {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 { COUNT.fetch_add(1, SeqCst); System.alloc(layout) }
        unsafe fn dealloc(&self, at: *mut u8, layout: Layout) { System.dealloc(at, layout) }
    }
    #[global_allocator]
    static ALLOCATOR: Counting = Counting;
    fn measured<T>(run: impl FnOnce() -> T) -> T {
        let (before, result) = (COUNT.load(SeqCst), run());
        assert_eq!(before, COUNT.load(SeqCst));
        result
    }";

#[test]
fn rust_gives_the_librarys_numbers_without_allocating() {
    let (folder, mut expected) = (tempfile::tempdir().unwrap(), Vec::new());
    let (mut modules, mut main) = (String::new(), String::new());
    let mut add = |problem: &Problem, options: &Options| {
        let name = format!("m{}", modules.matches("mod ").count());
        std::fs::write(folder.path().join(format!("{name}.rs")), problem.generate(Language::Rust, options).unwrap())
            .unwrap();
        modules += &format!("mod {name};\n");
        name
    };
    let (system, mut cases) = (problem(AWKWARD_SYSTEM), jumps());
    let (numbers, values) = some_values(&system);
    let all = system.model(&values, None).unwrap().crossing(&Options::all_orders()).unwrap().jump(PHASE).changes;
    cases.push((system, Options::all_orders().only_jump(), numbers, all));
    for (problem, options, numbers, jumps) in cases {
        main += &format!("let own = {}::Crossing::new({}).unwrap();\n", add(&problem, &options), arguments(&numbers));
        main += &format!("let own = measured(|| own.jump({PHASE}));\n");
        main.extend(problem.columns().iter().map(|name| format!("println!(\"{{}}\", own.delta_{name});\n")));
        expected.extend(jumps);
    }
    let started = "phi'' = c + a*cos(phi); E' = m*sin(phi); q'' = m*cos(2*phi); phi(-2) = 1; phi'(-2) = -3";
    for (system, options) in
        [(started, Options::all_orders()), (started, Options::order(3)), (DRIFTING, Options::order(2))]
    {
        let (problem, is_exact) = (problem(system), options.finite_order().is_none());
        let (numbers, values) = some_values(&problem);
        let library = problem.model(&values, None).unwrap().evaluator(&options).unwrap();
        main += &format!("let own = {}::Solution::new({}).unwrap();\n", add(&problem, &options), arguments(&numbers));
        main.extend(problem.columns().iter().map(|name| format!("println!(\"{{}}\", own.state(1.5).{name});\n")));
        expected.extend(library.state(1.5));
        if is_exact {
            main += "let (x, mut out) = (std::array::from_fn::<f64, 300, _>(|at| at as f64 - 99.0), [0.0; 300]);\n";
            main += "measured(|| (own.values(&x, &mut out), own.state(2.0)));\nprintln!(\"{}\", out[299]);\n";
            expected.push(library.value(200.0));
        }
    }
    std::fs::write(folder.path().join("main.rs"), format!("{modules}{COUNTING}\nfn main() {{\n{main}}}\n")).unwrap();
    succeed(Command::new("rustc").args(["--edition", "2021", "-D", "warnings", "main.rs"]).current_dir(&folder));
    assert_prints(&mut Command::new(folder.path().join("main")), folder.path(), &expected);
}

#[test]
fn c_gives_the_librarys_jumps() {
    for (problem, options, numbers, jumps) in jumps() {
        let folder = tempfile::tempdir().unwrap();
        let prints = problem.columns().iter().map(|name| format!("printf(\"%.17g \", own.delta_{name});")).join("\n");
        let main = format!(
            "#include <stdio.h>\n#include \"jump.h\"\n#include \"jump.h\"\nint main(void) {{
            cornu_crossing crossing;
            if (cornu_crossing_new(&crossing, {})) return 1;
            cornu_jump own = cornu_crossing_jump(&crossing, {PHASE});\n{prints}\nreturn 0;\n}}\n",
            arguments(&numbers)
        );
        std::fs::write(folder.path().join("jump.h"), problem.generate(Language::C, &options).unwrap()).unwrap();
        std::fs::write(folder.path().join("main.c"), main).unwrap();
        let flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "main.c", "-lm", "-o", "main"];
        succeed(Command::new("cc").args(flags).current_dir(&folder));
        assert_prints(&mut Command::new(folder.path().join("main")), folder.path(), &jumps);
    }
}

#[test]
#[ignore = "needs Python with NumPy, ruff and mypy"]
fn python_gives_the_librarys_jumps() {
    for (problem, options, numbers, jumps) in jumps() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("jump.py"), problem.generate(Language::Python, &options).unwrap()).unwrap();
        succeed(Command::new("ruff").args(["check", "--target-version", "py310", "jump.py"]).current_dir(&folder));
        succeed(Command::new("mypy").args(["--strict", "jump.py"]).current_dir(&folder));
        let script = format!(
            "import jump; print(*(own[1] for own in jump.Crossing({}).jump([0, {PHASE}])))",
            arguments(&numbers)
        );
        assert_prints(Command::new("python3").args(["-c", &script]), folder.path(), &jumps);
    }
}

#[test]
fn text_gives_the_librarys_jumps() {
    for (problem, options, _, jumps) in jumps() {
        let (document, values): (_, Values) =
            (derive(&problem.to_string(), &options), some_values(&problem).1.with("phi_0", PHASE));
        for (column, expected) in problem.columns().iter().zip(jumps) {
            let own = document.get(&format!("delta_{column}")).unwrap().evaluate(&values).unwrap();
            assert_close(own, expected, 1e-12 * expected.abs().max(1.0));
        }
    }
}
