//! Tables of critical values: generating them, writing them, and auditing a printed one.

mod audit;
mod generate;
mod grid;
mod header;
mod layout;
mod read;
mod report;
mod write;

pub use audit::{Audit, Finding, Verdict};
pub(crate) use audit::{combined_trials, noise_limit, signed_root};
pub use generate::{Cell, Design, Table};
pub use grid::parse_grid;
pub use layout::{Format, Layout};
pub use read::{PrintedCell, PrintedTable, Reading, Row};

/// The version of the JSON that this release writes. Every earlier one can be read.
pub const FORMAT_VERSION: u32 = 1;

/// Called with the number of cells done and the number in all, from any thread.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// Maps in parallel and in order, reporting after each item. Of several errors, one is returned.
pub(crate) fn fill<T: Sync, U: Send>(
    items: &[T],
    progress: Progress<'_>,
    f: impl Fn(&T) -> crate::Result<U> + Sync,
) -> crate::Result<Vec<U>> {
    use rayon::prelude::*;
    let done = std::sync::atomic::AtomicUsize::new(0);
    let one = |item| {
        let result = f(item)?;
        progress(done.fetch_add(1, std::sync::atomic::Ordering::Relaxed) + 1, items.len());
        Ok(result)
    };
    // Grids end with their largest case. Going backwards meets a limit at once, and balances the load.
    let mut results = items.par_iter().rev().with_max_len(1).map(one).collect::<crate::Result<Vec<U>>>()?;
    results.reverse();
    Ok(results)
}
