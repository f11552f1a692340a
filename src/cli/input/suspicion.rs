//! Signs that a file means something other than what would be read from it.

use super::censoring::{FAILURE_COUNTS, is_censoring_word};
use super::frame::{Column, Frame, shown};
use super::numerals::Numeral;
use crate::failure::{Result, fail};
use crate::output::tell;

const UNITS: [&str; 20] = [
    "h", "hr", "hrs", "hour", "hours", "d", "day", "days", "s", "sec", "min", "km", "mi", "miles", "cycles",
    "weeks", "months", "y", "yr", "years",
];

/// Whether a column of text holds measurements, such as `120 h` or `120:30`.
pub fn holds_measurements(frame: &Frame, column: &Column) -> bool {
    let is_measurement = |cell: &str| {
        let rest = cell.trim_start_matches(|c: char| c.is_ascii_digit() || ".,".contains(c));
        let is_unit = UNITS.iter().any(|unit| unit.eq_ignore_ascii_case(rest.trim().trim_end_matches('.')));
        rest.len() < cell.len() && (is_unit || rest.starts_with(':') || ["+", "*"].contains(&rest))
    };
    let sample = || frame.cells(column).take(200);
    2 * sample().filter(|cell| is_measurement(cell)).count() >= sample().count()
}

/// Whether a column holds a few labels, each of them several times.
pub fn holds_labels(frame: &Frame, column: &Column) -> bool {
    let mut counts = std::collections::HashMap::new();
    frame.cells(column).for_each(|cell| *counts.entry(cell).or_insert(0) += 1);
    counts.len() > 1 && counts.values().all(|&count| count > 1)
}

/// Refuses a word such as "suspended" in a column that would be passed over.
pub fn refuse_remarks(frame: &Frame, column: &Column) -> Result<()> {
    let check = |cell: &str| {
        if is_censoring_word(cell) {
            fail!(
                "'{}' looks like a mark of censoring; mark every row in a column headed event, or use --ignore-column",
                shown(cell)
            );
        }
        Ok(())
    };
    frame.map(column, check).map(drop)
}

/// Refuses a column that would be passed over, and by which a row stands for several items.
pub fn refuse_counts(frame: &Frame, column: &Column) -> Result<()> {
    let is_count = column.is_named(&FAILURE_COUNTS)
        || column.is_named(&["qty", "quantity", "freq", "frequency", "weight"]);
    if is_count && column.is_numeric && frame.cells(column).any(|cell| cell != "1") {
        fail!(
            "{} looks like a count for each row, and here a row is one item; repeat the rows, or use --ignore-column",
            column.label()
        );
    }
    Ok(())
}

/// Checks the column of the data itself.
pub fn check_values(frame: &Frame, column: &Column) -> Result<()> {
    // Nobody writes 1.200 beside 950 for a number near one.
    let is_grouped =
        |cell: &str| matches!(Numeral::of(cell), Numeral::Ambiguous { .. }) && cell.contains('.');
    let is_hundreds = |cell: &str| cell.len() == 3 && cell.bytes().all(|byte| byte.is_ascii_digit());
    if frame.sheet.guesses_the_point()
        && frame.cells(column).all(|cell| !cell.contains('.') || is_grouped(cell))
        && frame.cells(column).any(is_hundreds)
        && let Some(cell) = frame.cells(column).find(|cell| cell.contains('.'))
    {
        fail!(
            "'{cell}' is ambiguous: its point may group thousands; say which with --decimal-mark point or comma"
        );
    }
    // A row of totals is typed by hand, so it is looked for only in a short file.
    if (4..10_000).contains(&frame.rows.len())
        && let Ok(values) = frame.map(column, |cell| frame.number(cell))
        && let Some((last, others)) = values.split_last()
        && (others.iter().sum::<f64>() - last).abs() < 1e-9 * last
    {
        tell(&format!(
            "warning: the last value, {last}, is the sum of the others; if it is a total, remove it"
        ));
    }
    Ok(())
}
