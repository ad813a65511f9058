//! The one error type.

use std::fmt;
use std::ops::Range;

use crate::kernel;

/// What went wrong, broadly.
///
/// ```
/// assert_eq!("a +".parse::<cornu::Expr>().unwrap_err().kind(), cornu::ErrorKind::Syntax);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not an expression, or could be read in two ways.
    Syntax,
    /// The equation is not one that cornu solves.
    Equation,
    /// A mode table cannot be read.
    Table,
    /// A value is missing, unknown or unusable.
    Value,
    /// The request is not available for this input.
    Unsupported,
    /// A limit on size was reached.
    Limit,
    /// The integral has no closed form in powers, sines, cosines and Fresnel integrals.
    NoClosedForm,
    /// The resonance is strong, so the all-orders shift does not exist.
    StrongResonance,
    /// The start never crosses the resonance.
    Trapped,
    /// A numerical sum or integral did not converge.
    NotConverged,
    /// Two routes to one result disagree.
    CheckFailed,
}

/// A cause, the way to mend it, and the place in the input where there is one.
///
/// ```
/// let error = "phi'' = 1 + a*cos(phi^2)".parse::<cornu::Problem>().unwrap_err();
/// assert!(error.to_string().contains("not linear") && error.span().is_some() && !error.mend().is_empty());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    cause: String,
    mend: String,
    span: Option<Range<usize>>,
}

/// The result of anything that can fail in this crate.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>, mend: impl Into<String>) -> Self {
        Self { kind, cause: printable(&cause.into()), mend: printable(&mend.into()), span: None }
    }

    /// Points at a place, unless a more exact one is already known.
    pub(crate) fn at(mut self, span: &Range<usize>) -> Self {
        self.span.get_or_insert(span.clone());
        self
    }

    /// Moves the place, for an error found in a slice or a respelling of the text.
    pub(crate) fn moved(self, to: impl FnOnce(Range<usize>) -> Range<usize>) -> Self {
        Self { span: self.span.map(to), ..self }
    }

    pub(crate) fn unsupported(cause: impl Into<String>, mend: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, cause, mend)
    }

    pub(crate) fn value(cause: impl Into<String>, mend: impl Into<String>) -> Self {
        Self::new(ErrorKind::Value, cause, mend)
    }

    pub(crate) fn check_failed(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::CheckFailed, cause, "this is a bug in cornu: please report it with the equation")
    }

    /// The kind of error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// What to do about it.
    pub fn mend(&self) -> &str {
        &self.mend
    }

    /// The bytes of the parsed text that are at fault.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }
}

/// Messages quote the input, which may be huge or hold terminal escapes.
fn printable(text: &str) -> String {
    const LONGEST: usize = 400;
    let shown = text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    shown.chain(text.chars().nth(LONGEST).map(|_| '…')).collect()
}

/// The candidate that `word` is most likely a slip for.
pub(crate) fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(40).collect();
    let scored = candidates.into_iter().map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name));
    scored.filter(|&(distance, _)| distance <= word.len().div_ceil(4) && distance < word.len()).min().map(|best| best.1)
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.cause, self.mend)
    }
}

impl std::error::Error for Error {}

impl From<kernel::common::Error> for Error {
    fn from(error: kernel::common::Error) -> Self {
        let kind = match error {
            kernel::common::Error::StrongResonance => ErrorKind::StrongResonance,
            kernel::common::Error::Trapped => ErrorKind::Trapped,
            kernel::common::Error::DriftStart => ErrorKind::Unsupported,
            kernel::common::Error::NotConverged | kernel::common::Error::Separatrix => ErrorKind::NotConverged,
            kernel::common::Error::ModeNumber(1..) | kernel::common::Error::TooStrong => ErrorKind::Limit,
            _ => ErrorKind::Value,
        };
        let (cause, mend) = error.describe();
        Error::new(kind, cause, mend)
    }
}
