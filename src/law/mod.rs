//! Distributions. Every one is a [`Law`], with the same functions in f64, to any number of digits
//! and, where the mathematics allows, as fractions.

mod catalog;
mod float;
mod kernel;
mod lstat;
#[cfg(feature = "mp")]
mod precise;
mod query;
mod traits;

pub use catalog::{Family, Parameter, Spec};
pub use float::{Law, Moments};
pub use lstat::{Formula, LStatistic, PartialFraction, Piece};
#[cfg(feature = "mp")]
pub use precise::Precise;
pub use query::Function;
