//! Every call into the library passes through here, so that errors and panics become `cornu.Error` and Ctrl-C works.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::prelude::*;

pyo3::import_exception!(cornu._errors, Error);

pub struct Failure(PyErr);

impl Failure {
    fn new(kind: &str, cause: impl Into<String>, mend: impl Into<String>, place: Option<(usize, usize)>) -> Self {
        Self(Error::new_err((cause.into(), mend.into(), kind.to_owned(), place)))
    }

    pub fn value(cause: impl Into<String>, mend: impl Into<String>) -> Self {
        Self::new("Value", cause, mend, None)
    }

    /// An error in reading `text`. Python counts its place in characters.
    pub fn within(error: &cornu::Error, text: &str) -> Self {
        let characters = |end: usize| text.char_indices().take_while(|&(at, _)| at < end).count();
        let place =
            error.span().filter(|_| !text.is_empty()).map(|span| (characters(span.start), characters(span.end)));
        Self::new(&format!("{:?}", error.kind()), error.cause(), error.mend(), place)
    }
}

impl From<cornu::Error> for Failure {
    fn from(error: cornu::Error) -> Self {
        Self::within(&error, "")
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

pub type Result<T> = std::result::Result<T, Failure>;

/// For work that derives nothing. It must not use rayon, whose global pool does not survive a fork.
pub fn quickly<T>(work: impl FnOnce() -> Result<T>) -> PyResult<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let mend = "this is a bug in cornu: please report it with the equation";
        Err(Failure::new("Internal", message.unwrap_or("an internal error"), mend, None))
    });
    outcome.map_err(|failure| failure.0)
}

/// For work that may be long: it runs without the GIL, on threads that end with it, until a signal handler raises.
pub fn patiently<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    py.detach(|| {
        let mut signals = Ok(());
        quickly(|| {
            let outcome = cornu::interruptible(work, || {
                signals = check_signals();
                signals.is_err()
            });
            signals?;
            outcome.expect("only a signal stops the work")
        })
    })
}

pub fn check_signals() -> PyResult<()> {
    Python::attach(|py| py.check_signals())
}
