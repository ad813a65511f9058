//! LaTeX that knows its width, and where it may break.
//!
//! Brackets have fixed sizes instead of `\left` and `\right`, so that a line may end inside one.

use super::symbols::SCRIPT;

/// A place where a line may end.
#[derive(Clone, Copy)]
struct Break {
    offset: usize,
    width_before: f64,
    /// Lower is better: twice the depth in brackets, and one more inside a product.
    rank: u32,
    /// Between the digits of one number, where a backslash says that it goes on.
    in_number: bool,
}

#[derive(Clone, Default)]
pub struct Tex {
    pub source: String,
    /// In points; an estimate that errs on the wide side.
    width: f64,
    /// The size of bracket that fits around it: plain, `\big`, `\Big` or `\bigg`.
    pub height: usize,
    /// How deep its grouping brackets go, which picks the next one's shape.
    nesting: usize,
    breaks: Vec<Break>,
}

const LONGEST_NUMBER: usize = 30;
const QUAD: f64 = 10.0;
const TIMES: f64 = 12.3;

/// A line without the space that parted it from the one before.
fn bare(line: &str) -> &str {
    line.trim().trim_start_matches("\\,").trim_start_matches("\\cdot ")
}

impl Tex {
    pub fn new(source: impl Into<String>, width: f32) -> Self {
        Self { source: source.into(), width: width.into(), ..Self::default() }
    }

    pub fn width(&self) -> f32 {
        self.width as f32
    }

    pub fn tall(self, height: usize) -> Self {
        Self { height: self.height.max(height), ..self }
    }

    pub fn trimmed(&self) -> &str {
        self.source.trim_end()
    }

    pub fn push(&mut self, source: &str, width: f32) {
        // A command needs its blank only before a letter.
        if source.starts_with(|c: char| !c.is_ascii_alphanumeric())
            && self.breaks.last().is_none_or(|last| last.offset < self.source.len())
        {
            self.source.truncate(self.source.trim_end().len());
        }
        self.source.push_str(source);
        self.width += f64::from(width);
    }

    pub fn append(&mut self, other: Tex) {
        self.append_deeper(other, 0);
    }

    fn append_deeper(&mut self, other: Tex, by: u32) {
        let (offset, width) = (self.source.len(), self.width);
        for at in other.breaks {
            let (offset, width_before) = (offset + at.offset, width + at.width_before);
            self.breaks.push(Break { offset, width_before, rank: at.rank + by, ..at });
        }
        self.source.push_str(&other.source);
        self.width += other.width;
        (self.height, self.nesting) = (self.height.max(other.height), self.nesting.max(other.nesting));
    }

    /// Allows a break here, before a term's sign or else between factors.
    pub fn may_break(&mut self, in_product: bool) {
        let (offset, width_before) = (self.source.len(), self.width);
        self.breaks.push(Break { offset, width_before, rank: in_product.into(), in_number: false });
    }

    /// A whole number, which may break if it is longer than a line could hold.
    pub fn digits(digits: &str) -> Self {
        let (mut tex, step) = (Self::default(), if digits.len() > LONGEST_NUMBER { 5 } else { LONGEST_NUMBER });
        for offset in (0..digits.len()).step_by(step) {
            let group = &digits[offset..digits.len().min(offset + step)];
            tex.breaks.extend((offset > 0).then_some(Break {
                offset,
                width_before: tex.width,
                rank: 2,
                in_number: true,
            }));
            tex.push(group, 5.0 * group.len() as f32);
        }
        tex
    }

    /// With an exponent.
    pub fn raised(mut self, exponent: &Tex) -> Self {
        self.push(&format!("^{{{}}}", exponent.trimmed()), SCRIPT * exponent.width() + 0.5);
        self
    }

    /// In grouping brackets, whose shape changes with depth.
    pub fn grouped(self) -> Self {
        let nesting = self.nesting;
        let (open, close) = [("(", ")"), ("[", "]"), ("\\{", "\\}")][nesting % 3];
        Self { nesting: nesting + 1, ..self.delimited(open, close) }
    }

    pub fn delimited(self, open: &str, close: &str) -> Self {
        let size = self.height.max(usize::from(self.source.contains('(')));
        let (command, width) = [("", 4.0), ("\\big", 4.7), ("\\Big", 6.1), ("\\bigg", 7.5)][size];
        let width = if open == "\\{" { width + 1.2 } else { width };
        let sized = |side: &str, mark: &str| if size == 0 { mark.to_owned() } else { format!("{command}{side}{mark}") };
        let mut whole = Tex::new(sized("l", open), width).tall(size);
        whole.append_deeper(self, 2);
        whole.push(&sized("r", close), width);
        whole
    }

    /// Lines no wider than `room`, where the breaks allow. A piece moves to a new line whole if it fits there.
    pub fn lines(&self, room: f64) -> Vec<String> {
        let mut reach = vec![self.width; self.breaks.len()];
        let mut later: Vec<&Break> = Vec::new();
        for (at, own) in self.breaks.iter().enumerate().rev() {
            while later.pop_if(|next| next.rank > own.rank).is_some() {}
            reach[at] = later.last().map_or(self.width, |next| next.width_before);
            later.push(own);
        }
        let (mut lines, mut start, mut origin, mut lead) = (Vec::new(), 0, 0.0, String::new());
        let mut broken_rank = 0;
        for (at, own) in self.breaks.iter().enumerate() {
            let (used, piece) = (own.width_before - origin, reach[at] - own.width_before);
            let next = self.breaks.get(at + 1).map_or(self.width, |next| next.width_before) - own.width_before;
            let quads = [0, 1, 1, 2, 3, 4][own.rank.min(5) as usize];
            let indent = f64::from(quads) * QUAD + f64::from(own.rank % 2) * TIMES;
            let is_due = used + piece > room && (indent + piece <= room || used > 0.3 * room || used + next > room);
            // After a term that had to be broken, the next starts afresh.
            if is_due || (own.rank % 2 == 0 && own.rank < broken_rank && piece > 0.15 * room) {
                let mark = if own.in_number { "\\backslash" } else { "" };
                lines.push(std::mem::take(&mut lead) + bare(&self.source[start..own.offset]) + mark);
                let operator = if own.rank % 2 == 1 { "\\times " } else { "" };
                lead = if quads > 0 { "\\quad ".repeat(quads as usize) + "{}" + operator } else { String::new() };
                (start, origin, broken_rank) = (own.offset, own.width_before - indent, own.rank);
            }
        }
        lines.push(lead + bare(&self.source[start..]));
        lines
    }
}
