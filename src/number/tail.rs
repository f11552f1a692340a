//! The two tails of a law, and a probability to be found in one of them.

use std::fmt;

use super::{Exact, Wide};
use crate::error::{Result, ensure};

/// One end of a distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Tail {
    /// P(X ≤ x).
    Lower,
    /// P(X > x).
    Upper,
}

impl Tail {
    /// The other tail.
    #[must_use]
    pub fn opposite(self) -> Self {
        match self {
            Self::Lower => Self::Upper,
            Self::Upper => Self::Lower,
        }
    }

    /// The word for it in output.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lower => "lower",
            Self::Upper => "upper",
        }
    }

    /// The sign of the tail probability's slope.
    pub(crate) fn slope(self) -> f64 {
        match self {
            Self::Lower => 1.0,
            Self::Upper => -1.0,
        }
    }

    /// The logarithm of this tail, given a way to evaluate either. Near 1 it comes from the other
    /// tail, so that it keeps its relative accuracy.
    pub(crate) fn ln(self, mut probability: impl FnMut(Self) -> Result<Wide>) -> Result<f64> {
        let p = probability(self)?;
        Ok(if p.value() > 0.5 { (-probability(self.opposite())?.value()).ln_1p() + 0.0 } else { p.ln() })
    }
}

impl fmt::Display for Tail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A function of x that a law defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Curve {
    Tail(Tail),
    Density,
}

impl Curve {
    /// The value beyond the end of the support on this side.
    pub fn beyond(self, side: Tail) -> u32 {
        u32::from(self == Self::Tail(side.opposite()))
    }
}

/// A probability of at most 1/2 in a tail: the well-conditioned way to pose a quantile.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    pub tail: Tail,
    pub probability: Wide,
}

impl Level {
    fn smaller(tail: Tail, p: Wide, complement: Wide) -> Self {
        if p <= complement {
            Self { tail, probability: p }
        } else {
            Self { tail: tail.opposite(), probability: complement }
        }
    }

    pub fn new(tail: Tail, p: f64) -> Result<Self> {
        ensure!((0.0..=1.0).contains(&p), Domain, "the probability {p} is outside [0, 1]");
        Ok(Self::smaller(tail, p.into(), (1.0 - p).into()))
    }

    pub fn from_ln(tail: Tail, ln_p: f64) -> Result<Self> {
        ensure!(ln_p <= 0.0, Domain, "the logarithm of a probability is at most 0, and {ln_p} is not");
        Ok(Self::smaller(tail, Wide::exp(ln_p.into()), ln_p.exp_m1().into()))
    }

    pub fn exact(tail: Tail, p: &Exact) -> Result<Self> {
        let complement = p.complement();
        ensure!(
            p.sign().is_ge() && complement.sign().is_ge(),
            Domain,
            "the probability {} is outside [0, 1]",
            p.brief()
        );
        Ok(Self::smaller(tail, p.to_wide(), complement.to_wide()))
    }

    pub fn from_exact_ln(tail: Tail, ln_p: &Exact) -> Result<Self> {
        ensure!(
            ln_p.sign().is_le(),
            Domain,
            "the logarithm of a probability is at most 0, and {} is not",
            ln_p.brief()
        );
        let power = ln_p.to_double();
        ensure!(power.hi >= -1e300, Limit, "the logarithm {} is below the limit of -1e300", ln_p.brief());
        let complement = if power.hi > -1e-17 { ln_p.to_wide() } else { power.hi.exp_m1().into() };
        Ok(Self::smaller(tail, Wide::exp(power), complement))
    }
}
