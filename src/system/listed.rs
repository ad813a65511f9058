//! Lists of modes for open sums.

use indexmap::IndexMap;
use itertools::Itertools;

use super::{Forcing, System};
use crate::syntax::{Columns, read_table};
use crate::{Error, Expr, Mode, Result};

/// Stand-ins for a listed mode's n, amplitude and phase. No user's name holds a dot.
pub const LISTED: [&str; 3] = [".n", ".amplitude", ".phase"];

/// The values that fill a problem's open sums, one row for each mode. [`Problem::table`](crate::Problem::table) reads
/// one from text.
///
/// ```
/// use cornu::{Problem, Table, Values};
///
/// let problem: Problem = "phi'' = 1 + sum(n, a[n]*cos(n*phi) + b[n]*sin(n*phi))".parse()?;
/// let table = Table::new(&[1, 2]).with("a", &[0.1, 0.02]).with("b", &[0.0, 0.01]);
/// assert_eq!(problem.bind(&Values::new(), Some(&table))?.modes().len(), 4);
/// # Ok::<(), cornu::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub(crate) numbers: Vec<u32>,
    pub(crate) columns: IndexMap<String, Vec<f64>>,
    warnings: Vec<String>,
}

impl Table {
    /// The mode numbers, as yet without columns.
    pub fn new(numbers: &[u32]) -> Self {
        Self { numbers: numbers.to_vec(), ..Self::default() }
    }

    /// Adds the values of one indexed symbol, such as `lambda` for `lambda[n]`.
    #[must_use]
    pub fn with(mut self, symbol: &str, values: &[f64]) -> Self {
        self.columns.insert(symbol.to_owned(), values.to_vec());
        self
    }

    /// Whether it lists no modes.
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    /// What was ignored in reading it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether it gives an amplitude and a phase, and not values by name.
    pub(crate) fn is_of_modes(&self) -> bool {
        self.columns.contains_key(LISTED[1])
    }

    fn read(text: &str, columns: &Columns, names: &[String]) -> Result<Self> {
        let read = read_table(text, columns)?;
        let column = |at: usize| read.rows.iter().map(move |row| row[at]);
        let columns = (1..).zip(names).map(|(at, name)| (name.clone(), column(at).collect())).collect();
        Ok(Self { numbers: column(0).map(|n| n as u32).collect(), columns, warnings: read.warnings.clone() })
    }
}

impl From<&[Mode]> for Table {
    /// For an open sum of one term, with one indexed amplitude and at most one indexed phase.
    fn from(modes: &[Mode]) -> Self {
        let column = |part: fn(&Mode) -> f64| modes.iter().map(part).collect::<Vec<_>>();
        let table = Self::new(&modes.iter().map(|mode| mode.n).collect::<Vec<_>>());
        table.with(LISTED[1], &column(|mode| mode.amplitude)).with(LISTED[2], &column(|mode| mode.phase))
    }
}

/// A term of an open sum, which a list of `Mode`s fills.
pub struct Filled {
    pub unknown: usize,
    /// Its indexed amplitude, and its indexed phase if it has one.
    pub symbols: Vec<Expr>,
    /// They differ only in their order in the small symbols.
    pub modes: Vec<Forcing>,
}

impl System {
    /// The names of the open sums' indexed symbols.
    pub fn indexed_names(&self) -> Vec<String> {
        self.indexed().iter().filter_map(Expr::symbol_name).unique().map(str::to_owned).collect()
    }

    /// Where the columns n, amplitude and phase fill the sum and leave none of its symbols unread, they win.
    pub fn table(&self, text: &str) -> Result<Table> {
        let of_modes = || Table::read(text, &Columns::of_modes(), &[LISTED[1].to_owned(), LISTED[2].to_owned()]);
        let (Some((index, _)), names) = (&self.sum, self.indexed_names()) else { return of_modes() };
        let named = || Table::read(text, &Columns::named(index, &names), &names);
        match self.only_sum().map(|sum| (sum, of_modes())) {
            Ok((sum, Ok(mut table))) if table.warnings.is_empty() => {
                let name = sum.symbols[0].symbol_name().unwrap_or_default();
                if named().is_ok_and(|named| named.columns.get(name) != table.columns.get(LISTED[1])) {
                    table.warnings.push(format!(
                        "the column {name} is read as the phase, though {name} is the amplitude in the equation; \
                         head the columns amplitude and phase"
                    ));
                }
                Ok(table)
            }
            Ok((_, other)) => named().or(other),
            Err(error) if names.is_empty() => Err(error),
            Err(_) => named(),
        }
    }

    pub fn sums(&self) -> Result<Vec<Filled>> {
        let mut sums: IndexMap<_, Vec<Forcing>> = IndexMap::new();
        for (at, own) in self.unknowns.iter().enumerate() {
            for mode in own.modes.iter().filter(|mode| mode.is_summed) {
                let symbols = [self.indexed_in(&mode.amplitude), self.indexed_in(&mode.phase)].concat();
                sums.entry((at, symbols)).or_default().push(self.listed(mode)?);
            }
        }
        Ok(sums.into_iter().map(|((unknown, symbols), modes)| Filled { unknown, symbols, modes }).collect())
    }

    pub fn only_sum(&self) -> Result<Filled> {
        self.sums()?.into_iter().exactly_one().map_err(|_| needs_other_columns())
    }

    /// A term of an open sum, in the stand-ins of `LISTED`.
    fn listed(&self, mode: &Forcing) -> Result<Forcing> {
        let (amplitudes, phases) = (self.indexed_in(&mode.amplitude), self.indexed_in(&mode.phase));
        if amplitudes.is_empty() {
            let mend =
                "give it bounds, as in sum(n = 1..20, ...), or an amplitude lambda[n] for a list of modes to fill";
            return Err(Error::value("the open sum needs a mode count to be evaluated", mend));
        }
        if amplitudes.len() > 1 || phases.len() > 1 || amplitudes == phases {
            return Err(needs_other_columns());
        }
        let keys = [Some(&mode.number), amplitudes.first(), phases.first()].map(|own| own.map(Expr::to_string));
        let values: Vec<_> =
            keys.iter().zip(LISTED).filter_map(|(key, own)| Some((key.as_deref()?, Expr::symbol(own)))).collect();
        // A listed phase is never dropped: with no symbol to take it, it is added.
        let unclaimed = if phases.is_empty() { Expr::symbol(LISTED[2]) } else { 0.into() };
        Ok(Forcing {
            amplitude: mode.amplitude.substitute_all(&values),
            number: Expr::symbol(LISTED[0]),
            phase: mode.cosine_phase().substitute_all(&values) + unclaimed,
            is_sine: false,
            ..mode.clone()
        })
    }
}

fn needs_other_columns() -> Error {
    let cause = "a list of modes gives one amplitude and one phase for each n, and this sum needs others";
    Error::unsupported(cause, "use a table that names its columns after the indexed symbols, or give the sum bounds")
}
