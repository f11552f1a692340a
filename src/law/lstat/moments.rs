//! Moments of an L-statistic. E Lʳ = hᵣ / C(n + r, r), where hᵣ is the complete homogeneous
//! symmetric polynomial of the knots.

use super::LStatistic;
use super::knots::Knots;
use crate::error::{Result, ensure, error};
use crate::law::Moments;
use crate::limits;
use crate::number::{Double, Exact, Int};

impl Knots {
    /// From the power sums of the centred knots, in which nothing cancels but the odd powers.
    pub fn float_moments(&self) -> Moments {
        let count = self.placed.len() as f64;
        let total = self.integers.iter().fold(Int::new(0), |sum, knot| &sum + knot);
        let mean = (&Exact::ratio(&total, &Int::new(self.placed.len())) * &self.unit_within(128)).to_double();
        let width = (self.placed[self.n()] - self.placed[0]).hi;
        let mut sums = [Double::ZERO; 3];
        for &knot in &self.placed {
            let d = (knot - mean).hi / width;
            sums = [sums[0] + d * d, sums[1] + d * d * d, sums[2] + (d * d) * (d * d)];
        }
        let [second, third, fourth] = sums.map(|sum| sum.hi);
        let rising = count * (count + 1.0);
        let variance = second / rising;
        let later = (count + 2.0) * (count + 3.0);
        Moments {
            mean: mean.hi,
            variance: variance * width * width,
            skewness: 2.0 * third / (rising * (count + 2.0)) / variance.powf(1.5),
            excess_kurtosis: (6.0 * rising * fourth / (second * second) - 12.0 * count - 18.0) / later,
        }
    }

    /// The moment of the statistic with a unit of 1.
    fn integer_moment(&self, order: u32) -> Exact {
        let mut homogeneous = vec![Int::new(0); order as usize + 1];
        homogeneous[0] = Int::new(1);
        for knot in &self.integers {
            for r in 1..homogeneous.len() {
                let term = &homogeneous[r - 1] * knot;
                homogeneous[r] += &term;
            }
        }
        let binomial = super::fractions::binomials(self.n() + order as usize).nth(order as usize);
        Exact::ratio(&homogeneous[order as usize], &binomial.unwrap_or_else(|| Int::new(1)))
    }
}

impl LStatistic {
    /// The raw moment E Lʳ of order r.
    ///
    /// # Errors
    /// Past [`limits::MOMENT_ORDER`], or for an odd moment that an irrational scale makes irrational.
    pub fn moment(&self, order: u32) -> Result<Exact> {
        let most = limits::MOMENT_ORDER;
        ensure!(order <= most, Limit, "the order {order} is outside the range 0 to {most}");
        let even_part = &self.0.integer_moment(order) * &self.0.unit_squared.pow(order / 2);
        if order.is_multiple_of(2) || even_part.is_zero() {
            return Ok(even_part);
        }
        let unit = self.0.unit.as_ref().ok_or_else(|| {
            error!(
                Unsupported,
                "the moment of order {order} is irrational: it is {} times sqrt({})",
                even_part.brief(),
                self.0.unit_squared
            )
        })?;
        Ok(&even_part * unit)
    }

    /// The variance.
    pub fn variance(&self) -> Exact {
        &(&self.0.integer_moment(2) - &self.0.integer_moment(1).pow(2)) * &self.0.unit_squared
    }
}
