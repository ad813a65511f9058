//! Text that is rewritten before it is parsed, and remembers where each byte came from.

use std::ops::Range;

use regex_lite::{Captures, Regex};

use crate::Error;

/// Bytes to take out, and what to put in their place.
pub type Edit = (Range<usize>, String);

pub struct Respelt {
    pub text: String,
    /// For each byte, the bytes of the user's text that it stands for.
    origins: Vec<Range<usize>>,
}

impl Respelt {
    pub fn new(text: String) -> Self {
        let places = text.char_indices().flat_map(|(at, c)| std::iter::repeat_n(at..at + c.len_utf8(), c.len_utf8()));
        Self { origins: places.collect(), text }
    }

    fn origin(&self, span: &Range<usize>) -> Range<usize> {
        let start = self.origins.get(span.start).map_or(self.origins.last().map_or(0, |last| last.end), |at| at.start);
        let ends = self.origins.get(span.clone()).unwrap_or_default().iter().map(|origin| origin.end);
        start..ends.fold(start, usize::max)
    }

    /// The error with its place in the user's text.
    pub fn locate(&self, error: Error) -> Error {
        error.moved(|span| self.origin(&span))
    }

    /// Makes edits that come in order and do not overlap.
    pub fn edit(&mut self, edits: Vec<Edit>) {
        let (mut text, mut origins, mut done) = (String::new(), Vec::new(), 0);
        for (span, new) in edits.into_iter().chain([(self.text.len()..self.text.len(), String::new())]) {
            text += &self.text[done..span.start];
            origins.extend_from_slice(&self.origins[done..span.start]);
            text += &new;
            origins.extend(std::iter::repeat_n(self.origin(&span), new.len()));
            done = span.end;
        }
        *self = Self { text, origins };
    }

    /// Replaces each match for which `new` has an answer. The search is skipped unless the text holds one of the
    /// `marks`, which keeps long plain equations quick.
    pub fn replace(&mut self, marks: &[&str], pattern: &str, mut new: impl FnMut(&Captures) -> Option<String>) {
        if marks.iter().any(|mark| self.text.contains(mark)) {
            let pattern = Regex::new(pattern).expect("the patterns are constants");
            let edits =
                pattern.captures_iter(&self.text).filter_map(|found| Some((found.get(0)?.range(), new(&found)?)));
            self.edit(edits.collect());
        }
    }

    /// The same with a template, in which `${1}` is the first group.
    pub fn rewrite(&mut self, marks: &[&str], pattern: &str, template: &str) {
        self.replace(marks, pattern, |found| {
            let mut new = String::new();
            found.expand(template, &mut new);
            Some(new)
        });
    }
}
