//! The tables of the source papers, as printed, and their audits.

use crate::error::Result;
use crate::law::{Family, Spec};
use crate::table::{Audit, PrintedTable, Progress, Reading, Row};

/// A published table that ships with the crate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Published {
    /// Kochar and Ramalingam, Table I.
    KocharTable1,
}

impl Published {
    /// Every table.
    pub const ALL: &[Self] = &[Self::KocharTable1];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        "kochar-table-1"
    }

    /// Recomputes the table.
    ///
    /// # Errors
    /// If a cell cannot be computed.
    pub fn audit_with(self, progress: Progress<'_>) -> Result<Audit> {
        let lines = include_str!("../../tables/published/kochar-table-1.csv").lines().enumerate();
        let rows: Vec<_> = lines
            .filter(|(_, line)| !line.starts_with('#'))
            .map(|(i, line)| Row::new(i + 1, line.split(',')))
            .collect();
        let mut audit = PrintedTable::from_rows(&rows, &Reading::new(Spec::new(Family::Superadditivity)))?
            .audit_with(progress)?;
        audit.title = "Kochar and Ramalingam, Table I: critical values of sqrt(30n) V_n".to_owned();
        Ok(audit)
    }
}
