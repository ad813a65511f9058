//! How a command ends when it does not succeed.

use std::io::{self, IsTerminal, Write};
use std::ops::Range;

use crate::ErrorKind;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// The most of a long line to show on each side of a place.
const CONTEXT: usize = 200;

/// The library's terms for options, and the command line's.
const FLAGS: &[(&str, &str)] = &[
    ("Options::only_sigma", "--only sigma"),
    ("Options::only_jump", "--only jump"),
    ("Options::all_orders", "--order all"),
    ("Region::Auto", "--region auto"),
    ("Crossing::budget", "--budget"),
    ("Problem::with_small", "--small"),
    ("Problem::incoming", "--incoming"),
    ("see Document::definitions", "derive without --only to see the names"),
    ("Options::max_terms", "--max-terms"),
    ("Options::", "--"),
    ("Form::Compact", "--form compact"),
    ("Region::Inner with", "--region inner"),
    ("Shift::Exact", "--shift exact"),
    ("pass them as `modes`", "list them with --modes"),
    ("Values::with(\"", "--set "),
    ("\", 0.1)", "=0.1"),
];

fn in_flags(text: &str) -> String {
    FLAGS.iter().fold(text.to_owned(), |text, (term, flag)| text.replace(term, flag))
}

pub enum Failure {
    /// The reader has gone, which is no error.
    ClosedPipe,
    /// The arguments were wrong, or asked for help.
    Usage(clap::Error),
    /// What to say, and the exit status.
    Message(String, u8),
}

/// Writes to standard error. If that is closed, there is nobody to tell.
pub fn say(text: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(text: impl std::fmt::Display) {
    say(format_args!("warning: {}", in_flags(&text.to_string())));
}

/// The text with its control characters made harmless, byte for byte so that places still hold.
pub fn tame(text: &str) -> String {
    let is_harmful = |c: char| c.is_control() && c != '\n' && c != '\t';
    text.chars().map(|c| if is_harmful(c) { " ".repeat(c.len_utf8()) } else { c.into() }).collect()
}

impl Failure {
    pub fn new(cause: impl std::fmt::Display, mend: impl std::fmt::Display) -> Self {
        Self::Message(tame(&format!("error: {cause}\n  help: {mend}")), 2)
    }

    /// An error in a named input, shown at its place if it has one.
    pub fn within(error: &crate::Error, origin: Option<&str>, source: &str) -> Self {
        let Some(span) = error.span() else {
            let Some(origin) = origin else { return error.clone().into() };
            return Self::new(format!("{origin}: {}", error.cause()), in_flags(error.mend()));
        };
        let (window, span) = excerpt(source, span);
        let (shown, origin) = (tame(&source[window.clone()]), origin.map(tame));
        let first_line = 1 + source[..window.start].matches('\n').count();
        let snippet = Snippet::source(shown.as_str()).line_start(first_line).path(origin.as_deref());
        let group =
            Level::ERROR.primary_title(error.cause()).element(snippet.annotation(AnnotationKind::Primary.span(span)));
        let has_colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
        let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
        Self::Message(renderer.render(&[group.element(Level::HELP.message(in_flags(error.mend())))]), 2)
    }

    pub fn report(self) -> u8 {
        match self {
            Self::ClosedPipe => 0,
            Self::Usage(error) => {
                let _ = error.print();
                error.exit_code() as u8
            }
            Self::Message(text, status) => {
                say(text);
                status
            }
        }
    }
}

/// The bytes to show around a place, and the place within them.
fn excerpt(source: &str, span: Range<usize>) -> (Range<usize>, Range<usize>) {
    let boundary = |at: usize| (0..=at.min(source.len())).rfind(|&at| source.is_char_boundary(at)).unwrap_or(0);
    let start = boundary(span.start);
    let end = boundary(span.end.clamp(start, start + CONTEXT));
    let window = boundary(start.saturating_sub(CONTEXT))..boundary(end + CONTEXT);
    (window.clone(), start - window.start..end - window.start)
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        let status = if error.kind() == ErrorKind::CheckFailed { 1 } else { 2 };
        Self::Message(in_flags(&format!("error: {}\n  help: {}", error.cause(), error.mend())), status)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(format!("cannot write the output: {error}"), "check the space and the permissions there"),
        }
    }
}
