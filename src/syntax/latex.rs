//! LaTeX, with the braces put in that TeX does without.
//!
//! An unbraced argument or script is one token, scripts come in either order, and letters side by side are factors.

use super::respell::{Edit, Respelt};
use super::{error, spelling, too_deep};
use crate::{Error, Result, limits};

/// Commands whose argument is a word or a label, and not mathematics.
const VERBATIM: &str = "mathrm mathit mathbf mathcal text textrm operatorname begin end label tag ref";
const ONE_ARGUMENT: &str = "sqrt dot ddot hat tilde bar check bm boldsymbol";

/// Whether there is a command outside the comments. Mathematica's `\[Phi]` is none.
pub fn is_latex(text: &str) -> bool {
    let code = text.lines().filter_map(|line| line.split(['#', '%']).next());
    code.flat_map(|code| code.split('\\').skip(1)).any(|after| !is_wolfram_letter(after))
}

fn is_wolfram_letter(after_backslash: &str) -> bool {
    let letters = after_backslash.strip_prefix('[').filter(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic()));
    letters.is_some_and(|rest| rest.trim_start_matches(|c: char| c.is_ascii_alphabetic()).starts_with(']'))
}

/// Gives the first run of letters that could be read in two ways, for the caller to refuse if nothing else is wrong.
pub fn respell(text: &mut Respelt) -> Result<Option<Error>> {
    let mut scanner = Scanner { text: &text.text, at: 0, edits: Vec::new(), doubt: None };
    while scanner.at < scanner.text.len() {
        scanner.item(0).map_err(|error| text.locate(error))?;
    }
    let (edits, doubt) = (scanner.edits, scanner.doubt.map(|doubt| text.locate(doubt)));
    text.edit(edits);
    // The grammar takes the subscript as part of the name, so it must come first.
    let braced = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}";
    let swapped = format!(r"(\^\s*{braced}|'+)\s*(_\s*(?:\\[a-z]+)?{braced})");
    text.rewrite(&["}_", "} _", "'_"], &swapped, "${2}${1}");
    Ok(doubt)
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    edits: Vec<Edit>,
    doubt: Option<Error>,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !test(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn step(&mut self) {
        self.at += self.rest().chars().next().map_or(0, char::len_utf8);
    }

    fn insert(&mut self, text: &str) {
        self.edits.push((self.at..self.at, text.to_owned()));
    }

    /// One token with its arguments, a group, a number or a run of letters.
    fn item(&mut self, depth: usize) -> Result<()> {
        let (start, first) = (self.at, self.rest().chars().next().unwrap_or(' '));
        if depth > 2 * limits::NESTING {
            return Err(too_deep(&(start..start)));
        }
        self.step();
        match first {
            '\\' => self.command(depth)?,
            '{' => {
                while !self.rest().is_empty() && !self.rest().starts_with('}') {
                    self.item(depth + 1)?;
                }
                self.step();
            }
            '^' => self.argument(Some(depth))?,
            '_' => {
                let letters =
                    self.rest().len() - self.rest().trim_start_matches(|c: char| c.is_ascii_alphabetic()).len();
                if letters > 2 {
                    let cause = "TeX takes only the first of these letters as the subscript";
                    return Err(error(&(self.at..self.at + letters), cause, "put the subscript in braces"));
                }
                self.argument(None)?;
            }
            _ if first.is_ascii_alphabetic() => {
                self.take(|c| c.is_ascii_alphabetic());
                self.letters(start);
            }
            _ => {}
        }
        Ok(())
    }

    fn command(&mut self, depth: usize) -> Result<()> {
        let is_in = |list: &str, name: &str| list.split(' ').any(|own| own == name);
        match self.take(|c| c.is_ascii_alphabetic()) {
            "" if is_wolfram_letter(self.rest()) => drop(self.take(|c| c != ']')),
            "" if self.rest().starts_with("\\[") => drop(self.take(|c| c != ']' && c != '\n')),
            "" => self.step(),
            "frac" | "tfrac" | "dfrac" | "sfrac" => (0..2).try_for_each(|_| self.argument(Some(depth)))?,
            name if is_in(ONE_ARGUMENT, name) => self.argument(Some(depth))?,
            name if is_in(VERBATIM, name) => self.argument(None)?,
            _ => {}
        }
        Ok(())
    }

    /// Puts an argument in braces. Without a depth it is a label, whose letters stay together.
    fn argument(&mut self, depth: Option<usize>) -> Result<()> {
        self.take(char::is_whitespace);
        match (self.rest().chars().next(), depth) {
            (Some('{'), Some(depth)) => self.item(depth + 1)?,
            (Some('{'), None) => self.label(),
            (Some('\\'), None) => {
                self.insert("{");
                self.step();
                if !self.take(|c| c.is_ascii_alphabetic()).is_empty() && self.rest().starts_with('{') {
                    self.label();
                }
                self.insert("}");
            }
            (Some('\\'), Some(depth))
                if !["\\left", "\\cos", "\\sin"].iter().any(|own| self.rest().starts_with(own)) =>
            {
                self.insert("{");
                self.item(depth + 1)?;
                self.insert("}");
            }
            (Some(c), _) if c.is_alphanumeric() => {
                self.insert("{");
                self.step();
                self.insert("}");
            }
            _ => {}
        }
        Ok(())
    }

    fn label(&mut self) {
        let mut open = 0;
        while let Some(c) = self.rest().chars().next() {
            self.step();
            open += i32::from(c == '{') - i32::from(c == '}');
            if open == 0 {
                return;
            }
        }
    }

    /// Two letters are two factors. More may well be meant as a name, so they are refused.
    fn letters(&mut self, start: usize) {
        let word = &self.text[start..self.at];
        let is_module = self.rest().starts_with('.') && spelling::is_module(word);
        match word.len() {
            _ if word.len() == 1 || is_module || spelling::is_known(word) => {}
            2 => self.edits.push((start + 1..start + 1, " ".to_owned())),
            _ => {
                let mend = format!(
                    "put spaces between factors, or write a name as \\mathrm{{{word}}}, in braces if it is a subscript"
                );
                self.doubt.get_or_insert(error(
                    &(start..self.at),
                    format!("`{word}` could be one name or several"),
                    mend,
                ));
            }
        }
    }
}
