//! The exact law, by partial fractions (Kochar and Ramalingam, formulas 2.6 to 2.12).
//!
//! If Π (1 + bⱼ s)⁻¹ = Σ A(b, m) (1 + b s)⁻ᵐ over the non-zero knots, the law is the signed mixture
//! of the laws of b · Beta(m, n − m + 1) with weights A(b, m). The sum cancels catastrophically, so
//! it is only ever taken in exact arithmetic.

use super::LStatistic;
use super::knots::Knots;
use crate::error::{Result, ensure, error};
use crate::limits;
use crate::number::{Curve, Exact, Int, Tail};

/// One term `coefficient / (1 + knot s)^order` of Π (1 + bⱼ s)⁻¹. The coefficient is the paper's
/// C# times `knot^order`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PartialFraction {
    /// A non-zero knot, in the variable of [`Formula`](super::Formula).
    pub knot: Exact,
    /// From 1 to the knot's multiplicity.
    pub order: usize,
    /// The weight of `knot * Beta(order, n - order + 1)` in the law.
    pub coefficient: Exact,
}

/// The partial fractions at one knot, over one denominator.
#[derive(Debug)]
pub(super) struct Pole {
    pub knot: Int,
    /// `numerators[m - 1]` belongs to order m.
    numerators: Vec<Int>,
    denominator: Int,
}

/// Bits in the denominators, summed over the knots, and the cost of the series at repeated knots.
const MAX_BITS: f64 = 4e7;
const MAX_SERIES_WORK: f64 = 2e10;

impl Pole {
    /// With v = 1 + b s, another knot c gives the factor b / (b − c) · 1 / (1 − v c / (c − b)). Over
    /// the common denominator D of those ratios the series in v / D has integer coefficients, and
    /// the logarithmic derivative gives them: i hᵢ = Σ pₖ hᵢ₋ₖ, with pₖ the power sums of the ratios.
    fn new(knot: &Int, multiplicity: usize, others: &[(&Int, usize)]) -> Result<Self> {
        let gaps: Vec<Int> = others.iter().map(|(other, _)| knot - other).collect();
        let mut denominator = Int::new(1);
        for (gap, (_, count)) in gaps.iter().zip(others) {
            denominator *= &gap.pow(*count as u32);
        }
        let lead = knot.pow(others.iter().map(|(_, count)| *count as u32).sum());
        if multiplicity == 1 {
            return Ok(Self { knot: knot.clone(), numerators: vec![lead], denominator });
        }

        let common = gaps.iter().fold(Int::new(1), |common, gap| common.lcm(gap));
        let work = (multiplicity as f64).powi(3) * (common.bits() + knot.bits()) as f64;
        ensure!(
            work <= MAX_SERIES_WORK,
            Limit,
            "a knot repeated {multiplicity} times makes the fractions too long; ask for digits instead"
        );
        let mut power_sums = vec![Int::new(0); multiplicity];
        for (gap, (other, count)) in gaps.iter().zip(others) {
            let ratio = &-*other * &common.div_exact(gap);
            let mut power = Int::new(*count);
            for sum in &mut power_sums[1..] {
                power *= &ratio;
                *sum += &power;
            }
        }
        let mut series = vec![Int::new(1)];
        for i in 1..multiplicity {
            let mut sum = Int::new(0);
            for (power_sum, earlier) in power_sums[1..].iter().zip(series.iter().rev()) {
                sum += &(power_sum * earlier);
            }
            series.push(sum.div_exact(&Int::new(i)));
        }
        let mut factor = lead;
        let over_common = |coefficient: &Int| {
            let numerator = coefficient * &factor;
            factor *= &common;
            numerator
        };
        let numerators = series.iter().rev().map(over_common).collect();
        Ok(Self {
            knot: knot.clone(),
            numerators,
            denominator: &denominator * &common.pow(multiplicity as u32 - 1),
        })
    }

    /// The pole's share of the probability beyond t, on the side away from zero, is
    /// Σ wᵢ tⁱ (b − t)ⁿ⁻ⁱ / d for t between zero and the knot b. Returns the wᵢ and d.
    pub fn outer_tail(&self, n: usize) -> (Vec<Int>, Int) {
        // P(Beta(m, n − m + 1) > u) is the binomial sum over i < m, so term i collects all m > i.
        let mut rest = self.numerators.iter().fold(Int::new(0), |sum, a| &sum + a);
        let mut weights = vec![];
        for (numerator, binomial) in self.numerators.iter().zip(binomials(n)) {
            weights.push(&rest * &binomial);
            rest = &rest - numerator;
        }
        (weights, &self.denominator * &self.knot.pow(n as u32))
    }

    /// The pole's share of the density, up to the sign of the knot, in the same form with n − 1 for n.
    fn density(&self, n: usize) -> (Vec<Int>, Int) {
        let weights = self.numerators.iter().zip(binomials(n - 1)).map(|(a, c)| &(a * &c) * &Int::new(n));
        (weights.collect(), &self.denominator * &self.knot.pow(n as u32))
    }
}

/// C(n, 0) to C(n, n).
pub(super) fn binomials(n: usize) -> impl Iterator<Item = Int> {
    (0..=n).scan(Int::new(1), move |binomial, i| {
        let next = (&*binomial * &Int::new(n - i)).div_exact(&Int::new(i + 1));
        Some(std::mem::replace(binomial, next))
    })
}

/// Σ wᵢ uⁱ v^(degree − i).
fn homogeneous(weights: &[Int], u: &Int, v: &Int, degree: usize) -> Int {
    let (mut sum, mut power) = (Int::new(0), Int::new(1));
    for weight in weights {
        sum = &(&sum * v) + &(weight * &power);
        power *= u;
    }
    &sum * &v.pow((degree + 1 - weights.len()) as u32)
}

impl Knots {
    pub fn poles(&self) -> Result<&[Pole]> {
        self.poles.get_or_init(|| self.find_poles()).as_deref().map_err(Clone::clone)
    }

    fn find_poles(&self) -> Result<Vec<Pole>> {
        let (n, most) = (self.n(), limits::LSTAT_EXACT);
        ensure!(
            n <= most,
            Limit,
            "n = {n} is outside the range 1 to {most} of exact results; ask for digits instead"
        );
        let knots: Vec<_> = self.distinct().filter(|(knot, _)| !knot.is_zero()).collect();
        let bits = (knots.len() * n) as f64 * self.width().bits() as f64;
        ensure!(bits <= MAX_BITS, Limit, "these weights make the fractions too long; ask for digits instead");
        let pole = |(i, &(knot, multiplicity))| {
            Pole::new(knot, multiplicity, &[&knots[..i], &knots[i + 1..]].concat())
        };
        knots.iter().enumerate().map(pole).collect()
    }

    pub fn exact_value(&self, curve: Curve, x: &Exact) -> Result<Exact> {
        if let Some(value) = self.edge_value(curve, x) {
            return Ok(value);
        }
        let unit = match &self.unit {
            Some(unit) => unit.clone(),
            None if x.is_zero() && curve != Curve::Density => 1.into(),
            None => {
                return Err(error!(
                    Unsupported,
                    "this law is scaled by the irrational sqrt({}), so its values are not fractions; \
                     ask for digits, or use lstat with the unscaled weights",
                    self.unit_squared
                ));
            }
        };
        let (t, n) = (x.over(&unit), self.n());
        ensure!(
            (n * n) as f64 * t.bits() as f64 <= 25.0 * MAX_BITS,
            Limit,
            "at {} the fraction is too long; ask for digits instead",
            x.brief()
        );
        let side = if t.sign().is_lt() { Tail::Lower } else { Tail::Upper };
        let degree = if curve == Curve::Density { n - 1 } else { n };
        let terms = self.poles()?.iter().filter_map(|pole| {
            let reach = &(&pole.knot * t.denominator()) - t.numerator();
            (reach.sign().is_lt() == (side == Tail::Lower) && !reach.is_zero()).then(|| {
                let (weights, denominator) =
                    if curve == Curve::Density { pole.density(n) } else { pole.outer_tail(n) };
                Exact::ratio(&homogeneous(&weights, t.numerator(), &reach, degree), &denominator)
            })
        });
        let outer = terms.sum::<Exact>().over(&t.denominator().pow(degree as u32).into());
        Ok(match curve {
            Curve::Density => outer.abs().over(&unit),
            Curve::Tail(tail) if tail == side => outer,
            Curve::Tail(_) => outer.complement(),
        })
    }
}

impl LStatistic {
    /// The partial fractions of Π (1 + bⱼ s)⁻¹, by knot and then by order.
    ///
    /// # Errors
    /// Past [`limits::LSTAT_EXACT`], or if the fractions would be too long.
    pub fn partial_fractions(&self) -> Result<Vec<PartialFraction>> {
        let unit = self.0.unit.clone().unwrap_or_else(|| 1.into());
        let unit = &unit;
        let terms = self.0.poles()?.iter().flat_map(|pole| {
            pole.numerators.iter().enumerate().map(move |(i, numerator)| PartialFraction {
                knot: unit * &pole.knot.clone().into(),
                order: i + 1,
                coefficient: Exact::ratio(numerator, &pole.denominator),
            })
        });
        Ok(terms.collect())
    }
}
