//! The integration tests, in one binary so that they link once.

mod support;

#[cfg(feature = "mp")]
mod balls;
mod lstat;
mod numbers;

#[cfg(feature = "cli")]
mod cli;
