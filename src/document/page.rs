//! A document in LaTeX: one alignment, broken into lines that fit a plain article.

use std::collections::HashMap;
use std::io::{self, Write};

use super::stream::{Printer, Writer};
use super::text::preface;
use super::{Definition, Document};
use crate::expr::latex::layout::Tex;
use crate::expr::latex::{Style, expr, sum};
use crate::{Expr, Node};

/// A 10 pt article has 345 pt; the rest is for the equals sign and for error in the widths.
const LINE: f32 = 322.0;
/// TeX holds a whole alignment in memory, so a long one is cut.
const LINES_PER_ALIGNMENT: usize = 1000;

#[derive(Default)]
pub struct LatexWriter {
    standalone: bool,
    aliases: HashMap<String, String>,
    room: f64,
    left: String,
    right: Tex,
    /// Lines in the open alignment.
    lines: usize,
    /// Whether `right` goes on from lines already written.
    continues: bool,
}

fn aliased(expr: &Expr, aliases: &HashMap<String, String>) -> Expr {
    let alias = |part: &Expr| aliases.get(super::signature(part)?.0).cloned();
    match (expr.node(), alias(expr)) {
        _ if aliases.is_empty() || !expr.any(&|part| alias(part).is_some()) => expr.clone(),
        (Node::Call(_, arguments), Some(name)) => Expr::call(&name, arguments.clone()),
        (_, Some(name)) => Expr::symbol(&name),
        _ => expr.map_children(|child| aliased(child, aliases)),
    }
}

impl LatexWriter {
    pub fn open(document: &Document, standalone: bool, out: &mut dyn Write) -> io::Result<Self> {
        out.write_all(preface(document, "%").replace('±', "+-").replace('∓', "-+").as_bytes())?;
        let aliases = document.aliases.clone();
        let width = |own: &Definition| expr(&aliased(&own.left, &aliases), Style::Display).width();
        let widest = document.definitions.iter().map(width).fold(30.0, f32::max);
        let room = (document.width.map_or(LINE, |width| width - 23.0) - widest).into();
        let mut writer = Self { standalone, aliases, room, ..Self::default() };
        if standalone {
            writeln!(out, "\\documentclass{{article}}\n\\usepackage{{amsmath}}\n\\begin{{document}}")?;
        }
        writeln!(out, "\\begingroup\n\\allowdisplaybreaks")?;
        if standalone && !document.statements.is_empty() {
            let what = if document.statements.len() > 1 { "system" } else { "equation" };
            writeln!(out, "\\raggedright\nPerturbative solution of the {what}")?;
            for (left, right) in &document.statements {
                (writer.left, writer.right, writer.continues) = (left.to_latex(), expr(right, Style::Display), false);
                writer.end(out)?;
            }
            writer.end_alignment(out)?;
            let math = |math: &Expr| format!("${}$", expr(math, Style::Inline).trimmed());
            for note in &document.notes {
                writeln!(out, "{}", note.written(|words| words.replace(">=", "$\\geq$"), math))?;
            }
        }
        Ok(writer)
    }

    fn end_alignment(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if std::mem::take(&mut self.lines) > 0 { writeln!(out, "\n\\end{{align*}}") } else { Ok(()) }
    }

    fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        for line in std::mem::take(&mut self.right).lines(self.room) {
            if self.lines >= LINES_PER_ALIGNMENT {
                self.end_alignment(out)?;
            }
            match (self.lines, self.continues) {
                (0, false) => write!(out, "\\begin{{align*}}\n{} ={{}}", self.left)?,
                (0, true) => write!(out, "\\begin{{align*}}\n\\hphantom{{{} ={{}}}}", self.left)?,
                (_, false) => write!(out, " \\\\[1ex]\n{} ={{}}", self.left)?,
                (_, true) => write!(out, " \\\\\n  ")?,
            }
            // The braces keep a leading sign unary.
            match ["-", "\\pm", "\\mp"].into_iter().find(|sign| !self.continues && line.starts_with(sign)) {
                Some(sign) => write!(out, "& {{{sign}}}{}", &line[sign.len()..])?,
                None => write!(out, "& {line}")?,
            }
            (self.lines, self.continues) = (self.lines + 1, true);
        }
        Ok(())
    }
}

impl Writer for LatexWriter {
    /// The first term, which may yet turn out to lead; the same as it looks when it follows; and the others.
    type Printed = (Expr, Option<Tex>, Tex);

    fn printer(&self) -> Printer<Self::Printed> {
        let aliases = self.aliases.clone();
        Box::new(move |_, at, part| {
            let part = aliased(part, &aliases);
            let (first, rest) = part.terms().split_at(1);
            (first[0].clone(), (at > 0).then(|| sum(first, Style::Display, false)), sum(rest, Style::Display, false))
        })
    }

    fn size((_, first, rest): &Self::Printed) -> usize {
        8 * (first.as_ref().map_or(0, |first| first.source.len()) + rest.source.len())
    }

    fn begin(&mut self, _: &mut dyn Write, definition: &Definition) -> io::Result<()> {
        (self.left, self.continues) = (aliased(&definition.left, &self.aliases).to_latex(), false);
        Ok(())
    }

    fn part(&mut self, out: &mut dyn Write, (first, following, rest): Self::Printed, is_first: bool) -> io::Result<()> {
        // Short parts share a line.
        if f64::from(self.right.width()) > 10.0 * self.room {
            self.flush(out)?;
        }
        let first = following.filter(|_| !is_first).unwrap_or_else(|| expr(&first, Style::Display));
        for tex in [first, rest].into_iter().filter(|tex| !tex.source.is_empty()) {
            if !self.right.source.is_empty() {
                self.right.may_break(false);
            }
            self.right.append(tex);
        }
        Ok(())
    }

    fn end(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.flush(out)
    }

    fn close(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.end_alignment(out)?;
        writeln!(out, "\\endgroup")?;
        if self.standalone { writeln!(out, "\\end{{document}}") } else { Ok(()) }
    }
}
