//! A document as text, which parses back.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::stream::{Printer, Writer};
use super::{Definition, Document};
use crate::expr::text::{INDENT, Memo, WIDTH, continued};
use crate::threads::PerThread;

/// The text as comment lines, broken at blanks.
pub fn comment(mark: &str, text: &str) -> String {
    let (mut lines, mut length) = (mark.to_owned(), 0);
    for word in text.split_whitespace() {
        if length > 0 && length + word.len() > WIDTH - mark.len() {
            _ = write!(lines, "\n{mark}  ");
            length = 2;
        }
        _ = write!(lines, " {word}");
        length += word.len() + 1;
    }
    lines + "\n"
}

/// The equation and the notes, as comments.
pub fn preface(document: &Document, mark: &str) -> String {
    let statements = document.statements.iter().map(|(left, right)| format!("{left} = {right}"));
    let notes = document.notes.iter().map(|note| note.written(str::to_owned, ToString::to_string));
    statements.chain(notes).map(|line| comment(mark, &line)).collect()
}

pub struct TextWriter {
    /// The length of the definition so far, while it fits on one line.
    column: Option<usize>,
}

impl TextWriter {
    pub fn open(document: &Document, out: &mut dyn Write) -> io::Result<Self> {
        out.write_all(preface(document, "#").as_bytes())?;
        Ok(Self { column: None })
    }
}

impl Writer for TextWriter {
    /// The part with its sign as an operator, since it is not yet known whether the parts before it are zero.
    type Printed = String;

    fn printer(&self) -> Printer<String> {
        let memos = PerThread::<Memo>::default();
        Box::new(move |definition, at, part| {
            let column = if at == 0 { definition.left.to_string().len() } else { 3 };
            continued(part.terms(), column, &mut memos.get())
        })
    }

    fn size(printed: &String) -> usize {
        printed.len()
    }

    fn begin(&mut self, out: &mut dyn Write, definition: &Definition) -> io::Result<()> {
        let left = format!("{} = ", definition.left);
        self.column = Some(left.len());
        out.write_all(left.as_bytes())
    }

    fn part(&mut self, out: &mut dyn Write, printed: String, is_first: bool) -> io::Result<()> {
        self.column = self.column.map(|column| column + printed.len()).filter(|&column| column <= WIDTH);
        let (before, rest) = match printed.trim_start().split_once(' ') {
            Some(("+", rest)) if is_first => ("", rest),
            Some(split) if is_first => split,
            _ if self.column.is_some() => ("", printed.as_str()),
            _ => (&INDENT[..4], printed.as_str()),
        };
        out.write_all(before.as_bytes())?;
        out.write_all(rest.as_bytes())
    }

    fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"\n")
    }
}
