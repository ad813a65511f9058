//! One suite for the library, generated Rust and generated Python.

use std::fmt::Write;
use std::process::Command;

use cornu::{Equation, Language, Mode, Model, Options, Region, Shift, Values};
use itertools::Itertools;

use crate::common::*;

const AWKWARD: &str = "phi'' = -2*self + lambda*cos(phi - type) + fn/Y*sin(2*r*phi + modes) + (Lambda - np)^2*cos(phi - sqrt(G0)/mode) \
                       - None*sgn(ORDERS)*cos(3*phi - Solution - lambda_ - abs(x_) - l)";
const EDGES: [f64; 11] =
    [0.0, -0.0, 1e-300, -1e-300, f64::NAN, 1e9, -1e200, f64::MAX, f64::INFINITY, f64::NEG_INFINITY, 3.0];

#[derive(Clone)]
struct Request {
    equation: &'static str,
    options: Options,
    modes: Option<Vec<Mode>>,
    parameters: Vec<f64>,
    x: Vec<f64>,
}

/// The values, the derivatives and the shift; `None` if the numbers were refused.
type Response = Option<(Vec<f64>, Vec<f64>, f64)>;

type Check = Box<dyn Fn(&Request, &Response)>;

fn modes(list: &[(u32, f64, f64)]) -> Vec<Mode> {
    list.iter().map(|&(n, amplitude, phase)| Mode { n, amplitude, phase }).collect()
}

fn open(equation: &'static str, options: Options, modes: Vec<Mode>, x: &[f64]) -> Request {
    Request { equation, options, modes: Some(modes), parameters: Vec::new(), x: x.to_vec() }
}

fn model(request: &Request) -> cornu::Result<Model> {
    let problem = problem(request.equation);
    let given = problem.parameters().iter().zip_eq(&request.parameters);
    problem.model(
        &given.fold(Values::new(), |values, (name, &value)| values.with(&name.to_string(), value)),
        request.modes.as_deref(),
    )
}

/// Each value, and derivative where one is given, is within `tolerance · max(1, |value|)`.
fn expect(expected: Vec<(f64, Option<f64>)>, tolerance: f64) -> Check {
    Box::new(move |_, response| {
        let (values, slopes, _) = response.as_ref().unwrap();
        for ((value, slope), &(expected, expected_slope)) in values.iter().zip(slopes).zip_eq(&expected) {
            assert_close(*value, expected, tolerance * expected.abs().max(1.0));
            expected_slope.inspect(|expected| assert_close(*slope, *expected, tolerance * expected.abs().max(1.0)));
        }
    })
}

/// The values are near a numerical solution, and all the evaluators give the library's numbers.
fn solves(tolerance: f64) -> Check {
    Box::new(move |request, response| {
        let model = model(request).unwrap();
        expect(
            model.integrate_numerically(&request.x, 1e-13).unwrap().into_iter().map(|value| (value, None)).collect(),
            tolerance,
        )(request, response);
        let library = model.evaluator(&request.options).unwrap();
        expect(request.x.iter().map(|&x| (library.value(x), Some(library.derivative(x)))).collect(), 1e-12)(
            request, response,
        );
        assert!(
            model.equation() == Equation::Frequency || (response.as_ref().unwrap().2 - library.shift()).abs() < 1e-14
        );
    })
}

fn edges(request: &Request, response: &Response) {
    let (values, slopes, _) = response.as_ref().unwrap();
    assert!(values[..4].iter().all(|value| value.abs() < 1e-3) && values[0] == values[1] && slopes[0] == slopes[1]);
    assert!(values[4].is_nan() && slopes[4].is_nan());
    for (&x, (&value, &slope)) in EDGES.iter().zip(values.iter().zip(slopes)).skip(5).take(5) {
        let (ratio, slope_fits) = if request.equation == OPEN_PHASE {
            (value / (x / 2.0 * x), slope == x || (slope / x - 1.0).abs() < 1e-9)
        } else {
            (value / x, slope.is_finite())
        };
        assert!(slope_fits && (value.is_infinite() || (ratio - 1.0).abs() < 0.01), "{value} and {slope} at {x}");
    }
}

fn suite() -> Vec<(Request, Check)> {
    let mut suite: Vec<(Request, Check)> = Vec::new();
    for ((listed, order), rows) in
        &reference("phase-formula").iter().chunk_by(|row| (row.text("modes"), row.number("order")))
    {
        let numbers = listed.split(' ').map(|number| number.parse::<f64>().unwrap());
        let modes = numbers.tuples().map(|(n, amplitude, phase)| Mode { n: n as u32, amplitude, phase }).collect();
        let both_sides =
            rows.flat_map(|row| [(row, 1.0), (row, -1.0)]).filter(|(row, side)| *side > 0.0 || row.number("x") > 0.0);
        let (x, expected): (Vec<f64>, _) = both_sides
            .map(|(row, side)| (side * row.number("x"), (row.number("phi"), Some(side * row.number("dphi")))))
            .unzip();
        suite.push((open(OPEN_PHASE, Options::order(order as usize), modes, &x), expect(expected, 1e-13)));
    }
    for case in cases() {
        let rows = case.rows("frequency-orders");
        let by_x = rows.iter().into_group_map_by(|row| row.text("x"));
        let sums =
            by_x.values().map(|rows| (rows[0].number("x"), rows.iter().map(|row| row.number("varpi")).sum::<f64>()));
        let (x, expected): (Vec<f64>, _) = sums.map(|(x, sum)| (x, (x + sum, None))).unzip();
        suite.push((
            open(OPEN_FREQUENCY, Options::order(6).region(Region::Inner), case.modes.clone(), &x),
            expect(expected, 1e-11),
        ));
    }

    let scattered = |count: usize| (0..count).map(|at| (at * 7919 % 1009) as f64 / 42.0 - 12.0).collect::<Vec<_>>();
    let usual = || modes(&[(2, 0.01, 2.1), (1, -0.03, 0.7)]);
    for (equation, options) in [(OPEN_PHASE, Options::order(8)), (OPEN_FREQUENCY, Options::order(5))] {
        let request = |modes: Vec<Mode>, x: &[f64]| open(equation, options.clone(), modes, x);
        suite.extend([0, 1, 3, 5, 31, 33, 1100].map(|count| (request(usual(), &scattered(count)), solves(1e-7))));
        for list in [
            &[][..],
            &[(4, 0.0, 1.0)],
            &[(1, 0.02, 0.3), (1, 0.01, 2.0), (1, 0.0, 0.0)],
            &[(3, 0.02, 1.0), (3, -0.02, 1.0)],
            &[(6, 0.01, 4.0), (9, 0.005, 0.0)],
        ] {
            suite.push((request(modes(list), &scattered(40)), solves(1e-7)));
        }
        suite.push((request(usual(), &EDGES), Box::new(edges)));
        for bad in [(0, 0.1, 0.0), (1001, 0.1, 0.0), (u32::MAX, 0.1, 0.0), (1, f64::NAN, 0.0), (1, 0.1, f64::INFINITY)]
        {
            suite.push((request(modes(&[bad]), &[]), Box::new(|_, response| assert!(response.is_none()))));
        }
    }
    let exact = |modes| open(OPEN_PHASE, Options::order(3).shift(Shift::Exact), modes, &scattered(40));
    suite.push((exact(usual()), solves(1e-5)));
    suite.push((exact(modes(&[(1, 0.6, 0.0), (3, 0.41, 0.0)])), Box::new(|_, response| assert!(response.is_none()))));
    suite.push((
        open(OPEN_FREQUENCY, Options::order(6).region(Region::Inner), usual(), &[6.9, 7.1, -9.0]),
        solves(1e-5),
    ));

    let parameters = vec![1.5, 0.05, 0.4, 0.06, 3.0, 2.0, -0.7, 0.5, 0.3, 2.0, 4.0, 0.01, -5.0, 0.1, 0.2, -0.3, 0.4];
    let awkward = |parameters| Request {
        equation: AWKWARD,
        options: Options::order(4).shift(Shift::Paper),
        modes: None,
        parameters,
        x: scattered(9),
    };
    suite.push((awkward(parameters.clone()), solves(1e-6)));
    for (at, bad) in [(0, 0.0), (4, 0.0), (4, f64::INFINITY), (5, 0.0), (9, -1.0), (12, f64::NAN)] {
        let mut parameters = parameters.clone();
        parameters[at] = bad;
        suite.push((awkward(parameters), Box::new(|_, response| assert!(response.is_none()))));
    }
    let scaled = "omega' = -c + sum(n, eps*kappa[n]/n*sin(n*x*omega))";
    suite.push((
        Request { parameters: vec![2.0, 0.5], ..open(scaled, Options::order(5), usual(), &scattered(40)) },
        solves(1e-7),
    ));
    suite
}

fn run(backend: impl Fn(&[Request]) -> Vec<Response>) {
    let (requests, checks): (Vec<_>, Vec<_>) = suite().into_iter().unzip();
    for ((request, check), response) in requests.iter().zip(checks).zip_eq(backend(&requests)) {
        println!("{} {:?} {:?}", request.equation, request.modes, request.options);
        check(request, &response);
    }
}

fn library(request: &Request, portable: bool) -> Response {
    let evaluator = model(request).ok()?.evaluator(&request.options).ok()?;
    let evaluator = if portable { evaluator.portable() } else { evaluator };
    let mut values = vec![0.0; request.x.len()];
    evaluator.values(&request.x, &mut values);
    assert!(request.x.iter().zip(&values).all(|(&x, value)| value.is_nan() || evaluator.value(x) == *value));
    Some((values, request.x.iter().map(|&x| evaluator.derivative(x)).collect(), evaluator.shift()))
}

/// Writes one module for each kind of request, and gives each request's module.
fn modules(requests: &[Request], language: Language, folder: &std::path::Path) -> Vec<String> {
    let module = |request: &Request| {
        let first = requests
            .iter()
            .position(|other| (other.equation, &other.options) == (request.equation, &request.options))
            .unwrap();
        let path = folder.join(format!("module_{first}.{}", if language == Language::Rust { "rs" } else { "py" }));
        if !path.exists() {
            std::fs::write(path, problem(request.equation).generate(language, &request.options).unwrap()).unwrap();
        }
        format!("module_{first}")
    };
    requests.iter().map(module).collect()
}

/// One line for each request: `refused`, or the values, the derivatives and the shift.
fn responses(output: &str) -> Vec<Response> {
    let numbers = |text: &str| {
        text.split(['[', ']', ',', ' '])
            .filter(|word| !word.is_empty())
            .map(|word| word.parse().unwrap())
            .collect::<Vec<f64>>()
    };
    output
        .lines()
        .map(|line| {
            line.split(';')
                .filter(|_| !line.starts_with("refused"))
                .map(numbers)
                .collect_tuple()
                .map(|(values, slopes, shift)| (values, slopes, shift[0]))
        })
        .collect()
}

fn rust_program(requests: &[Request], folder: &std::path::Path) -> std::path::PathBuf {
    let names = modules(requests, Language::Rust, folder);
    let float = |value: &f64| format!("f64::from_bits({})", value.to_bits());
    let mut program: String = names.iter().unique().map(|name| format!("mod {name};\n")).collect();
    program += "fn shareable<T: Send + Sync + Clone>(solution: T) -> T { solution }\nfn main() {\n";
    for (request, name) in requests.iter().zip(&names) {
        let mode = |mode: &Mode| {
            format!(
                "{name}::Mode {{ n: {}, amplitude: {}, phase: {} }}",
                mode.n,
                float(&mode.amplitude),
                float(&mode.phase)
            )
        };
        let listed = request.modes.iter().map(|modes| format!("&[{}]", modes.iter().map(mode).join(", ")));
        let is_mode_number = |at: usize| request.equation == AWKWARD && at == 5;
        let parameters = request
            .parameters
            .iter()
            .enumerate()
            .map(|(at, value)| if is_mode_number(at) { value.to_string() } else { float(value) });
        let (arguments, x) = (listed.chain(parameters).join(", "), request.x.iter().map(|x| x.to_bits()).join(", "));
        let shift = if request.equation.starts_with("phi") { "solution.sigma()" } else { "0.0" };
        write!(
            program,
            r#"match {name}::Solution::new({arguments}).map(shareable) {{
            Ok(solution) => {{
                let x = [{x}].map(f64::from_bits);
                let mut values = x;
                solution.values(&x, &mut values);
                assert!(x.iter().zip(&values).all(|(&x, value)| value.is_nan() || solution.value(x) == *value));
                println!("{{values:?}};{{:?}};{{:?}}", x.map(|x| solution.derivative(x)), {shift});
            }}
            Err(error) => println!("refused {{}}", (&error as &dyn std::error::Error).to_string().len()),
        }}
"#
        )
        .unwrap();
    }
    std::fs::write(folder.join("main.rs"), program + "}\n").unwrap();
    folder.join("main.rs")
}

#[test]
fn the_library() {
    run(|requests| requests.iter().map(|request| library(request, false)).collect());
}

#[test]
fn the_portable_fallback() {
    run(|requests| requests.iter().map(|request| library(request, true)).collect());
}

#[test]
fn generated_rust() {
    run(|requests| {
        let folder = tempfile::tempdir().unwrap();
        let (source, binary) = (rust_program(requests, folder.path()), folder.path().join("main"));
        succeed(Command::new("rustc").args(["--edition", "2021", "-D", "warnings", "-o"]).arg(&binary).arg(source));
        responses(&succeed(&mut Command::new(binary)))
    });
}

#[test]
#[ignore = "needs clippy"]
fn generated_rust_is_free_of_warnings_even_when_unused() {
    let folder = tempfile::tempdir().unwrap();
    let (mut requests, _): (Vec<_>, Vec<_>) = suite().into_iter().unzip();
    requests.push(Request { equation: "phi'' = 1 + 0.1*sin(phi)", ..requests[0].clone() });
    let names = modules(&requests, Language::Rust, folder.path());
    for (visibility, kind) in [("", "bin"), ("/// A solution.\npub ", "lib")] {
        let root: String = names.iter().unique().map(|name| format!("{visibility}mod {name};\n")).collect();
        std::fs::write(folder.path().join("root.rs"), root + if kind == "bin" { "fn main() {}\n" } else { "" })
            .unwrap();
        for edition in ["2021", "2024"] {
            let arguments =
                ["--edition", edition, "--crate-type", kind, "--emit", "metadata", "-D", "warnings", "root.rs"];
            succeed(Command::new("clippy-driver").args(arguments).current_dir(folder.path()));
        }
    }
}

#[test]
#[ignore = "needs Python with NumPy, ruff and mypy"]
fn generated_python() {
    run(|requests| {
        let folder = tempfile::tempdir().unwrap();
        let names = modules(requests, Language::Python, folder.path());
        let python = |arguments: &[&str]| succeed(Command::new("python3").args(arguments).current_dir(folder.path()));
        python(&["-m", "ruff", "check", "--isolated", "--target-version", "py310", "."]);
        python(&["-m", "mypy", "--strict", "."]);

        let float = |value: &f64| format!("float('{value:?}')");
        let mut program = format!("import numpy as np\nimport {}\n", names.iter().unique().join(", "));
        for (request, name) in requests.iter().zip(&names) {
            let mode = |mode: &Mode| format!("({}, {}, {})", mode.n, float(&mode.amplitude), float(&mode.phase));
            let listed = request.modes.iter().map(|modes| format!("[{}]", modes.iter().map(mode).join(", ")));
            let (arguments, x) =
                (listed.chain(request.parameters.iter().map(float)).join(", "), request.x.iter().map(float).join(", "));
            let shift = if request.equation.starts_with("phi") { "solution.sigma()" } else { "0.0" };
            write!(
                program,
                "try:
    solution, x = {name}.Solution({arguments}), np.array([{x}])
    assert solution.value(np.zeros((2, 0, 3))).shape == (2, 0, 3) and solution.derivative([[1], [2]]).shape == (2, 1)
    assert type(solution.value(1)) is float and abs(solution.value(1) - solution.value([9, 1])[1]) < 1e-15
    print(solution.value(x).tolist(), solution.derivative(x).tolist(), {shift}, sep=';')
except {name}.Error:
    print('refused')
"
            )
            .unwrap();
        }
        std::fs::write(folder.path().join("main.py"), program).unwrap();
        responses(&python(&["-W", "error", "main.py"]))
    });
}

#[test]
fn a_sparse_set_of_modes_pays_only_for_its_own_harmonics() {
    let harmonics = |list: &[(u32, f64, f64)]| {
        let evaluator = Model::new(Equation::Phase, 1.0, &modes(list)).unwrap().evaluator(&Options::order(3)).unwrap();
        format!("{evaluator:?}").matches("Harmonic {").count()
    };
    assert_eq!(harmonics(&[(1, 0.1, 0.3), (2, 0.1, 0.3), (3, 0.1, 0.3), (4, 0.1, 0.3)]), 12);
    assert_eq!(harmonics(&[(1, 0.1, 0.3), (500, 0.1, 0.3)]), 12);
}

#[test]
#[ignore = "needs Python with NumPy"]
fn generated_python_computes_in_doubles_and_keeps_masks() {
    let folder = tempfile::tempdir().unwrap();
    let source = problem("phi'' = c + a*cos(2*r*phi)").generate(Language::Python, &Options::order(3)).unwrap();
    std::fs::write(folder.path().join("own.py"), source).unwrap();
    let program = "import numpy as np; from own import Solution
narrow, wide = Solution(np.float32(3), np.float16(0.125), np.uint8(200)), Solution(3.0, 0.125, 200)
assert narrow.value(np.float32(1000)) == wide.value(1000.0)
assert wide.value(np.ma.array([1.0, 2.0], mask=[False, True])).tolist() == [wide.value(1.0), None]";
    succeed(Command::new("python3").args(["-W", "error", "-c", program]).current_dir(folder.path()));
}
