//! Distributions. Every one is a [`Law`], with the same functions in f64, to any number of digits
//! and, where the mathematics allows, as fractions.

mod bartlett;
mod catalog;
mod chisq;
mod float;
pub(crate) mod gamma;
mod inverted;
mod kernel;
mod lstat;
#[cfg(feature = "mp")]
mod precise;
mod query;
pub(crate) mod simulated;
mod spec;
mod traits;

pub use catalog::{Family, Parameter};
pub use chisq::ChiSquare;
pub use float::{Law, Moments};
#[cfg(feature = "mp")]
pub use gamma::Simplex;
pub use gamma::{GammaRatio, Method, Shapes};
pub use lstat::{Formula, LStatistic, PartialFraction, Piece};
#[cfg(feature = "mp")]
pub use precise::Precise;
pub use query::Function;
pub use simulated::Window;
pub use spec::Spec;
