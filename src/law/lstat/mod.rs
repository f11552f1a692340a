//! Linear combinations of uniform order statistics.
//!
//! L = Σ aᵢ U₍ᵢ₎ is also Σ bⱼ Dⱼ over the n + 1 spacings, with knots bⱼ = Σ_{i≥j} aᵢ and a last
//! knot of zero. Its density is the B-spline on those knots.

mod batch;
mod float;
mod formula;
mod fractions;
mod knots;
mod large;
mod moments;
#[cfg(feature = "mp")]
mod proved;
mod recurrence;

use std::sync::Arc;

pub use formula::{Formula, Piece};
pub use fractions::PartialFraction;
use knots::Knots;

use super::kernel::{Kernel, Point, budget, check_size};
use super::{Law, Moments};
use crate::error::{Result, ensure};
#[cfg(any(doc, feature = "mp"))]
use crate::limits;
use crate::number::{Curve, Exact, Int, Level, Tail, Wide};
#[cfg(feature = "mp")]
use {super::kernel::Encloser, crate::number::Real};

/// A weighted sum of the order statistics of n uniforms on (0, 1), with its exact results.
/// [`LStatistic::law`] has the f64 and proved ones.
///
/// ```
/// use truetail::law::LStatistic;
/// use truetail::Exact;
///
/// let range = LStatistic::new(&[-1, 0, 0, 0, 1].map(Exact::from))?;
/// assert_eq!(range.cdf(&"0.8".parse()?)?, Exact::fraction(2304, 3125)?);
/// assert_eq!(range.moment(1)?, Exact::fraction(2, 3)?);
/// # Ok::<(), truetail::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LStatistic(Arc<Knots>);

impl LStatistic {
    /// Σ `weights[i]` U₍ᵢ₊₁₎, the first weight on the smallest value.
    ///
    /// # Errors
    /// If there are no weights or more than [`limits::SAMPLE_SIZE`], if all are zero, or if the
    /// support is narrower than 1e-100 or wider than 1e100.
    pub fn new(weights: &[Exact]) -> Result<Self> {
        check_size(weights.len(), 1)?;
        ensure!(
            weights.iter().any(|w| !w.is_zero()),
            Domain,
            "the weights are all zero; at least one must not be"
        );
        let budget = (1 << 30) / weights.len() as u64;
        let too_long = "the weights over their common denominator need more than 128 MB";
        let mut denominator = Int::new(1);
        for weight in weights {
            denominator = denominator.lcm(weight.denominator());
            ensure!(denominator.bits() + weight.numerator().bits() <= budget, Limit, "{too_long}");
        }
        let whole = weights.iter().map(|w| w.numerator() * &denominator.div_exact(w.denominator()));
        Self::scaled(whole, Exact::ratio(&Int::new(1), &denominator).pow(2))
    }

    /// √(30n) Vₙ, where Vₙ = n⁻² Σ (3i − 2n − 1) U₍ᵢ₎ is Kochar and Ramalingam's statistic. Small
    /// values speak for a superadditive mean value function: failures that come later.
    ///
    /// # Errors
    /// If n is outside 2 to [`limits::SAMPLE_SIZE`].
    pub fn superadditivity(n: usize) -> Result<Self> {
        check_size(n, 2)?;
        let n = n as i64;
        let weights = (1..=n).map(|i| Int::new(3 * i - 2 * n - 1));
        Self::scaled(weights, Exact::from(30).over(&Exact::from(n).pow(3)))
    }

    /// The sum of n uniforms.
    ///
    /// # Errors
    /// If n is outside 1 to [`limits::SAMPLE_SIZE`].
    pub fn irwin_hall(n: usize) -> Result<Self> {
        check_size(n, 1)?;
        Self::scaled((0..n).map(|_| Int::new(1)), 1.into())
    }

    fn scaled(weights: impl DoubleEndedIterator<Item = Int>, unit_squared: Exact) -> Result<Self> {
        Ok(Self(Arc::new(Knots::new(weights, unit_squared)?)))
    }

    /// The number of uniforms.
    pub fn n(&self) -> usize {
        self.0.n()
    }

    /// The law, in f64 and to any number of digits.
    pub fn law(&self) -> Law {
        Law(self.0.clone())
    }

    /// P(L ≤ x).
    ///
    /// # Errors
    /// Past [`limits::LSTAT_EXACT`], if the fractions would be too long, or if the value is
    /// irrational, as it is for the superadditivity statistic unless 30n is a square.
    pub fn cdf(&self, x: &Exact) -> Result<Exact> {
        self.0.exact(Curve::Tail(Tail::Lower), x)
    }

    /// P(L > x).
    ///
    /// # Errors
    /// As [`LStatistic::cdf`].
    pub fn sf(&self, x: &Exact) -> Result<Exact> {
        self.0.exact(Curve::Tail(Tail::Upper), x)
    }

    /// The density. At an end of the support it is the limit from inside.
    ///
    /// # Errors
    /// As [`LStatistic::cdf`].
    pub fn pdf(&self, x: &Exact) -> Result<Exact> {
        self.0.exact(Curve::Density, x)
    }
}

impl Law {
    /// The law of [`LStatistic::new`], with the same errors.
    pub fn lstat(weights: &[Exact]) -> Result<Self> {
        Ok(LStatistic::new(weights)?.law())
    }

    /// The law of [`LStatistic::superadditivity`], with the same errors.
    pub fn superadditivity(n: usize) -> Result<Self> {
        Ok(LStatistic::superadditivity(n)?.law())
    }

    /// The law of [`LStatistic::irwin_hall`], with the same errors.
    pub fn irwin_hall(n: usize) -> Result<Self> {
        Ok(LStatistic::irwin_hall(n)?.law())
    }
}

impl Kernel for Knots {
    fn support(&self) -> (f64, f64) {
        (self.placed[0].hi, self.placed[self.n()].hi)
    }

    fn moments(&self) -> Moments {
        *self.moments.get_or_init(|| self.float_moments())
    }

    fn float(&self, curve: Curve, x: Point<'_>) -> Result<Wide> {
        self.float_value(curve, x)
    }

    fn fill_probabilities(&self, tail: Tail, points: &[f64], values: &mut [f64]) {
        self.in_batches(tail, points, values);
    }

    fn relative_error(&self) -> f64 {
        budget(self.n())
    }

    fn quantile(&self, level: Level) -> Result<f64> {
        self.float_quantile(level)
    }

    fn exact(&self, curve: Curve, x: &Exact) -> Result<Exact> {
        self.exact_value(curve, x)
    }

    #[cfg(feature = "mp")]
    fn extra_bits(&self) -> u32 {
        limits::EXTRA_BITS
    }

    #[cfg(feature = "mp")]
    fn end(&self, side: Tail) -> Real {
        self.times_unit(self.extreme(side).clone().into())
    }

    #[cfg(feature = "mp")]
    fn at_edge(&self, curve: Curve, x: &Exact) -> Option<Real> {
        self.edge_value(curve, x).map(Real::from)
    }

    #[cfg(feature = "mp")]
    fn equals(&self, curve: Curve, x: &Exact, value: &Exact) -> bool {
        self.is_exactly(curve, x, value)
    }

    #[cfg(feature = "mp")]
    fn encloser(&self, curve: Curve, bits: u32) -> Result<Encloser<'_>> {
        self.check_proof_size(bits)?;
        Ok(Box::new(move |x| Ok(self.enclose(curve, x, bits).into())))
    }
}
