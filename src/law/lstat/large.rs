//! The L-statistic in f64 for large n, by inversion.
//!
//! The spacings are exponentials over their sum, so P(L ≤ x) = P(Σ (bⱼ − x) Eⱼ ≤ 0), and the
//! density of L at x is n times that of this sum at zero. One evaluation costs O(n).

use super::knots::Knots;
use crate::error::{Result, ensure};
use crate::inversion::{Factors, Inverter, Pole, Transform};
use crate::law::kernel::Point;
use crate::number::{Curve, Double, Exact, Int, Wide};

impl Knots {
    pub fn by_inversion(&self, curve: Curve, x: Point<'_>) -> Result<Wide> {
        let (exact, rough) = (x.exact()?, x.double());
        if let Some(value) = self.edge_value(curve, &exact) {
            return Ok(value.to_wide());
        }
        let unit = self.unit_within(self.position_bits(&exact, 64));
        let per_width = self.float_width().recip();
        let distance = |knot: &Int, placed: Double| match placed - rough {
            far if far.hi.abs() > 1e-8 * rough.hi.abs().max(1e-200) => far * per_width,
            _ => (&(&unit * &knot.clone().into()) - &exact).to_double() * per_width,
        };
        let (mut poles, mut first) = (Vec::with_capacity(self.integers.len()), 0);
        for (knot, count) in self.distinct() {
            let weight = distance(knot, self.placed[first]);
            first += count;
            if weight.hi != 0.0 {
                poles.push(Pole { weight, power: (count as f64).into(), noncentrality: Double::ZERO });
            }
        }
        let straddles = poles
            .first()
            .zip(poles.last())
            .is_some_and(|(low, high)| low.weight.hi < -1e-250 && high.weight.hi > 1e-250);
        ensure!(
            straddles,
            Limit,
            "{} is within 1e-250 of an end of the support, the limit at this n",
            Exact::brief(&exact)
        );
        let value = Inverter::new(&Transform::new(Factors::of_poles(poles))).value(
            curve,
            Double::ZERO,
            Wide::ZERO,
        )?;
        Ok(value * self.scale(curve).into())
    }
}
