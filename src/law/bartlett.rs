//! Bartlett's statistic for equal normal variances, with its exact law.

use super::kernel::{Kernel, Point};
use super::{Law, Moments, Shapes};
use crate::error::Result;
use crate::number::{Curve, Exact, Level, Standing, Wide};
#[cfg(feature = "mp")]
use {
    super::kernel::Encloser,
    crate::number::{Ball, Real, ScaledBall},
};

/// A positive multiple of a law on [0, ∞).
#[derive(Debug)]
struct Multiple {
    law: Law,
    factor: Exact,
}

impl Shapes {
    /// What turns the homogeneity statistic into Bartlett's, for shapes of half the degrees of
    /// freedom: 2 over his correction 1 + (Σ 1/fᵢ − 1/Σ fᵢ) / (3 (k − 1)). There are at least two.
    pub(crate) fn bartlett_factor(&self) -> Exact {
        let one = Exact::from(1);
        let reciprocals: Exact = self.groups().map(|(shape, count)| Exact::from(count).over(shape)).sum();
        let excess = (&reciprocals - &one.over(&self.total())).over(&(6 * (self.len() - 1)).into());
        Exact::from(2).over(&(&one + &excess))
    }
}

impl Law {
    /// The exact null law of Bartlett's corrected statistic, the one usually referred to χ² with
    /// k − 1 degrees of freedom. `df` holds each group's degrees of freedom: its size less one.
    ///
    /// # Errors
    /// With fewer than two groups, or as [`Shapes::new`] for half the degrees of freedom.
    pub fn bartlett(df: &[Exact]) -> Result<Self> {
        let shapes = Shapes::new(&df.iter().map(|df| df.over(&2.into())).collect::<Vec<_>>())
            .map_err(|e| e.at("for a shape of df / 2"))?;
        Ok(Self::new(Multiple { law: Self::gamma_homogeneity(&shapes)?, factor: shapes.bartlett_factor() }))
    }
}

impl Kernel for Multiple {
    fn support(&self) -> (f64, f64) {
        self.law.support()
    }

    fn moments(&self) -> Moments {
        let (moments, factor) = (self.law.moments(), self.factor.to_f64());
        Moments { mean: moments.mean * factor, variance: moments.variance * factor * factor, ..moments }
    }

    fn float(&self, curve: Curve, x: Point<'_>) -> Result<Wide> {
        let value = self.law.0.float(curve, Point::Exact(&x.exact()?.over(&self.factor)))?;
        Ok(if curve == Curve::Density { value / self.factor.to_wide() } else { value })
    }

    fn relative_error(&self) -> f64 {
        self.law.relative_error()
    }

    fn standing(&self) -> Standing {
        self.law.0.standing()
    }

    fn quantile(&self, level: Level) -> Result<f64> {
        Ok(self.law.0.quantile(level)? * self.factor.to_f64())
    }

    #[cfg(feature = "mp")]
    fn at_edge(&self, curve: Curve, x: &Exact) -> Option<Real> {
        let value = self.law.0.at_edge(curve, x)?;
        let is_limit = curve == Curve::Density && value.is_finite() && value.as_exact().is_none();
        Some(if is_limit {
            Real::combine([value, (&self.factor).into()], 4, |[value, factor]| Ok(value / factor))
        } else {
            value
        })
    }

    #[cfg(feature = "mp")]
    fn encloser(&self, curve: Curve, bits: u32) -> Result<Encloser<'_>> {
        let mut enclose = self.law.0.encloser(curve, bits)?;
        let divisor =
            if curve == Curve::Density { Ball::from_exact(&self.factor, bits + 8) } else { Ball::of(2, 1) };
        Ok(Box::new(move |x| {
            enclose(&x.over(&self.factor))
                .map(|value| ScaledBall { factor: value.factor / &divisor, ..value })
        }))
    }
}
