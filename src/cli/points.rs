//! The points of `--x` and `--incoming`.

use super::failure::Failure;
use super::input::number;

/// Evenly spaced points, both ends included.
#[derive(Clone, Copy)]
pub struct Spaced {
    pub from: f64,
    pub to: f64,
    pub count: u64,
}

impl Spaced {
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
}

/// Reads `0,0.5,-2` or `-20:20:401`, or a mixture.
pub fn parse(text: &str, option: &str) -> Result<Vec<Spaced>, Failure> {
    let mend = "write points as 0,0.5,-2 or a range as from:to:count, such as -20:20:401";
    let malformed = |cause: String| Failure::new(format!("{option}: {cause}"), mend);
    let span = |item: &str| match item.split(':').collect::<Vec<_>>()[..] {
        [point] if point.trim().is_empty() => Err(malformed("a point is empty".to_owned())),
        [point] => number(point, option).map(|point| Spaced { from: point, to: point, count: 1 }),
        [from, to, count] => match (number(from, option)?, number(to, option)?, number(count, option)?) {
            (from, to, _) if !from.is_finite() || !to.is_finite() => {
                Err(malformed(format!("the ends of `{item}` are not finite")))
            }
            (from, to, count) if count >= 1.0 && count.fract() == 0.0 => Ok(Spaced { from, to, count: count as u64 }),
            _ => Err(malformed(format!("the count `{count}` is not a whole number from 1 up"))),
        },
        _ => Err(malformed(format!("`{item}` is neither a point nor a range"))),
    };
    text.split(',').map(span).collect()
}
