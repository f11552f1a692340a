//! The integration tests, in one binary so that they link once.

mod support;

#[cfg(feature = "mp")]
mod balls;
mod gamma;
mod lstat;
mod numbers;
#[cfg(feature = "mp")]
mod quadrature;
#[cfg(feature = "mp")]
mod routes;
#[cfg(feature = "mp")]
mod special;

#[cfg(feature = "cli")]
mod cli;
