//! Root finding.

pub(crate) mod quantile;
pub(crate) mod root;
