//! What the tests share.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use cornu::{Document, Equation, Expr, Mode, Model, Node, Options, Problem, Values};
use itertools::Itertools;
use proptest::test_runner::{Config, RngSeed};

pub const OPEN_PHASE: &str = "phi'' = 1 + sum(n, lambda[n]*cos(n*phi - psi[n]))";
pub const OPEN_FREQUENCY: &str = "omega' = 1 + sum(n, kappa[n]*cos(n*x*omega - chi[n]))";

/// Names that some language reserves or cannot spell, and expressions whose brackets matter. Every printer gets it.
pub const AWKWARD_SYSTEM: &str = "phi'' = -(2 + double) + lambda_1*N/(1 + D)^2*cos(phi - type) + (-I)^3/sqrt(k)*sin(2*phi + self); \
    E' = lambda - phase*abs(np - fn)^(1/3)*cos(phi - 1/(jump*Pi)); int'' = -2^crossing*ln(None)*sin(phi - atan(lambda_))";

/// A value for each parameter, as a list and by name.
pub fn some_values(problem: &Problem) -> (Vec<f64>, Values) {
    let value = |(at, name): (usize, &Expr)| if name.to_string() == "c" { 1.5 } else { 0.11 + 0.013 * at as f64 };
    let numbers: Vec<f64> = problem.parameters().iter().enumerate().map(value).collect();
    let named = problem.parameters().iter().zip(&numbers);
    (numbers.clone(), named.fold(Values::new(), |all, (name, value)| all.with(&name.to_string(), *value)))
}

/// Among these, sums of mode numbers vanish and coincide.
pub const MODE_SETS: [&[u32]; 5] = [&[1, 2], &[1, 3], &[2, 3], &[2, 5], &[1, 2, 3]];

pub fn root(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read(path: &str) -> String {
    std::fs::read_to_string(root(path)).unwrap()
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1706), failure_persistence: None, ..Config::default() }
}

#[track_caller]
pub fn expr(text: &str) -> Expr {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[track_caller]
pub fn problem(text: &str) -> Problem {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// The formulas as a reader gets them: printed as text, and parsed again.
pub fn derive(equation: &str, options: &Options) -> Document {
    problem(equation).derive(options).unwrap().to_string().parse().unwrap()
}

/// An equation whose coefficients are all numbers.
#[track_caller]
pub fn numeric(equation: &str) -> Model {
    problem(equation).model(&Values::new(), None).unwrap()
}

pub fn values(pairs: &[(&str, f64)]) -> Values {
    pairs.iter().fold(Values::new(), |values, (name, value)| values.with(name, *value))
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |most, own| if own.is_nan() { f64::INFINITY } else { own.abs().max(most) })
}

pub fn gap(a: &[f64], b: &[f64]) -> f64 {
    largest(a.iter().zip_eq(b).map(|(a, b)| a - b))
}

/// The system of a case in `golden/crossing`, and each incoming phase and order with its jumps by column,
/// or NaN where it gives none.
pub fn crossing_case(name: &str) -> (String, Vec<(f64, String, Vec<f64>)>) {
    let system = read(&format!("{}/{name}.txt", if name == "emri" { "examples/equations" } else { "golden/crossing" }));
    let (all, columns) = (rows(&read("golden/crossing/jumps.csv")), problem(&system).columns());
    let own = all.iter().filter(|row| row.text("case") == name);
    let groups = own.into_group_map_by(|row| (row.text("incoming"), row.text("order")));
    let jumps = groups.into_iter().sorted_by_key(|own| own.0).map(|((incoming, order), rows)| {
        let value = |column| rows.iter().find(|row| row.text("quantity") == format!("delta_{column}"));
        let jumps = columns.iter().map(|column| value(column).map_or(f64::NAN, |row| row.number("value"))).collect();
        (expr(incoming).evaluate(&Values::new()).unwrap(), order.to_owned(), jumps)
    });
    let jumps: Vec<_> = jumps.collect();
    assert!(!jumps.is_empty());
    (system, jumps)
}

/// The library's numbers and the printed formulas give a case's jumps, to a share of the largest of each column.
pub fn assert_reference_jumps(name: &str, tolerance: f64) {
    let (system, mut cases) = crossing_case(name);
    cases.retain(|case| case.1 != "integrated");
    let (model, columns) = (numeric(&system), problem(&system).columns());
    let sizes: Vec<f64> = (0..columns.len()).map(|at| largest(cases.iter().map(|case| case.2[at]))).collect();
    let mut crossings = HashMap::new();
    let mut through = |order: usize, incoming: f64| match order {
        0 => vec![0.0; columns.len()],
        _ => {
            crossings
                .entry(order)
                .or_insert_with(|| model.crossing(&Options::order(order)).unwrap())
                .jump(incoming)
                .changes
        }
    };
    for (incoming, order, expected) in &cases {
        let own: Vec<f64> = match order.parse::<usize>() {
            Ok(k) => through(k, *incoming).iter().zip(through(k - 1, *incoming)).map(|(a, b)| a - b).collect(),
            _ => model.crossing(&Options::all_orders()).unwrap().jump(*incoming).changes,
        };
        for (at, size) in sizes.iter().enumerate() {
            assert!((own[at] - expected[at]).abs() <= tolerance * size, "{name}, order {order}: {own:?}, {expected:?}");
        }
    }
    if cases.iter().any(|case| case.1 == "3") && name != "emri" {
        let formulas = derive(&system, &Options::order(3).only_jump());
        for (at, column) in columns.iter().enumerate() {
            let formula = formulas.get(&format!("delta_{column}")).unwrap();
            for incoming in cases.iter().map(|case| case.0).dedup() {
                let printed = formula.evaluate(&values(&[("phi_0", incoming)])).unwrap();
                assert_close(printed, through(3, incoming)[at], 1e-12 * sizes[at]);
            }
        }
    }
}

pub fn golden(name: &str) -> Document {
    read(&format!("golden/{name}.txt")).parse().unwrap_or_else(|error| panic!("{name}: {error:?}"))
}

/// An open sum's equation, with the sum written out over the modes.
pub fn listed(open: &str, modes: &[u32]) -> String {
    let (head, term) = open.strip_suffix(')').unwrap().split_once("sum(n, ").unwrap();
    format!("{head}{}", modes.iter().map(|n| format!("sum(n = {n}..{n}, {term})")).join(" + "))
}

pub fn identical(a: &Expr, b: &Expr) -> bool {
    a.is_identical_to(b).unwrap()
}

#[track_caller]
pub fn assert_identical(a: &Expr, b: &Expr) {
    assert!(identical(a, b), "{a}\n  is not\n{b}");
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual:e} is not within {tolerance:e} of {expected:e}");
}

pub fn at(expr: &Expr, values: &Values, x: f64) -> f64 {
    expr.evaluate(&values.clone().with("x", x)).unwrap()
}

fn is_amplitude(expr: &Expr) -> bool {
    matches!(expr.node(), Node::Symbol(name, _) if name.starts_with("lambda") || name.starts_with("kappa"))
}

fn cauchy(a: &[Expr], b: &[Expr]) -> Vec<Expr> {
    (0..a.len()).map(|k| Expr::sum((0..=k).filter_map(|m| Some(a[k - m].clone() * b.get(m)?.clone())))).collect()
}

/// The orders 0 to `order` of a formula in the amplitudes, which are the symbols named lambda… or kappa….
pub fn orders(formula: &Expr, order: usize) -> Vec<Expr> {
    let zero = Expr::from(0);
    let only =
        |k: usize, value: &Expr| (0..=order).map(|m| if m == k { value.clone() } else { zero.clone() }).collect();
    let (outside, inside) = match formula.node() {
        Node::Sum(terms) => {
            let terms: Vec<_> = terms.iter().map(|term| orders(term, order)).collect();
            return (0..=order).map(|k| Expr::sum(terms.iter().map(|term| term[k].clone()))).collect();
        }
        Node::Product(factors) => {
            // Amplitudes go first, since each lowers the order that the other factors are needed to.
            let factors = factors.iter().sorted_by_key(|factor| factor.to_string().len() > 16);
            return factors.fold(only(0, &1.into()), |product: Vec<Expr>, factor| {
                let lowest = product.iter().position(|term| *term != zero).unwrap_or(order);
                cauchy(&product, &orders(factor, order - lowest))
            });
        }
        Node::Power(base, exponent) => (Expr::symbol("z").pow(exponent.clone()), base),
        Node::Function(function, argument) => (function.of(Expr::symbol("z")), argument),
        _ => return only(usize::from(is_amplitude(formula)), formula),
    };
    let mut step = orders(inside, order);
    let centre = std::mem::replace(&mut step[0], zero.clone());
    let (mut derivative, mut power, mut sum) = (outside, only(0, &1.into()), only(0, &zero));
    for j in 1.. {
        if power.iter().all(|term| *term == zero) {
            break;
        }
        let coefficient = derivative.substitute("z", &centre);
        sum = sum.into_iter().zip(&power).map(|(sum, power)| sum + coefficient.clone() * power.clone()).collect();
        (derivative, power) = (derivative.differentiate("z").unwrap() / j, cauchy(&power, &step));
    }
    sum
}

/// Whether two formulas are exactly equal through an order in the amplitudes.
pub fn agree(a: &Expr, b: &Expr, order: usize) -> bool {
    orders(a, order).iter().zip(&orders(b, order)).all(|(a, b)| identical(a, b))
}

pub struct Row(HashMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap()
    }
}

pub fn reference(name: &str) -> Vec<Row> {
    rows(&read(&format!("golden/reference/{name}.csv")))
}

pub fn rows(text: &str) -> Vec<Row> {
    let mut lines = text.lines().map(|line| line.split(',').map(str::to_owned));
    let header = lines.next().unwrap();
    let rows: Vec<Row> = lines.map(|cells| Row(header.clone().zip(cells).collect())).collect();
    assert!(!rows.is_empty());
    rows
}

/// A reference case.
pub struct Case {
    pub name: String,
    pub modes: Vec<Mode>,
}

pub fn cases() -> Vec<Case> {
    let rows = reference("cases");
    let mode =
        |row: &Row| Mode { n: row.number("n") as u32, amplitude: row.number("amplitude"), phase: row.number("phase") };
    let cases = rows.iter().chunk_by(|row| row.text("case"));
    cases.into_iter().map(|(name, rows)| Case { name: name.to_owned(), modes: rows.map(mode).collect() }).collect()
}

impl Case {
    pub fn rows(&self, file: &str) -> Vec<Row> {
        let rows: Vec<Row> = reference(file).into_iter().filter(|row| row.text("case") == self.name).collect();
        assert!(!rows.is_empty());
        rows
    }

    /// The open sum's equation for this case's mode numbers.
    pub fn listed(&self, open: &str) -> String {
        listed(open, &self.modes.iter().map(|mode| mode.n).collect::<Vec<_>>())
    }

    /// Values for the symbols of either listed equation.
    pub fn values(&self) -> Values {
        self.modes.iter().fold(Values::new(), |values, mode| {
            let names =
                [("lambda", mode.amplitude), ("kappa", mode.amplitude), ("psi", mode.phase), ("chi", mode.phase)];
            names.iter().fold(values, |values, (name, value)| values.with(&format!("{name}[{}]", mode.n), *value))
        })
    }

    /// The amplitude that a printed term of order k leaves outside, which it does only for one mode.
    pub fn outside(&self, k: usize) -> f64 {
        if let [mode] = self.modes[..] { mode.amplitude.powi(k as i32) } else { 1.0 }
    }

    pub fn model(&self, equation: Equation) -> Model {
        Model::new(equation, 1.0, &self.modes).unwrap()
    }
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cornu"));
    command.args(arguments).current_dir(root("")).env_remove("RUST_BACKTRACE");
    command
}

pub fn cornu(arguments: &[&str]) -> Output {
    command(arguments).output().unwrap()
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// The standard output of a command that must succeed. A missing tool fails the test.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(output.status.success(), "{command:?} failed:\n{}{}", text(&output.stdout), text(&output.stderr));
    text(&output.stdout)
}
