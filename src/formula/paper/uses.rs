//! The ways in which a product of factors g can use some amplitudes, and the angle J w − δ that each gives.

use std::cmp::Ordering;

use dashu_int::IBig;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Combination, Modes};

#[derive(Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Angle {
    /// J, in the units of the mode numbers. In an open sum: how many indices each class has in it.
    pub harmonic: Combination,
    /// δ, in the phases. In an open sum the indices say it.
    pub phase: Combination,
}

pub type Angles = IndexSet<Angle, FxBuildHasher>;

/// A wave is cos or sin of an angle, and a block is Re or Im of exp(−iδ)(C + i sgn(J) S).
#[derive(Clone, Copy)]
pub struct Atom {
    /// An entry in the [`Angles`].
    pub angle: u32,
    pub is_block: bool,
    pub is_imaginary: bool,
    /// A power of J that is still to be multiplied in, because J is not a number.
    pub power: u8,
}

impl Atom {
    /// The number in its `Var`.
    pub fn number(self) -> u32 {
        let angle = self.angle.checked_mul(1024).expect("the limits keep the angles few");
        angle + u32::from(self.power) * 4 + u32::from(self.is_block) * 2 + u32::from(self.is_imaginary)
    }

    pub fn numbered(number: u32) -> Self {
        let (is_block, is_imaginary) = (number & 2 != 0, number & 1 != 0);
        Self { angle: number / 1024, power: (number / 4) as u8, is_block, is_imaginary }
    }
}

/// A mode, and how often it enters with +n, with −n and with its constant.
pub type Counts = (usize, [u8; 3]);

/// One way, which stands for its conjugate too.
pub struct Use {
    pub counts: SmallVec<[Counts; 4]>,
    /// An entry in the [`Angles`], unless the angle is zero.
    pub angle: Option<u32>,
    /// Whether J is not zero, and its value if it is also a number.
    pub oscillates: bool,
    pub harmonic: Option<i32>,
    /// It brings this weight, which counts its orderings, this power of i, and the sines of these phases.
    pub weight: IBig,
    pub turns: i32,
    pub sines: Combination,
}

pub fn uses(modes: &Modes, powers: &[(usize, u8)], angles: &mut Angles) -> Vec<Use> {
    let mut all = Vec::with_capacity(16);
    let mut counts: SmallVec<[Counts; 8]> = powers.iter().map(|power| (power.0, [0; 3])).collect();
    each_count(modes, powers, &mut counts, 0, &mut |counts| all.extend(Use::new(modes, counts, angles)));
    all
}

/// Fills in the last counts, those of `powers`, in every way. The counts before them give J the value `harmonic`.
fn each_count(
    modes: &Modes,
    powers: &[(usize, u8)],
    counts: &mut [Counts],
    harmonic: i32,
    visit: &mut impl FnMut(&[Counts]),
) {
    let Some((&(mode, count), rest)) = powers.split_first() else { return visit(counts) };
    let (source, at) = (&modes.sources[mode], counts.len() - powers.len());
    for constant in 0..if source.has_constant { count + 1 } else { 1 } {
        for minus in 0..count - constant + 1 {
            counts[at].1 = [count - constant - minus, minus, constant];
            let harmonic = harmonic + net(&counts[at]) * source.number.1;
            // Half of all the ways end here, as conjugates, before any angle is built.
            if harmonic >= 0 || !rest.is_empty() || modes.is_symbolic() {
                each_count(modes, rest, counts, harmonic, visit);
            }
        }
    }
}

#[inline(always)]
fn add_to(combination: &mut Combination, (what, multiple): (u32, i32), times: i32) {
    if times == 0 {
        return;
    }
    match combination.iter().position(|entry| entry.0 >= what) {
        None => combination.push((what, multiple * times)),
        Some(at) if combination[at].0 > what => combination.insert(at, (what, multiple * times)),
        Some(at) if combination[at].1 == -multiple * times => drop(combination.remove(at)),
        Some(at) => combination[at].1 += multiple * times,
    }
}

fn net((_, [plus, minus, _]): &Counts) -> i32 {
    i32::from(*plus) - i32::from(*minus)
}

impl Angle {
    /// Whether it takes all of a part's amplitudes, and so is in no other part of that order.
    pub fn takes_all(&self, order: u8) -> bool {
        self.phase.iter().map(|entry| entry.1.abs()).sum::<i32>() >= order.into()
    }

    /// The angle, and on which side of its conjugate it lies.
    fn new(modes: &Modes, counts: &[Counts]) -> (Self, Ordering) {
        let mut angle = Self::default();
        for own @ &(mode, [plus, minus, _]) in counts {
            if modes.is_open() {
                add_to(&mut angle.harmonic, (2 * mode as u32, 1), plus.into());
                add_to(&mut angle.harmonic, (2 * mode as u32 + 1, 1), minus.into());
            } else {
                add_to(&mut angle.harmonic, modes.sources[mode].number, net(own));
                modes.sources[mode].phase.into_iter().for_each(|phase| add_to(&mut angle.phase, phase, net(own)));
            }
        }
        let leading = if modes.is_open() {
            std::iter::once(counts.iter().map(net).sum()).chain(counts.iter().map(net)).find(|&net| net != 0)
        } else {
            angle.harmonic.first().or(angle.phase.first()).map(|entry| entry.1)
        };
        (angle, leading.unwrap_or(0).cmp(&0))
    }
}

impl Use {
    /// `None` for the one of a conjugate pair that is left out.
    fn new(modes: &Modes, counts: &[Counts], angles: &mut Angles) -> Option<Self> {
        let (angle, side) = Angle::new(modes, counts);
        if side.is_lt() {
            return None;
        }
        let (mut doublings, mut turns, mut sines) = (usize::from(side.is_gt()), 0, Combination::new());
        for own @ &(mode, [_, _, constant]) in counts {
            // Each quarter turn brings a −i, and each factor of g a ∓i.
            let source = &modes.sources[mode];
            turns -= net(own) * (source.quarters + modes.rules.first_jet as i32);
            doublings += usize::from(constant);
            match source.phase {
                Some(_) if constant > 0 => add_to(&mut sines, (source.sine, 1), constant.into()),
                _ => turns += (source.quarters - 1) * i32::from(constant),
            }
        }
        let harmonic = angle.harmonic.first().filter(|_| !modes.is_symbolic()).map(|entry| entry.1);
        let oscillates = !angle.harmonic.is_empty();
        let angle = (oscillates || !angle.phase.is_empty()).then(|| angles.insert_full(angle).0 as u32);
        let weight = orderings(modes, counts) << doublings;
        Some(Self { counts: SmallVec::from_slice(counts), angle, oscillates, harmonic, weight, turns, sines })
    }
}

/// The multinomial coefficient.
fn orderings(modes: &Modes, uses: &[Counts]) -> IBig {
    let mut ways = modes.factorials[uses.iter().map(|(_, [a, b, c])| usize::from(a + b + c)).sum::<usize>()].clone();
    for (_, counts) in uses {
        counts.iter().filter(|&&count| count > 1).for_each(|&count| ways /= &modes.factorials[usize::from(count)]);
    }
    ways
}
