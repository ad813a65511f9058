//! A line of a table, as cells and numbers.

use itertools::Itertools;

use crate::{Expr, Values};

pub fn uncommented(line: &str) -> &str {
    let line = line.trim_matches(|c: char| c == ' ' || c == '\u{feff}');
    if line.starts_with("\"#") { "" } else { line.split('#').next().unwrap_or_default().trim_end_matches(' ') }
}

pub fn delimiter(line: &str) -> char {
    let line = uncommented(line).trim();
    let unquoted = line.split('"').step_by(2).join("q");
    // In "1 0,1 0,7" the commas are decimal: blanks part cells that no comma parts.
    let words: Vec<&str> = unquoted.split_whitespace().collect();
    let parted_by_blanks = words.windows(2).any(|pair| !pair[0].ends_with(',') && !pair[1].starts_with(','));
    let all_numbers = || words.iter().all(|word| number(word, true).is_some());
    match ";|\t,".chars().find(|&mark| unquoted.contains(mark)) {
        Some('\t') if words.iter().any(|word| word.ends_with(',')) => ',',
        Some('\t') if line.contains(' ') && all_numbers() && !line.contains("\t\t") => ' ',
        Some(',') if parted_by_blanks && all_numbers() => ' ',
        Some(mark) => mark,
        None => ' ',
    }
}

/// A delimiter between quotes is part of its cell.
pub fn cells(line: &str, delimiter: char) -> Vec<&str> {
    let mut is_quoted = false;
    let cells = uncommented(line).split(|c: char| {
        is_quoted ^= c == '"';
        !is_quoted && (c == delimiter || (delimiter == ' ' && c.is_whitespace()))
    });
    cells.filter(|cell| delimiter != ' ' || !cell.is_empty()).map(|cell| cell.trim().trim_matches('"').trim()).collect()
}

/// Any number that an equation could hold, and those of Fortran.
pub fn number(cell: &str, decimal_comma: bool) -> Option<f64> {
    let cell = if decimal_comma { cell.replacen(',', ".", 1) } else { cell.to_owned() }.replace('−', "-");
    // A date, a range, or Fortran's 1.0-100 is no difference.
    let is_joined = |three: &[u8]| matches!(three, [b'0'..=b'9', b'+' | b'-', b'0'..=b'9']);
    // A spreadsheet may write −0.1 as (0.1).
    let is_bracketed = cell
        .strip_prefix('(')
        .and_then(|own| own.strip_suffix(')'))
        .is_some_and(|own| own.trim().parse::<f64>().is_ok());
    let could_be_one = cell.len() < 100
        && !is_bracketed
        && (cell.contains(|c: char| c.is_ascii_digit() || c == 'π') || cell.to_lowercase().contains("pi"))
        && !cell.as_bytes().windows(3).any(is_joined);
    let formula = || could_be_one.then(|| cell.parse::<Expr>().ok()?.evaluate(&Values::new()).ok())?;
    cell.replace(['d', 'D'], "e").parse().ok().or_else(formula).filter(|value: &f64| value.is_finite())
}
