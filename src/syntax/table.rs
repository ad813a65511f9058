//! Mode tables, as people, spreadsheets and `numpy.savetxt` write them.

use super::cells::{cells, delimiter, number, uncommented};
use super::header::{Columns, Header, error};
use crate::{Mode, Result, limits};

/// Each row's numbers, in the order of the columns asked for. A column that is not there holds zeros.
pub struct Rows {
    pub rows: Vec<Vec<f64>>,
    pub warnings: Vec<String>,
}

/// Reads a table with the columns `n`, `amplitude` and, optionally, `phase`. `docs/equations.md` lists its forms.
///
/// # Errors
/// Names the row and column of a cell that is empty or bad, and refuses a header that it does not understand.
pub fn read_modes(text: &str) -> Result<Vec<Mode>> {
    let rows = read(text, &Columns::of_modes())?.rows;
    Ok(rows.iter().map(|row| Mode { n: row[0] as u32, amplitude: row[1], phase: row[2] }).collect())
}

pub fn read(text: &str, columns: &Columns) -> Result<Rows> {
    limits::check_size(text.len())?;
    let is_blank = |line: &str| line.chars().all(|c| c.is_whitespace() || ",;\"\u{feff}".contains(c));
    let lines: Vec<(usize, &str)> = (1..).zip(text.lines()).filter(|(_, line)| !is_blank(line)).collect();
    let is_row = |line: &str| {
        let filled: Vec<_> = cells(line, delimiter(line)).into_iter().filter(|cell| !cell.is_empty()).collect();
        filled.len() > 1 && filled.iter().all(|cell| number(cell, true).is_some())
    };
    // Whatever stands above the header is a title.
    let above = &lines[..lines.iter().position(|(_, line)| is_row(line)).unwrap_or(lines.len())];
    let width = lines.get(above.len()).or(lines.last()).map_or(0, |(_, line)| cells(line, delimiter(line)).len());
    let headers = above.iter().rev().filter(|(_, line)| columns.could_be_header(line, width));
    let headers = headers.map(|&(row, line)| (row, columns.header(row, line)));
    // A title or a comment may hold a column's name by chance, so a line that is a whole header wins.
    let (start, header) = match headers.clone().find(|(_, header)| header.is_ok()).or(headers.clone().next()) {
        Some((row, header)) => (row, Some(header?)),
        None => (0, None),
    };
    let (rows, remarks): (Vec<_>, Vec<_>) =
        lines.iter().partition(|(row, line)| *row > start && !is_blank(uncommented(line)));
    let Some(&(first_row, first)) = rows.first() else {
        let header = header.ok_or_else(|| error("the table has no rows", &columns.shape))?;
        return Ok(Rows { rows: Vec::new(), warnings: header.warnings });
    };
    let remarks: Vec<_> = remarks.into_iter().filter(|(row, _)| *row < first_row).collect();
    columns.check_remarks(&remarks, header.is_some(), width)?;
    limits::check_mode_count(rows.len())?;
    let delimiter = delimiter(first);
    let header = header.map_or_else(|| without_header(&rows, delimiter, columns), Ok)?;
    let rows =
        rows.iter().map(|&(row, line)| numbers(row, &cells(line, delimiter), &header, columns, delimiter != ','));
    Ok(Rows { rows: rows.collect::<Result<_>>()?, warnings: header.warnings })
}

fn without_header(rows: &[(usize, &str)], delimiter: char, columns: &Columns) -> Result<Header> {
    let (row, first) = rows[0];
    if !first.contains(|c: char| c.is_ascii_digit()) {
        return Err(error(format!("row {row} is neither a header nor a mode"), &columns.shape));
    }
    if columns.required == columns.headings.len() {
        return Err(error("the table has no header", &columns.shape));
    }
    let could_be_decimal = |line: &str| match cells(line, ',')[..] {
        [_, "0" | "-0", digits] => digits.parse::<f64>().is_ok() && !digits.contains(['.', '-']),
        _ => false,
    };
    if rows.iter().all(|(_, line)| could_be_decimal(line)) {
        let cause = format!("row {row}: the second comma could be a decimal one");
        return Err(error(cause, "use decimal points, or add a header"));
    }
    Ok(Header { places: (0..cells(first, delimiter).len().clamp(2, 3)).map(Some).collect(), warnings: Vec::new() })
}

fn numbers(row: usize, cells: &[&str], header: &Header, columns: &Columns, decimal_comma: bool) -> Result<Vec<f64>> {
    if cells.iter().skip(header.places.len()).any(|cell| !cell.is_empty()) {
        let cause = format!("row {row} has {} cells, but the table has {} columns", cells.len(), header.places.len());
        return Err(error(cause, format!("{}; with decimal commas, part the cells with semicolons", columns.shape)));
    }
    if cells.len() < header.places.len() && !header.warnings.is_empty() {
        return Err(error(format!("row {row} has fewer cells than the header"), "fill every column"));
    }
    let mut values = vec![0.0; columns.headings.len()];
    for (at, column) in header.places.iter().enumerate().filter_map(|(at, column)| Some((at, (*column)?))) {
        let cell = cells.get(at).copied().unwrap_or_default();
        let place = format!("row {row}, column {}", columns.name(column));
        let value = number(cell, decimal_comma || column > 0).ok_or_else(|| match cell {
            "" => error(format!("{place}: the cell is empty"), "give a number, 0 if none"),
            _ => error(format!("{place}: `{cell}` is not a finite number"), "write it as in 0.1 or 1e-3"),
        })?;
        if column == 0 && (value.fract() != 0.0 || value < 1.0) {
            return Err(error(format!("{place}: `{cell}` is not a mode number"), "use a whole number from 1 up"));
        }
        if column == 0 && value > limits::MODES.into() {
            let cause = format!("{place}: `{cell}` is over the limit of {}", limits::MODES);
            return Err(limits::exceeded(cause, "leave out such high modes"));
        }
        values[column] = value;
    }
    Ok(values)
}
