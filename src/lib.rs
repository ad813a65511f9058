//! Exact perturbation expansions for the passage of an inspiral through resonance.
//!
//! cornu solves the two equations of Mihaylov and Gair (arXiv:1706.06639) to any order in the amplitudes:
//!
//! ```text
//! phi'' = 1 + sum(n, lambda[n]*cos(n*phi - psi[n]))
//! omega' = 1 + sum(n, kappa[n]*cos(n*x*omega - chi[n]))
//! ```
//!
//! The first may have any start, drive other quantities, and drift. A [`Problem`] is such a system, parsed, and a
//! [`Solution`] is that derived once. From it come formulas (a [`Document`] of [`Expr`]s) and the source of an
//! evaluator. With numbers put in there is a [`Model`] to verify, an [`Evaluator`], and a [`Crossing`] for the jumps.
//!
//! ```
//! use cornu::{Format, Options, Problem, Values};
//!
//! let problem: Problem = "phi'' = 1 + lambda*cos(phi)".parse()?;
//! let formulas = problem.derive(&Options::order(4))?;
//! assert_eq!(formulas.get("sigma_2")?.to_string(), "lambda/2 - sqrt(2)*lambda^2/4");
//! assert!(formulas.render(Format::Latex).contains(r"\rho_{4}(X)"));
//!
//! let model = problem.model(&Values::new().with("lambda", 0.1), None)?;
//! let phi = model.evaluator(&Options::order(10))?;
//! assert!((phi.value(2.0) - 2.1719364385226).abs() < 1e-10);
//! # Ok::<(), cornu::Error>(())
//! ```
//!
//! Turn off the default feature `cli` to leave out the command line's dependencies.

// The layers, each of which uses only those above it. `tests/suite/layers.rs` holds them to that.
mod kernel;

mod error;

pub mod limits;

mod threads;

mod algebra;

mod expr;

mod syntax;

mod system;

mod solve;

mod document;

mod formula;

mod generate;

mod kinds;

mod numeric;

mod api;

#[cfg(feature = "plot")]
mod plot;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use api::{Problem, Solution, Term};
/// An exact rational number.
pub use dashu_ratio::RBig as Rational;
pub use document::{Definition, Document, Format, OrderStats};
pub use error::{Error, ErrorKind, Result};
pub use expr::{Binder, Constant, Expr, Function, Node, Values, fresnel_tail};
pub use formula::Coverage;
pub use generate::Language;
// The kernel's source goes into generated code, where an example that names this crate would not compile.
///
/// ```
/// let mode = cornu::Mode { n: 2, amplitude: 0.1, phase: 0.0 };
/// assert_eq!(cornu::Model::new(cornu::Equation::Phase, 1.0, &[mode])?.modes(), [mode]);
/// # Ok::<(), cornu::Error>(())
/// ```
pub use kernel::common::Mode;
///
/// ```
/// let problem: cornu::Problem = "omega' = 1 + k*cos(x*omega)".parse()?;
/// let formulas = problem.derive(&cornu::Options::order(1).region(cornu::Region::Inner))?;
/// assert!(formulas.get("omega_inner").is_ok() && formulas.get("omega_outer").is_err());
/// # Ok::<(), cornu::Error>(())
/// ```
pub use kernel::frequency::Region;
///
/// ```
/// let problem: cornu::Problem = "phi'' = 1 + a*cos(phi)".parse()?;
/// let formulas = problem.derive(&cornu::Options::order(1).shift(cornu::Shift::Common))?;
/// assert!(formulas.to_string().contains("rho_1(x/sqrt(pi) ± sigma_1)"));
/// # Ok::<(), cornu::Error>(())
/// ```
pub use kernel::phase::Shift;
pub use kinds::Equation;
pub use numeric::{Crossing, Evaluator, Jump, Model, OrderReport, Outcome};
#[cfg(feature = "plot")]
pub use plot::{Show, plot};
pub use syntax::{decode, read_modes};
pub use system::{Form, Options, Table};
pub use threads::interruptible;
