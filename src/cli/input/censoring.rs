//! How a file marks censoring: the headings, the words and the codes.

use super::frame::{Column, Frame, shown};
use crate::failure::{Failure, Result, fail};

const FAILED: [&str; 10] =
    ["f", "failed", "failure", "fail", "event", "dead", "died", "observed", "uncensored", "complete"];

/// Words that mean censored wherever they stand, and those that do only in an indicator.
const CENSORED: [&str; 12] = [
    "censored",
    "right censored",
    "suspended",
    "suspension",
    "alive",
    "running",
    "still running",
    "survived",
    "no failure",
    "not failed",
    "unfailed",
    "+",
];
const SHORT_FOR_CENSORED: [&str; 5] = ["c", "s", "cens", "end", "pass"];

/// Headings of a column that counts the failures or the items of each row.
pub const FAILURE_COUNTS: [&str; 8] = [
    "failures",
    "number of failures",
    "no of failures",
    "failure count",
    "n failures",
    "events",
    "count",
    "counts",
];

/// A code without the decimal that a program may have given it, as in 1.0.
pub fn whole_code(cell: &str) -> &str {
    cell.strip_suffix(".0")
        .or(cell.strip_suffix(",0"))
        .filter(|code| code.parse::<u64>().is_ok())
        .unwrap_or(cell)
}

pub fn is_censoring_word(cell: &str) -> bool {
    CENSORED.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// A column, read as an indicator.
pub struct Marks<'a> {
    frame: &'a Frame,
    column: &'a Column,
    /// Whether F stands beside T, and so for false and not for failed.
    is_logical: bool,
}

impl<'a> Marks<'a> {
    pub fn new(frame: &'a Frame, column: &'a Column) -> Self {
        Self { frame, column, is_logical: frame.cells(column).any(|cell| cell.eq_ignore_ascii_case("t")) }
    }

    /// Whether a cell says censored, in a column where a true value does (`Some(true)`) or does not
    /// (`Some(false)`), or in one whose heading leaves that open.
    fn says_censored(&self, cell: &str, true_is_censored: Option<bool>) -> Option<bool> {
        let word = cell.to_lowercase();
        let truth = match whole_code(&word) {
            "f" if self.is_logical || true_is_censored == Some(true) => false,
            word if CENSORED.contains(&word) || SHORT_FOR_CENSORED.contains(&word) => return Some(true),
            word if FAILED.contains(&word) => return Some(false),
            "1" | "true" | "t" | "yes" | "y" => true,
            "0" | "false" | "no" | "n" => false,
            // Codes for kinds of failure.
            code => {
                return code.parse::<u8>().ok().filter(|_| true_is_censored == Some(false)).map(|_| false);
            }
        };
        true_is_censored.map(|means_censored| truth == means_censored)
    }

    /// Whether each row is censored.
    pub fn flags(&self, true_is_censored: Option<bool>) -> Result<Vec<bool>> {
        self.frame.map(self.column, |cell| {
            self.says_censored(cell, true_is_censored).ok_or_else(|| {
                Failure::new(format!("'{}' says neither failed nor censored", shown(cell)))
                    .hint("counts or times of censored items cannot be used")
                    .hint("if the column is about something else, use --ignore-column")
            })
        })
    }

    /// If the column marks censoring: whether a true value in it means censored, where that matters.
    pub fn meaning(&self) -> Result<Option<Option<bool>>> {
        let column = self.column;
        let all =
            |test: &dyn Fn(&str) -> bool| self.frame.cells(column).filter(|cell| !cell.is_empty()).all(test);
        let is_binary = all(&|cell| self.says_censored(cell, Some(true)).is_some());
        let (label, has_zero) =
            (column.label(), !all(&|cell| self.says_censored(cell, Some(false)) != Some(true)));
        let is_status = column.words().iter().any(|word| word == "status");
        Ok(match heading_meaning(column) {
            _ if self.frame.is_index(column)
                || column.is_named(&["group", "system", "sample", "treatment", "arm"])
                || (column.is_named(&FAILURE_COUNTS) && !is_binary) =>
            {
                None
            }
            Some(true) => Some(Some(true)),
            // R's other convention has 1 for censored and 2 for dead.
            Some(false) if is_status && !has_zero && !is_binary && column.is_numeric => fail!(
                "it is not clear which code of {label} means censored; recode it to 0, or use --ignore-column"
            ),
            Some(false)
                if is_status
                    || is_binary
                    || (has_zero && all(&|cell| whole_code(cell).len() == 1 || !column.is_numeric)) =>
            {
                Some(Some(false))
            }
            _ if !is_binary || !has_zero => None,
            _ if all(&|cell| self.says_censored(cell, None).is_some()) => Some(None),
            _ => fail!(
                "{label} looks like a censoring indicator; say what it is with --event-column, --censor-column or --ignore-column"
            ),
        })
    }
}

/// Whether the heading says that a true value means censored, or that it means failed.
pub fn heading_meaning(column: &Column) -> Option<bool> {
    let has =
        |stems: &[&str]| column.words().iter().any(|word| stems.iter().any(|stem| word.starts_with(stem)));
    if has(&["uncens"]) || column.words().starts_with(&["not".to_owned()]) && has(&["cens"]) {
        Some(false)
    } else if column.name.to_lowercase().contains("cens") && !has(&["licens", "census"])
        || has(&["suspen", "alive"])
    {
        Some(true)
    } else {
        has(&[
            "event",
            "status",
            "fail",
            "dead",
            "death",
            "died",
            "observed",
            "indicator",
            "delta",
            "type",
            "mode",
            "cause",
            "state",
        ])
        .then_some(false)
    }
}
