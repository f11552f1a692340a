//! statrs's traits, for generic code. They have no way to report an error, so they give NaN where
//! the method of the same name on [`Law`] gives the cause.

use statrs::distribution::{Continuous, ContinuousCDF, InverseCdfError};
use statrs::statistics::{Distribution, Max, Min};

use super::Law;

/// Gives NaN where [`Law::cdf`], [`Law::sf`] or [`Law::quantile`] gives an error.
impl ContinuousCDF<f64, f64> for Law {
    fn cdf(&self, x: f64) -> f64 {
        Law::cdf(self, x).unwrap_or(f64::NAN)
    }

    fn sf(&self, x: f64) -> f64 {
        Law::sf(self, x).unwrap_or(f64::NAN)
    }

    fn inverse_cdf(&self, p: f64) -> f64 {
        self.quantile(p).unwrap_or(f64::NAN)
    }

    fn try_inverse_cdf(&self, p: f64) -> Result<f64, InverseCdfError> {
        self.quantile(p).map_err(|_| InverseCdfError::ArgumentOutOfRange)
    }
}

/// Gives NaN where [`Law::pdf`] gives an error.
impl Continuous<f64, f64> for Law {
    fn pdf(&self, x: f64) -> f64 {
        Law::pdf(self, x).unwrap_or(f64::NAN)
    }

    fn ln_pdf(&self, x: f64) -> f64 {
        Law::ln_pdf(self, x).unwrap_or(f64::NAN)
    }
}

impl Min<f64> for Law {
    fn min(&self) -> f64 {
        self.support().0
    }
}

impl Max<f64> for Law {
    fn max(&self) -> f64 {
        self.support().1
    }
}

impl Distribution<f64> for Law {
    fn mean(&self) -> Option<f64> {
        Some(self.moments().mean)
    }

    fn variance(&self) -> Option<f64> {
        Some(self.moments().variance)
    }

    fn skewness(&self) -> Option<f64> {
        Some(self.moments().skewness)
    }
}
