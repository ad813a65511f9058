//! From text to a tree that remembers its places, and from that tree to expressions.

mod call;
mod cells;
mod decode;
mod derivatives;
mod header;
mod labels;
mod latex;
mod lower;
mod marks;
mod products;
mod respell;
mod spelling;
mod statements;
mod table;
mod term;
mod tree;

use std::str::FromStr;

use pest::Parser;
use pest::error::InputLocation;

pub use decode::decode;
pub use header::Columns;
pub use lower::{IMAGINARY, Lowering};
pub use spelling::plain_name;
pub use statements::{Given, Primed, Statements};
pub use table::{read as read_table, read_modes};
pub use tree::{Ast, Range, Span, Syntax};

use crate::{Error, ErrorKind, Expr, Result, limits};

#[derive(pest_derive::Parser)]
#[grammar = "grammar/cornu.pest"]
struct Grammar;

/// What a text is meant to be.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Reading {
    Equation,
    #[default]
    Expression,
    /// A definition as cornu prints it.
    Definition,
}

impl Reading {
    /// The most digits in a number, and the largest exponent. A result holds powers of what its equation held.
    fn digits(self) -> usize {
        limits::DIGITS * if self == Reading::Definition { limits::SIGMA_ORDER } else { 1 }
    }
}

/// The text with blanks in place of its comments, byte for byte so that places still hold. These are `#` to the end
/// of the line, `(* … *)` and, in LaTeX, `%` to the end of the line.
pub fn without_comments(text: &str) -> String {
    let is_latex = latex::is_latex(text);
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(start) = rest.find(|c| c == '#' || c == '(' || (c == '%' && is_latex)) {
        let comment = &rest[start..];
        let length = match comment.strip_prefix('(') {
            Some(after) if after.starts_with('*') => match after[1..].find("*)") {
                Some(end) => end + 4,
                None => break,
            },
            Some(_) => 0,
            // An odd number of backslashes escapes it.
            None if rest[..start].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1 => 0,
            None => comment.find(['\n', '\r']).unwrap_or(comment.len()),
        };
        let code = start + usize::from(length == 0);
        kept.push_str(&rest[..code]);
        kept.extend(std::iter::repeat_n(' ', length));
        rest = &rest[code + length..];
    }
    kept + rest
}

/// Parses a user's text in any notation, and gives it to `then`, whose errors keep their places.
pub fn read<T>(text: &str, reading: Reading, then: impl FnOnce(Statements) -> Result<T>) -> Result<T> {
    let (is_latex, text) = (latex::is_latex(text), without_comments(text));
    outside_brackets(&text)?;
    // Parsing a whole mebibyte of short terms would take too long, only for the result to be refused.
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let marks = text.chars().filter(|c| !c.is_ascii_alphanumeric() && !c.is_whitespace());
    if reading == Reading::Equation && words.count() + marks.count() > limits::SYMBOLS {
        let cause = format!("the names, numbers and operators are over the limit of {}", limits::SYMBOLS);
        return Err(limits::exceeded(cause, "write the modes as a sum"));
    }
    let mut text = respell::Respelt::new(text);
    marks::respell(&mut text);
    if reading == Reading::Equation {
        statements::part(&mut text)?;
        derivatives::respell(&mut text);
    }
    marks::respell_as_commands(&mut text);
    let doubt = if is_latex { latex::respell(&mut text)? } else { None };
    let statement = statement(&text.text, reading, is_latex).map_err(|error| text.locate(error))?;
    doubt.map_or_else(|| then(statement).map_err(|error| text.locate(error)), Err)
}

/// A text that has been read, with `;` between its statements, so that its line ends no longer matter.
pub fn on_one_line(text: &str) -> String {
    let mut parted = respell::Respelt::new(text.to_owned());
    if statements::part(&mut parted).is_ok() && parted.text.matches('=').count() > 1 {
        parted.text
    } else {
        text.to_owned()
    }
}

/// The sides of a definition as cornu prints it.
pub fn definition(text: &str) -> Result<Vec<Ast>> {
    Ok(statement(&without_comments(text), Reading::Definition, false)?.equations.concat())
}

fn statement(text: &str, reading: Reading, is_latex: bool) -> Result<Statements> {
    outside_brackets(text)?;
    let pairs = Grammar::parse(Rule::text, text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        unexpected(text, at)
    })?;
    statements::build(text, reading, is_latex, pairs)
}

fn error(span: &Span, cause: impl Into<String>, mend: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, cause, mend).at(span)
}

fn too_deep(span: &Span) -> Error {
    let cause = format!("the nesting is over the limit of {}", limits::NESTING);
    limits::exceeded(cause, "remove brackets that are not needed").at(span)
}

/// The marks outside all brackets that can end a side or a statement. This also bounds the parser's recursion, and
/// names a bracket without a partner better than the parser can.
fn outside_brackets(text: &str) -> Result<Vec<(usize, char)>> {
    let (mut open, mut marks, mut escaped) = (Vec::new(), Vec::new(), false);
    for (at, c) in text.char_indices() {
        let span = at..at + 1;
        match c {
            // \( \) \[ \] only mark mathematics, but \[Phi] is a name.
            '(' | ')' | ']' if escaped => {}
            '[' if escaped
                && !text[at + 1..].trim_start_matches(|c: char| c.is_ascii_alphabetic()).starts_with(']') => {}
            '(' | '[' | '{' if open.len() == limits::NESTING => return Err(too_deep(&span)),
            '(' | '[' | '{' => open.push((at, c)),
            ')' | ']' | '}' => match open.pop() {
                Some((_, opener)) if matches!((opener, c), ('(', ')') | ('[', ']') | ('{', '}')) => {}
                Some((_, opener)) => {
                    return Err(error(&span, format!("`{c}` closes a `{opener}`"), "match the brackets"));
                }
                None => return Err(error(&span, format!("this `{c}` closes nothing"), "remove it, or open a bracket")),
            },
            '=' | ';' | ',' | '\n' if open.is_empty() && !escaped => marks.push((at, c)),
            '\\' if open.is_empty() && escaped => marks.push((at - 1, '\n')),
            _ => {}
        }
        escaped = c == '\\' && !escaped;
    }
    open.pop().map_or(Ok(marks), |(at, c)| Err(error(&(at..at + 1), format!("this `{c}` is never closed"), "close it")))
}

/// The error for a comma between digits at or just before `at`.
fn decimal_comma(text: &str, at: usize) -> Option<Error> {
    let comma = (at.saturating_sub(1)..=at).find(|&comma| {
        let around = text.as_bytes().get(comma.saturating_sub(1)..comma + 2);
        matches!(around, Some([before, b',', after]) if before.is_ascii_digit() && after.is_ascii_digit())
    })?;
    Some(error(&(comma..comma + 1), "a comma between digits is not a decimal point", "write 0.1, not 0,1"))
}

fn unexpected(text: &str, at: usize) -> Error {
    let example = "an equation reads like phi'' = 1 + lambda*cos(phi)";
    match text[at..].chars().next() {
        None if text.trim().is_empty() => Error::new(ErrorKind::Syntax, "there is nothing to read", example),
        None => {
            let last = text.trim_end().char_indices().next_back().map_or(0..0, |(at, c)| at..at + c.len_utf8());
            error(&last, "the text ends where a term should follow", "complete it, or remove the last operator")
        }
        Some(c) => decimal_comma(text, at).unwrap_or_else(|| {
            let cause =
                if c.is_ascii_graphic() { format!("`{c}`") } else { format!("the character U+{:04X}", c as u32) };
            error(&(at..at + c.len_utf8()), format!("{cause} is not expected here"), example)
        }),
    }
}

impl FromStr for Expr {
    type Err = Error;

    fn from_str(text: &str) -> Result<Expr> {
        read(text, Reading::Expression, |statement| match &statement.equations.concat()[..] {
            [side] => Lowering::new(text.len(), Reading::Expression).expr(side),
            _ => Err(error(&(0..text.len()), "this is an equation, not an expression", "leave out the `=`")),
        })
    }
}
