//! The points of `--x`.

use cornu::{Equation, Model};

use crate::failure::Failure;
use crate::input::{RegionChoice, number};

/// Evenly spaced points, both ends included.
#[derive(Clone, Copy)]
pub struct Span {
    pub from: f64,
    pub to: f64,
    pub count: u64,
}

impl Span {
    pub fn points(self) -> impl Iterator<Item = f64> {
        let last = self.count.saturating_sub(1);
        (0..self.count).map(move |at| {
            let (before, after) = (at as f64, (last - at) as f64);
            // Dividing last gives 0.1 and not 0.10000000000000142, but can overflow.
            let point = (self.from * after + self.to * before) / last as f64;
            match at {
                0 => self.from,
                _ if at == last => self.to,
                _ if point.is_finite() => point,
                _ => self.from * (after / last as f64) + self.to * (before / last as f64),
            }
        })
    }

    /// Whether the span reaches to where one of the frequency equation's two solutions means nothing.
    pub fn leaves(self, model: &Model, region: RegionChoice) -> bool {
        let rate = model.constant().abs().sqrt();
        let lowest = f64::from(model.modes().iter().map(|mode| mode.n).min().unwrap_or(1));
        let (from, to) = (rate * self.from, rate * self.to);
        match region {
            RegionChoice::Inner => model.strength() * from.abs().max(to.abs()) > 1.0,
            RegionChoice::Outer => from * to <= 0.0 || lowest.sqrt() * from.abs().min(to.abs()) < 2.5,
            RegionChoice::Auto => false,
        }
    }

    /// Where there is something to see, in the user's own time.
    pub fn around_resonance(model: &Model, region: RegionChoice) -> Self {
        let (from, to) = match (model.equation(), region) {
            (Equation::Frequency, RegionChoice::Inner) => (-4.0, 4.0),
            (Equation::Frequency, RegionChoice::Outer) => (4.0, 12.0),
            _ => (-10.0, 10.0),
        };
        let rate = model.constant().abs().sqrt();
        Self { from: from / rate, to: to / rate, count: 801 }
    }
}

/// Reads `0,0.5,-2` or `-20:20:401`, or a mixture.
pub fn parse(text: &str) -> Result<Vec<Span>, Failure> {
    let malformed = |cause: String| {
        Failure::new(
            format!("--x: {cause}"),
            "write points as 0,0.5,-2 or a range as from:to:count, such as -20:20:401",
        )
    };
    let span = |item: &str| match item.split(':').collect::<Vec<_>>()[..] {
        [point] if point.trim().is_empty() => Err(malformed("a point is empty".to_owned())),
        [point] => number(point, "--x").map(|point| Span { from: point, to: point, count: 1 }),
        [from, to, count] => match (number(from, "--x")?, number(to, "--x")?, number(count, "--x")?) {
            (from, to, _) if !from.is_finite() || !to.is_finite() => {
                Err(malformed(format!("the ends of `{item}` are not finite")))
            }
            (from, to, count) if count >= 1.0 && count.fract() == 0.0 => Ok(Span { from, to, count: count as u64 }),
            _ => Err(malformed(format!("the count `{count}` is not a whole number from 1 up"))),
        },
        _ => Err(malformed(format!("`{item}` is neither a point nor a range"))),
    };
    text.split(',').map(span).collect()
}
