//! Reading printed text back.

use std::str::FromStr;

use super::{Definition, Document, signature};
use crate::syntax::{self, Lowering, Reading};
use crate::{Error, ErrorKind, Node, Result};

impl FromStr for Document {
    type Err = Error;

    /// A definition starts at the beginning of a line, and goes on over the indented lines below it.
    fn from_str(text: &str) -> Result<Self> {
        let lines = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1));
        let starts: Vec<usize> =
            lines.filter(|&at| text[at..].starts_with(|c: char| !c.is_whitespace() && c != '#')).collect();
        let first = starts.first().map_or(text, |&start| &text[..start]);
        if first.lines().any(|line| !line.trim().is_empty() && !line.trim().starts_with('#')) {
            return Err(Error::new(ErrorKind::Syntax, "the first definition is indented", "start it at the margin"));
        }
        let definition = |(&start, end): (&usize, usize)| {
            definition(&text[start..end]).map_err(|error| error.moved(|span| span.start + start..span.end + start))
        };
        let definitions = starts.iter().zip(starts.iter().skip(1).copied().chain([text.len()])).map(definition);
        Ok(Self { definitions: definitions.collect::<Result<_>>()?, ..Self::default() })
    }
}

fn definition(text: &str) -> Result<Definition> {
    let malformed = || {
        Error::new(ErrorKind::Syntax, "this is not a definition", "write name = ... or name(x) = ...")
            .at(&(0..text.trim_end().len()))
    };
    let sides = syntax::definition(text)?;
    let [left, right] = &sides[..] else { return Err(malformed()) };
    let mut lowering = Lowering::new(text.len(), Reading::Definition);
    let left = lowering.expr(left)?;
    let (_, parameters) = signature(&left).ok_or_else(malformed)?;
    if !parameters.iter().all(|parameter| matches!(parameter.node(), Node::Symbol(_, None))) {
        return Err(malformed());
    }
    Ok(Definition::new(left.clone(), lowering.expr(right)?))
}
