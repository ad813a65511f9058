//! Which columns a table has. A header is understood or refused, never skipped.

use itertools::Itertools;

use super::cells::{cells, delimiter, uncommented};
use super::plain_name;
use crate::error::nearest;
use crate::{Error, ErrorKind, Result};

/// The columns that a table should have. The first is the mode number.
pub struct Columns {
    /// For each, its name and then its other headings.
    pub headings: Vec<Vec<String>>,
    /// How many of them, from the first, must be there.
    pub required: usize,
    pub shape: String,
}

/// For each cell of a row, which column it is.
pub struct Header {
    pub places: Vec<Option<usize>>,
    pub warnings: Vec<String>,
}

pub fn error(cause: impl Into<String>, mend: impl Into<String>) -> Error {
    Error::new(ErrorKind::Table, cause, mend)
}

/// Without a comment's mark, a leading `columns:`, and numbers as in `2:phase` or `(2) phase`.
fn headings(line: &str) -> Vec<&str> {
    let line = line.trim_start_matches(['#', ' ', '\u{feff}']);
    let line = ["columns:", "Columns:"].iter().find_map(|lead| line.strip_prefix(lead)).unwrap_or(line);
    let is_mark = |c: char| c.is_ascii_digit() || ":.()[] ".contains(c);
    let named = cells(line, delimiter(line)).into_iter().filter(|cell| cell.is_empty() || !cell.chars().all(is_mark));
    named.map(|cell| cell.trim_start_matches(is_mark)).collect()
}

impl Columns {
    /// n, amplitude and, optionally, phase.
    pub fn of_modes() -> Self {
        let headings = ["n,mode,mode number", "amplitude,amp,lambda,kappa", "phase,psi,chi,dpsi,dchi"];
        let headings = headings.map(|list| list.split(',').map(str::to_owned).collect()).into();
        Self { headings, required: 2, shape: "the columns are n, amplitude and, optionally, phase".to_owned() }
    }

    /// The index, and a column for each indexed symbol.
    pub fn named(index: &str, symbols: &[String]) -> Self {
        let index = Self::of_modes().headings.swap_remove(0).into_iter().chain([index.to_owned()]).collect();
        let headings: Vec<_> = [index].into_iter().chain(symbols.iter().map(|name| vec![name.clone()])).collect();
        Self { required: headings.len(), headings, shape: format!("the header must name n, {}", symbols.join(", ")) }
    }

    pub fn name(&self, column: usize) -> &str {
        &self.headings[column][0]
    }

    /// Letter case counts only where it tells two columns apart. A negated name is not that column.
    pub fn find(&self, heading: &str) -> Option<usize> {
        if heading.trim_matches('$').starts_with('-') {
            return None;
        }
        let plain = |name: &str| name.replace(['_', '-'], " ");
        let whole = plain(&plain_name(heading.trim_matches('$')));
        let ends = ["(rad)", "[rad]", "(radians)", "[n]", " n", " N", " k"];
        let bare = ends.iter().fold(whole.as_str(), |name, end| name.trim_end_matches(end).trim());
        let search = |is_same: &dyn Fn(String) -> bool| {
            self.headings.iter().position(|own| own.iter().any(|own| is_same(plain(own))))
        };
        search(&|own| own == whole || own == bare).or_else(|| search(&|own| own.eq_ignore_ascii_case(bare)))
    }

    /// A line that names a column. A comment must also have a word for each cell of a row, or start with two names.
    pub fn could_be_header(&self, line: &str, width: usize) -> bool {
        let named: Vec<bool> = headings(line).iter().map(|heading| self.find(heading).is_some()).collect();
        let fits = !uncommented(line).is_empty() || named.len() == width || named.starts_with(&[true, true]);
        named.contains(&true) && fits
    }

    pub fn header(&self, row: usize, line: &str) -> Result<Header> {
        let headings = headings(line);
        let places: Vec<Option<usize>> = headings.iter().map(|heading| self.find(heading)).collect();
        let missing: Vec<usize> = (0..self.headings.len()).filter(|&column| !places.contains(&Some(column))).collect();
        let lacks = missing.first().filter(|&&column| column < self.required);
        let mut warnings = Vec::new();
        for (heading, _) in headings.iter().zip(&places).filter(|(heading, at)| at.is_none() && !heading.is_empty()) {
            let cause = format!("row {row}: the column `{heading}` is not known");
            let names = || missing.iter().flat_map(|&column| &self.headings[column]).map(String::as_str);
            if let Some(name) = nearest(heading, names()) {
                return Err(error(cause, format!("did you mean `{name}`?")));
            }
            let plain = plain_name(heading.trim_matches('$')).to_lowercase();
            let mut angles = names().chain(["ph", "ang", "arg", "theta", "delta", "deg", "rad", "shift", "offset"]);
            let is_angle = !missing.is_empty() && angles.any(|name| plain.contains(name));
            if lacks.is_some() || is_angle || is_other_unit(heading) && uncommented(line).is_empty() {
                return Err(error(cause, format!("{} (in radians)", self.shape)));
            }
            warnings.push(format!("the column `{}` is ignored", heading.escape_debug()));
        }
        if let Some(&column) = lacks {
            return Err(error(format!("row {row}: the header has no column {}", self.name(column)), &self.shape));
        }
        match places.iter().flatten().duplicates().next() {
            Some(&twice) => {
                Err(error(format!("row {row}: the header has the column {} twice", self.name(twice)), &self.shape))
            }
            None => Ok(Header { places, warnings }),
        }
    }

    /// Refuses a table whose title or comments describe its columns in a way that reading it would pass over.
    pub fn check_remarks(&self, remarks: &[(usize, &str)], has_header: bool, width: usize) -> Result<()> {
        let mend = format!("put a header above the rows: {} (in radians)", self.shape);
        let mut named = Vec::new();
        for &(row, line) in remarks {
            let words = || line.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
            let own: Vec<usize> = words().filter_map(|word| self.find(word)).filter(|&column| column > 0).collect();
            let is_about_phases =
                own.iter().any(|&column| column > 1) || line.to_lowercase().contains("unit") || line.contains("phases");
            if is_about_phases && is_other_unit(line) {
                return Err(error(
                    format!("row {row} gives a unit other than radians"),
                    "convert the phases, and say so there",
                ));
            }
            named.extend(own);
            let is_swapped = named.first() == Some(&2) && named.contains(&1);
            let is_complex = words().any(|word| matches!(word.to_lowercase().as_str(), "im" | "imag" | "imaginary"));
            let is_last = row == remarks[remarks.len() - 1].0;
            if !has_header && (is_swapped || is_complex || (is_last && headings(line).len() == width)) {
                return Err(error(
                    format!("row {row} is neither a header nor a mode, but could name the columns"),
                    mend,
                ));
            }
        }
        Ok(())
    }
}

fn is_other_unit(text: &str) -> bool {
    let text = text.to_lowercase();
    let is_unit = |word: &str| matches!(word, "deg" | "degree" | "degrees" | "cycles" | "turns" | "mrad");
    text.contains('°') || text.contains("of pi") || text.split(|c: char| !c.is_alphabetic()).any(is_unit)
}
