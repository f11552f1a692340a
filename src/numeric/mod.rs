//! Quadrature and root finding.

#[cfg(feature = "mp")]
pub mod quadrature;
pub(crate) mod quantile;
pub(crate) mod root;
