//! Mode tables, as people, spreadsheets and `numpy.savetxt` write them.

use itertools::Itertools;

use crate::error::nearest;
use crate::syntax::plain_name;
use crate::{Error, ErrorKind, Expr, Mode, Result, Values, limits};

const COLUMNS: [&str; 3] = ["n", "amplitude", "phase"];
const SHAPE: &str = "the columns are n, amplitude and, optionally, phase";

fn error(cause: impl Into<String>, mend: impl Into<String>) -> Error {
    Error::new(ErrorKind::Table, cause, mend)
}

/// Reads a table with the columns `n`, `amplitude` and, optionally, `phase`. `docs/equations.md` lists its forms.
///
/// # Errors
/// Names the row and column of a cell that is empty or bad, and refuses a header that it does not understand.
pub fn read_modes(text: &str) -> Result<Vec<Mode>> {
    limits::check_size(text.len())?;
    let is_blank = |line: &str| line.chars().all(|c| c.is_whitespace() || ",;\"\u{feff}".contains(c));
    let lines: Vec<(usize, &str)> = (1..).zip(text.lines()).filter(|(_, line)| !is_blank(line)).collect();
    let is_row = |line: &str| {
        let cells = cells(line, delimiter(line));
        let filled: Vec<_> = cells.iter().filter(|cell| !cell.is_empty()).collect();
        filled.len() > 1 && filled.iter().all(|cell| number(cell, true).is_some())
    };
    // Whatever stands above the header is a title.
    let above = &lines[..lines.iter().position(|(_, line)| is_row(line)).unwrap_or(lines.len())];
    let width = lines.get(above.len()).map_or(0, |(_, line)| cells(line, delimiter(line)).len());
    let headers =
        above.iter().rev().filter(|(_, line)| is_header(line, width)).map(|&(row, line)| (row, header(row, line)));
    // A title or a comment may hold a column's name by chance, so a line that is a whole header wins.
    let (start, header) = match headers.clone().find(|(_, header)| header.is_ok()).or(headers.clone().next()) {
        Some((row, header)) => (row, Some(header?)),
        None => (0, None),
    };
    let mut rows = lines.iter().filter(|(row, line)| *row > start && !is_blank(uncommented(line))).peekable();
    if let Some((row, _)) =
        rows.peek().filter(|(_, line)| header.is_none() && !line.contains(|c: char| c.is_ascii_digit()))
    {
        return Err(error(format!("row {row} is neither a header nor a mode"), SHAPE));
    }
    let Some(&&(_, first)) = rows.peek() else {
        return if header.is_some() { Ok(Vec::new()) } else { Err(error("the table has no rows", SHAPE)) };
    };
    let delimiter = delimiter(first);
    let columns = header.unwrap_or_else(|| (0..cells(first, delimiter).len().clamp(2, 3)).map(Some).collect());
    let modes = rows.enumerate().map(|(count, &(row, line))| {
        super::linear::check_mode_count(count + 1)?;
        mode(row, &cells(line, delimiter), &columns, delimiter != b',')
    });
    modes.collect()
}

fn uncommented(line: &str) -> &str {
    let line = line.trim_matches(|c: char| c == ' ' || c == '\u{feff}');
    if line.starts_with("\"#") { "" } else { line.split('#').next().unwrap_or_default().trim_end_matches(' ') }
}

fn delimiter(line: &str) -> u8 {
    let line = uncommented(line).trim();
    let unquoted = line.split('"').step_by(2).join("q");
    // In "1 0,1 0,7" the commas are decimal: blanks part cells that no comma parts.
    let words: Vec<&str> = unquoted.split_whitespace().collect();
    let parted_by_blanks = words.windows(2).any(|pair| !pair[0].ends_with(',') && !pair[1].starts_with(','));
    let all_numbers = words.iter().all(|word| number(word, true).is_some());
    match b";|\t,".iter().find(|&&mark| unquoted.contains(char::from(mark))) {
        Some(b'\t') if words.iter().any(|word| word.ends_with(',')) => b',',
        Some(b'\t') if line.contains(' ') && all_numbers && !line.contains("\t\t") => b' ',
        Some(b',') if parted_by_blanks && all_numbers => b' ',
        Some(&mark) => mark,
        None => b' ',
    }
}

fn cells(line: &str, delimiter: u8) -> Vec<String> {
    let clean = |cell: &str| cell.trim().trim_matches('"').trim().to_owned();
    let line = uncommented(line);
    if delimiter == b' ' {
        return line.split_whitespace().map(clean).collect();
    }
    if !line.contains('"') {
        return line.split(char::from(delimiter)).map(clean).collect();
    }
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).from_reader(line.as_bytes());
    reader.records().next().and_then(|record| record.ok()).iter().flatten().map(clean).collect()
}

fn number(cell: &str, decimal_comma: bool) -> Option<f64> {
    let plain = cell.replace('−', "-").replace(['d', 'D'], "e");
    let plain = if decimal_comma { plain.replacen(',', ".", 1) } else { plain };
    let multiple_of_pi = || {
        (cell.len() < 40 && (cell.contains("pi") || cell.contains('π')))
            .then(|| cell.parse::<Expr>().ok()?.evaluate(&Values::new()).ok())?
    };
    plain.parse().ok().or_else(multiple_of_pi).filter(|value: &f64| value.is_finite())
}

/// Which of `COLUMNS` a heading names.
fn column(heading: &str) -> Option<usize> {
    let name = plain_name(heading.trim_matches('$')).to_lowercase().replace(['_', '-'], " ");
    let name = ["(rad)", "[rad]", "(radians)", "[n]", " n", " k"]
        .iter()
        .fold(name.as_str(), |name, end| name.trim_end_matches(end).trim());
    match name {
        "n" | "mode" | "mode number" => Some(0),
        "amplitude" | "amp" | "lambda" | "kappa" => Some(1),
        "phase" | "psi" | "chi" | "dpsi" | "dchi" => Some(2),
        _ => None,
    }
}

fn headings(line: &str) -> Vec<String> {
    let line = line.trim_start_matches(['#', ' ', '\u{feff}']);
    cells(line, delimiter(line))
}

/// A line that names a column. A comment must also have a word for each cell of a row, or start with two names.
fn is_header(line: &str, width: usize) -> bool {
    let named: Vec<bool> = headings(line).iter().map(|heading| column(heading).is_some()).collect();
    named.contains(&true) && (!uncommented(line).is_empty() || named.len() == width || named.starts_with(&[true, true]))
}

/// For each cell of a row, which of `COLUMNS` it is.
fn header(row: usize, line: &str) -> Result<Vec<Option<usize>>> {
    let headings = headings(line);
    let columns: Vec<Option<usize>> = headings.iter().map(|heading| column(heading)).collect();
    if let Some((heading, _)) =
        headings.iter().zip(&columns).find(|(heading, column)| column.is_none() && !heading.is_empty())
    {
        let hint =
            nearest(heading, COLUMNS).map_or(format!("{SHAPE} (in radians)"), |name| format!("did you mean `{name}`?"));
        return Err(error(format!("row {row}: the column `{heading}` is not known"), hint));
    }
    for (wanted, name) in COLUMNS.iter().enumerate() {
        match columns.iter().filter(|&&column| column == Some(wanted)).count() {
            0 if wanted < 2 => return Err(error(format!("row {row}: the header has no column {name}"), SHAPE)),
            2.. => return Err(error(format!("row {row}: the header has the column {name} twice"), SHAPE)),
            _ => {}
        }
    }
    Ok(columns)
}

fn mode(row: usize, cells: &[String], columns: &[Option<usize>], decimal_comma: bool) -> Result<Mode> {
    if cells.iter().skip(columns.len()).any(|cell| !cell.is_empty()) {
        let cause = format!("row {row} has {} cells, but the table has {} columns", cells.len(), columns.len());
        return Err(error(cause, format!("{SHAPE}; with decimal commas, part the cells with semicolons")));
    }
    let mut values = [0.0; 3];
    for (at, column) in columns.iter().enumerate().filter_map(|(at, column)| Some((at, (*column)?))) {
        let cell = cells.get(at).map_or("", String::as_str);
        let place = format!("row {row}, column {}", COLUMNS[column]);
        let value = match number(cell, decimal_comma || column > 0) {
            None if cell.is_empty() => {
                return Err(error(format!("{place}: the cell is empty"), "give a number, 0 if none"));
            }
            None => {
                return Err(error(format!("{place}: `{cell}` is not a finite number"), "write it as in 0.1 or 1e-3"));
            }
            Some(value) => value,
        };
        if column == 0 && (value.fract() != 0.0 || value < 1.0) {
            return Err(error(format!("{place}: `{cell}` is not a mode number"), "use a whole number from 1 up"));
        }
        if column == 0 && value > limits::MODES.into() {
            let cause = format!("{place}: `{cell}` is over the limit of {}", limits::MODES);
            return Err(limits::exceeded(cause, "leave out such high modes"));
        }
        values[column] = value;
    }
    Ok(Mode { n: values[0] as u32, amplitude: values[1], phase: values[2] })
}
