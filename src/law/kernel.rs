//! What a distribution supplies, from which [`Law`](super::Law) derives the rest.

use std::borrow::Cow;
use std::fmt::Debug;

use super::Moments;
use crate::error::{Result, error};
use crate::number::{Exact, Level, Standing, Tail, Wide};
#[cfg(feature = "mp")]
use crate::number::{Real, ScaledBall};
use crate::numeric::quantile::Outline;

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

/// An argument of the f64 path. Far out in a tail, rounding a decimal argument to f64 would cost
/// more accuracy than the whole computation, so it stays exact until a law has used it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Point<'a> {
    /// Finite.
    Float(f64),
    Exact(&'a Exact),
}

impl Point<'_> {
    pub fn exact(&self) -> Result<Cow<'_, Exact>> {
        match *self {
            Self::Float(x) => Exact::try_from(x).map(Cow::Owned),
            Self::Exact(x) => Ok(Cow::Borrowed(x)),
        }
    }
}

/// Encloses one curve at any point. It may keep work from one point for its neighbours.
#[cfg(feature = "mp")]
pub(crate) type Encloser<'a> = Box<dyn FnMut(&Exact) -> Result<ScaledBall> + 'a>;

/// The mathematics of one distribution.
pub(crate) trait Kernel: Debug + Send + Sync {
    fn support(&self) -> (f64, f64);

    fn moments(&self) -> Moments;

    /// A curve's value, to the relative accuracy of [`Kernel::relative_error`].
    fn float(&self, curve: Curve, x: Point<'_>) -> Result<Wide>;

    /// The budget of the f64 path.
    fn relative_error(&self) -> f64 {
        1e-12
    }

    /// The strongest claim that any result can make.
    fn standing(&self) -> Standing {
        Standing::Exact
    }

    fn outline(&self, level: Level) -> Outline {
        self.moments().outline(self.support(), level)
    }

    fn quantile(&self, level: Level) -> Result<f64> {
        self.outline(level).quantile(level, |x| self.float(Curve::Tail(level.tail), Point::Float(x)))
    }

    fn exact(&self, _curve: Curve, _x: &Exact) -> Result<Exact> {
        Err(error!(Unsupported, "this law has no rational values; ask for digits instead"))
    }

    /// An end of the support.
    #[cfg(feature = "mp")]
    fn end(&self, side: Tail) -> Real {
        let (lower, upper) = self.support();
        (&rug::Float::with_val(53, if side == Tail::Lower { lower } else { upper })).into()
    }

    /// A curve's value at or beyond an end of the support.
    #[cfg(feature = "mp")]
    fn at_edge(&self, curve: Curve, x: &Exact) -> Option<Real>;

    /// True only if the curve has exactly this value at `x`.
    #[cfg(feature = "mp")]
    fn equals(&self, curve: Curve, x: &Exact, value: &Exact) -> bool {
        self.exact(curve, x).is_ok_and(|exact| exact == *value)
    }

    /// Encloses a curve, inside the support, to about `bits` bits.
    #[cfg(feature = "mp")]
    fn encloser(&self, curve: Curve, bits: u32) -> Result<Encloser<'_>>;
}
