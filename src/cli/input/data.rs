//! Failure data: which rows to use, which column holds the values, and which marks censoring.

use std::path::PathBuf;

use clap::Args;

use super::censoring::{Marks, heading_meaning, whole_code};
use super::frame::{Column, Frame, labels};
use super::{Content, FileOptions, suspicion};
use crate::failure::{Failure, Result, fail};
use crate::output::tell;

#[derive(Args)]
#[command(next_help_heading = "Data")]
pub struct DataOptions {
    /// CSV, TSV, columns between spaces, a list of numbers, or a workbook; - is standard input
    file: PathBuf,

    /// The column of the data, by heading or number. Not needed if only one is numeric
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    column: Vec<String>,

    /// Use only the rows with this value in this column
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    filters: Vec<String>,

    /// The column in which 0 marks a censored row, if its heading does not say so
    #[arg(long, value_name = "NAME", conflicts_with = "censor_column")]
    event_column: Option<String>,

    /// The column in which 1 marks a censored row, if its heading does not say so
    #[arg(long, value_name = "NAME")]
    censor_column: Option<String>,

    /// Leave the censored rows out. That biases most tests, and the report says so
    #[arg(long)]
    drop_censored: bool,

    /// A column that looks like a censoring indicator, or like data, and is neither
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    ignore_column: Vec<String>,

    /// Read every number in the file as one list, whatever its lines
    #[arg(long, conflicts_with = "column")]
    list: bool,

    #[command(flatten)]
    file_options: FileOptions,
}

/// The rows of a file that are in use.
pub struct Data<'a> {
    pub frame: Frame,
    options: &'a DataOptions,
    /// The positions of columns that are spoken for.
    taken: Vec<usize>,
    /// The position of the censoring indicator, and whether each row is censored.
    censoring: Option<(usize, Vec<bool>)>,
    /// What was left out, for the report.
    pub warnings: Vec<String>,
}

impl DataOptions {
    /// Cites the file in a fault that the library finds in its data.
    pub fn cite(&self, error: truetail::Error) -> Failure {
        Failure::from(error).at(super::name(&self.file))
    }

    /// Reads the file and runs `work` on it, citing the file in any fault. `spoken_for` names columns
    /// that have another role, and `drops_censored` leaves censored rows out as the flag does.
    pub fn with<T>(
        &self,
        spoken_for: &[&Option<String>],
        drops_censored: bool,
        work: impl FnOnce(&mut Data<'_>) -> Result<T>,
    ) -> Result<(T, Vec<String>)> {
        let (name, content) = self.file_options.read(&self.file)?;
        let run = || {
            let Content::Sheet(sheet) = content else {
                fail!("data must be a table or a list of numbers, not JSON")
            };
            let most = truetail::limits::SAMPLE_SIZE;
            if sheet.lines().len() > most + 1000 {
                fail!("the file has {} rows; the limit is {most}", sheet.lines().len());
            }
            let mut data = Data {
                frame: Frame::new(sheet, self.list)?,
                options: self,
                taken: vec![],
                censoring: None,
                warnings: vec![],
            };
            for name in self.ignore_column.iter().chain(spoken_for.iter().copied().flatten()) {
                data.taken.push(data.frame.column(name)?.position);
            }
            self.filters.iter().try_for_each(|filter| data.filter(filter))?;
            data.find_censoring()?;
            for column in
                data.frame.columns.iter().filter(|column| !column.is_numeric && data.is_free(column))
            {
                suspicion::refuse_remarks(&data.frame, column)?;
            }
            if self.drop_censored || drops_censored {
                data.drop_censored()?;
            }
            Ok((work(&mut data)?, data.warnings))
        };
        run().map_err(|e: Failure| e.at(name))
    }
}

impl Data<'_> {
    fn keep(&mut self, kept: &[bool]) -> Result<usize> {
        let (before, mut flags) = (self.frame.rows.len(), kept.iter());
        self.frame.rows.retain(|_| flags.next() == Some(&true));
        if self.frame.rows.is_empty() {
            fail!("no row is left to use");
        }
        Ok(before - self.frame.rows.len())
    }

    fn filter(&mut self, filter: &str) -> Result<()> {
        let Some((name, wanted)) = filter.split_once('=') else {
            fail!("--where takes COLUMN=VALUE, and got '{filter}'")
        };
        let (column, number) = (self.frame.column(name)?, wanted.trim().parse::<f64>().ok());
        let matches = |cell: &str| {
            Ok(cell.to_lowercase() == wanted.trim().to_lowercase()
                || (number.is_some() && self.frame.number(cell).ok() == number))
        };
        let kept = self.frame.map(column, matches)?;
        let left_out = self.keep(&kept).map_err(|e| e.at(format!("--where {filter}")))?;
        self.warnings.push(format!("{left_out} rows were left out, as they do not have {filter}."));
        Ok(())
    }

    fn find_censoring(&mut self) -> Result<()> {
        let options = self.options;
        let named = options
            .censor_column
            .iter()
            .map(|name| (name, true))
            .chain(options.event_column.iter().map(|name| (name, false)))
            .next();
        let chosen: Vec<usize> = options
            .column
            .iter()
            .map(|name| self.frame.column(name).map(|column| column.position))
            .collect::<Result<_>>()?;
        let mut found = vec![];
        match named {
            Some((name, true_is_censored)) => found.push((self.frame.column(name)?, Some(true_is_censored))),
            None if self.frame.columns.len() == 1
                || self.frame.columns.iter().any(is_cell_start) && !self.has_censoring_heading() => {}
            None => {
                for column in self.frame.columns.iter().filter(|column| {
                    !self.taken.contains(&column.position) && !chosen.contains(&column.position)
                }) {
                    found.extend(Marks::new(&self.frame, column).meaning()?.map(|meaning| (column, meaning)));
                }
            }
        }
        let (column, meaning) = match found[..] {
            [] => return Ok(()),
            [one] => one,
            _ => fail!(
                "{} all look like censoring indicators; name one with --event-column or --censor-column",
                labels(found.iter().map(|(column, _)| *column))
            ),
        };
        let flags = Marks::new(&self.frame, column).flags(meaning)?;
        self.censoring = Some((column.position, flags));
        Ok(())
    }

    fn has_censoring_heading(&self) -> bool {
        self.frame.columns.iter().any(|column| heading_meaning(column) == Some(true))
    }

    fn drop_censored(&mut self) -> Result<()> {
        let Some((position, flags)) = self.censoring.take() else { return Ok(()) };
        if let dropped @ 1.. = self.keep(&flags.iter().map(|censored| !censored).collect::<Vec<_>>())? {
            let rows = if dropped == 1 { "row was" } else { "rows were" };
            self.warnings.push(format!(
                "{dropped} censored {rows} left out. The rest are the shorter lives, so the tests are biased."
            ));
        }
        self.censoring = Some((position, vec![false; self.frame.rows.len()]));
        Ok(())
    }

    /// The indices, among the rows in use, of the censored ones.
    pub fn censored(&self) -> Vec<usize> {
        self.censoring
            .iter()
            .flat_map(|(_, flags)| flags.iter().enumerate())
            .filter(|(_, censored)| **censored)
            .map(|(row, _)| row)
            .collect()
    }

    /// A fault in the row of this index.
    pub fn fault(&self, row: usize, cause: impl Into<String>) -> Failure {
        Failure::new(cause)
            .at(format!("line {}", self.frame.sheet.line(self.frame.rows[row] as usize).number()))
    }

    /// Refuses censored rows, for a test that needs complete lifetimes.
    pub fn require_complete(&self) -> Result<()> {
        match &self.censored()[..] {
            [] => Ok(()),
            all @ [first, ..] => Err(self.fault(*first, format!("this row is censored ({} in all), and the test needs complete lifetimes; --drop-censored leaves them out", all.len()))),
        }
    }

    /// The column that marks censoring, whose other codes may tell kinds of failure apart.
    pub fn indicator(&self) -> Option<&Column> {
        self.frame
            .columns
            .iter()
            .find(|column| Some(column.position) == self.censoring.as_ref().map(|(position, _)| *position))
    }

    pub fn is_free(&self, column: &Column) -> bool {
        !self.taken.contains(&column.position)
            && self.indicator().is_none_or(|indicator| indicator.position != column.position)
    }

    /// The column that an option names, or else the one with a usual heading, which is then spoken for.
    pub fn claim(&mut self, given: &Option<String>, headings: &[&str]) -> Result<Option<usize>> {
        let is_chosen = |column: &Column| {
            self.options
                .column
                .iter()
                .any(|name| self.frame.column(name).is_ok_and(|own| own.position == column.position))
        };
        let usual = self.frame.columns.iter().find(|column| {
            self.frame.columns.len() > 1
                && self.is_free(column)
                && column.is_named(headings)
                && !is_chosen(column)
                && !self.frame.is_index(column)
        });
        let position = given
            .as_ref()
            .map(|name| self.frame.column(name))
            .transpose()?
            .or(usual)
            .map(|column| column.position);
        self.taken.extend(position);
        Ok(position
            .and_then(|position| self.frame.columns.iter().position(|column| column.position == position)))
    }

    pub fn has_chosen_columns(&self) -> bool {
        !self.options.column.is_empty()
    }

    /// The columns that --column names, or else all numeric ones that have no other role.
    pub fn value_columns(&self) -> Result<Vec<&Column>> {
        if self.has_chosen_columns() {
            return self.options.column.iter().map(|name| self.frame.column(name)).collect();
        }
        let mut numeric: Vec<_> = self
            .frame
            .columns
            .iter()
            .filter(|column| {
                self.is_free(column)
                    && (column.is_numeric || suspicion::holds_measurements(&self.frame, column))
            })
            .collect();
        let is_constant_filter = |column: &Column| {
            self.options.filters.iter().any(|filter| {
                filter.split_once('=').is_some_and(|(name, _)| column.name.eq_ignore_ascii_case(name.trim()))
            })
        };
        if numeric.len() > 1 {
            numeric.retain(|column| !self.frame.is_index(column) && !is_constant_filter(column));
        }
        if numeric.len() > 2 {
            numeric.retain(|column| !column.is_named(&["total", "sum"]));
        }
        if numeric.is_empty() {
            fail!("no column holds the data; the columns are {}", labels(self.frame.columns.iter()));
        }
        Ok(numeric)
    }

    pub fn value_column(&self) -> Result<&Column> {
        match self.value_columns()?[..] {
            [column] => {
                let others = self
                    .frame
                    .columns
                    .iter()
                    .filter(|other| other.position != column.position && self.is_free(other));
                others.clone().try_for_each(|other| suspicion::refuse_counts(&self.frame, other))?;
                suspicion::check_values(&self.frame, column)?;
                if !self.has_chosen_columns() && others.count() > 0 {
                    tell(&format!("note: the data were read from {}", column.label()));
                }
                Ok(column)
            }
            ref several => fail!(
                "{} could each be the data; pick one with --column, read a list of numbers with --list, or say --decimal-mark comma",
                labels(several.iter().copied())
            ),
        }
    }

    /// Splits values by the labels in a column, in order of first appearance.
    pub fn by_group(&self, column: &Column, values: Vec<f64>) -> Result<Vec<(String, Vec<f64>)>> {
        let (mut groups, mut places, mut values) =
            (Vec::<(String, Vec<f64>)>::new(), std::collections::HashMap::new(), values.into_iter());
        self.frame.map(column, |label| {
            if label.is_empty() {
                fail!("the group is missing");
            }
            let label = whole_code(label).split_whitespace().collect::<Vec<_>>().join(" ");
            let place = *places.entry(label.to_lowercase()).or_insert(groups.len());
            if place == groups.len() {
                groups.push((
                    if column.is_numeric {
                        format!("{} {label}", column.name).trim().to_owned()
                    } else {
                        label
                    },
                    vec![],
                ));
            }
            groups[place].1.extend(values.next());
            Ok(())
        })?;
        // The order must not depend on how the rows are sorted.
        groups.sort_by_cached_key(|group| (group.0.len(), group.0.to_lowercase()));
        Ok(groups)
    }

    /// The column of group labels: the one named, one with a usual heading, or the only one of text.
    pub fn group_column(&mut self, given: &Option<String>) -> Result<Option<usize>> {
        let headings =
            ["group", "system", "sample", "treatment", "arm", "batch", "lot", "type", "mode", "cause"];
        if let Some(index) = self.claim(given, &headings)? {
            return Ok(Some(index));
        }
        let mut texts =
            self.frame.columns.iter().enumerate().filter(|(_, column)| {
                !column.is_numeric && self.is_free(column) && self.frame.varies(column)
            });
        let only =
            texts.next().filter(|_| texts.next().is_none()).map(|(index, column)| (index, column.position));
        self.taken.extend(only.map(|(_, position)| position));
        Ok(only.map(|(index, _)| index))
    }
}

pub const CELL_STARTS: [&str; 5] = ["from", "lower", "start", "left", "begin"];

fn is_cell_start(column: &Column) -> bool {
    column.is_named(&CELL_STARTS)
}
