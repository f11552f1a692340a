//! A sheet as columns of data: where the header is, and what each column holds.

use super::numerals::{Numeral, looks_like_date};
use super::sheet::{Line, Sheet};
use crate::failure::{Failure, Result, fail};
use crate::output::tell;

/// Lines from the end of a file that show what its columns hold.
const SAMPLE: usize = 200;

/// What people and programs write for a value that is missing.
const MISSING: [&str; 12] =
    ["na", "n/a", "#n/a", "nan", "null", "none", "missing", "?", "-", "--", ".", "inf"];

#[derive(Debug)]
pub struct Column {
    /// The heading as written; empty if there is none.
    pub name: String,
    pub position: usize,
    /// Whether it mostly holds numbers or dates.
    pub is_numeric: bool,
}

impl Column {
    /// The heading's words, in lower case.
    pub fn words(&self) -> Vec<String> {
        self.name
            .to_lowercase()
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .map(str::to_owned)
            .collect()
    }

    pub fn is_named(&self, names: &[&str]) -> bool {
        names.contains(&self.words().join(" ").as_str())
    }

    pub fn label(&self) -> String {
        if self.name.is_empty() {
            format!("column {}", self.position + 1)
        } else {
            format!("'{}'", shown(&self.name))
        }
    }
}

/// A cell, cut to a length that suits a message.
pub fn shown(cell: &str) -> String {
    cell.chars()
        .map(|c| if c.is_control() { ' ' } else { c })
        .take(40)
        .chain(cell.chars().nth(40).map(|_| '…'))
        .collect()
}

fn is_value(cell: &str) -> bool {
    Numeral::of(cell) != Numeral::Text || looks_like_date(cell)
}

/// A mistyped or missing number, which must not pass for a heading.
fn is_broken_value(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '.', '<', '>', '~', '\u{2212}'])
        .starts_with(|c: char| c.is_ascii_digit())
        && !cell.contains(' ')
        || cell.starts_with('#') && cell.len() > 1
        || MISSING.contains(&cell.to_lowercase().as_str())
}

fn width(line: Line<'_>) -> usize {
    line.cells().enumerate().filter(|(_, cell)| !cell.is_empty()).last().map_or(0, |(last, _)| last + 1)
}

pub struct Frame {
    pub sheet: Sheet,
    pub columns: Vec<Column>,
    /// The indices of the sheet's lines that hold the rows in use.
    pub rows: Vec<u32>,
}

impl Frame {
    /// Finds the columns. With `as_list`, every number in the file belongs to one list.
    pub fn new(sheet: Sheet, as_list: bool) -> Result<Self> {
        let count = sheet.lines().len();
        let sample =
            || sheet.lines().skip(count.saturating_sub(SAMPLE)).filter(|line| line.cells().any(is_value));
        let mut widths: Vec<usize> = sample().map(width).collect();
        widths.sort_unstable();
        let Some(&usual) = widths.get(widths.len() / 2) else {
            fail!(
                "the file holds no numbers; its last line is '{}'",
                shown(
                    &sheet
                        .lines()
                        .next_back()
                        .map(|line| line.cells().collect::<Vec<_>>().join(" "))
                        .unwrap_or_default()
                )
            )
        };
        let holds_values = |position: usize| {
            let (values, texts) = sample()
                .map(|line| line.cell(position))
                .filter(|cell| !cell.is_empty())
                .partition::<Vec<_>, _>(|cell| is_value(cell));
            !values.is_empty() && values.len() >= texts.len()
        };
        let numeric: Vec<usize> =
            (0..widths[widths.len() - 1].min(2000)).filter(|&position| holds_values(position)).collect();

        // The data start at the first line that has the usual shape, or at a broken line just above it.
        let fits = |line: Line<'_>, accepts: &dyn Fn(&str) -> bool| {
            let cells =
                || numeric.iter().map(|&position| line.cell(position)).filter(|cell| !cell.is_empty());
            cells().next().is_some() && cells().all(accepts)
        };
        let is_title = |line: Line<'_>| {
            width(line) != usual
                && line.cells().any(|cell| !cell.is_empty() && !is_value(cell) && !is_broken_value(cell))
        };
        let mut first =
            sheet.lines().position(|line| fits(line, &is_value) && !is_title(line)).unwrap_or(count - 1);
        while let Some(above) = first.checked_sub(1).map(|index| sheet.line(index)) {
            let is_under_header = first > 1
                && width(sheet.line(first - 2)) >= width(above)
                && !sheet.line(first - 2).cells().any(is_value);
            let is_broken = fits(above, &|cell| is_value(cell) || is_broken_value(cell)) && !is_title(above);
            // A number with a word beside it, as in "162 h", or in "about 162" under a heading.
            let words: Vec<_> = above.cells().flat_map(str::split_whitespace).collect();
            let is_under_heading = is_under_header
                || (first > 1 && sheet.line(first - 2).cells().flat_map(str::split_whitespace).count() == 1);
            let is_dirty =
                usual == 1 && matches!(words[..], [a, b] if is_value(a) || (is_value(b) && is_under_heading));
            // Under a full header, a row whose numbers are all missing or have a word beside them.
            let is_spoilt = |cell: &str| cell.is_empty() || cell.split_whitespace().any(is_value);
            let is_spoilt_row = is_under_header
                && usual > 1
                && width(sheet.line(first - 2)) == usual
                && numeric.iter().all(|&position| is_spoilt(above.cell(position)));
            if !(is_broken
                || is_dirty
                || is_spoilt_row
                || (is_under_header && width(above) == usual && above.cells().any(is_value)))
            {
                break;
            }
            first -= 1;
        }

        // Columns may be headed by their numbers.
        let is_numbering =
            |line: Line<'_>| line.cells().zip(1_usize..).all(|(cell, number)| cell.parse() == Ok(number));
        if first == 0
            && count > 2
            && usual > 2
            && width(sheet.line(0)) == usual
            && is_numbering(sheet.line(0))
            && !as_list
            && sheet.line(1).cells().any(|cell| cell.contains(['.', ',']))
            && sheet.lines().all(|line| width(line) == usual)
        {
            tell("note: the first line was read as the columns' headings");
            first = 1;
        }

        let data_width = sheet.lines().skip(first).map(width).max().unwrap_or(0);
        let header = first.checked_sub(1).map(|index| sheet.line(index));
        let mut names: Vec<String> =
            header.iter().flat_map(|line| line.cells().take(width(*line))).map(str::to_owned).collect();
        if sheet.is_spaced() && usual == 1 && !names.is_empty() {
            names = vec![names.join(" ")];
        } else if sheet.is_spaced() && names.len() + 1 == usual && usual > 1 && counts_up(&sheet, first, 0) {
            // R writes no heading over its row numbers.
            names.insert(0, String::new());
        }
        let has_header = names.len() >= numeric.last().map_or(1, |last| last + 1).min(usual)
            && !(sheet.is_spaced() && names.len() > data_width + 1);
        if let titles @ 1.. = first - usize::from(has_header) {
            tell(&format!("note: the text above line {} was read as a title", sheet.line(titles).number()));
        }
        if !has_header {
            names = sheet.comment_header(usual).unwrap_or_default();
        }

        let mut frame = Self { rows: (first as u32..count as u32).collect(), columns: vec![], sheet };
        if as_list || (names.is_empty() && usual > 1 && frame.is_wrapped_list()) {
            return frame.flattened();
        }
        let columns = if names.is_empty() { usual } else { names.len() };
        if let Some(line) = frame.lines().find(|line| width(*line) > columns) {
            fail!(
                "line {}: the row has {} cells, where {columns} are expected; if commas mark decimals, say --decimal-mark comma",
                line.number(),
                width(line)
            );
        }
        if let Some(line) = frame.lines().find(|line| {
            frame.sheet.is_spaced()
                && width(*line) < columns
                && names.first().is_none_or(|name| !name.eq_ignore_ascii_case("from"))
        }) {
            fail!(
                "line {}: the row has {} of {columns} cells, and with spaces between them it is not clear which is missing",
                line.number(),
                width(line)
            );
        }
        names.resize(columns, String::new());
        frame.columns = names
            .into_iter()
            .enumerate()
            .map(|(position, name)| Column { name, position, is_numeric: numeric.contains(&position) })
            .collect();
        frame.columns.retain(|column| {
            !column.name.is_empty()
                || frame
                    .rows
                    .iter()
                    .any(|&row| !frame.sheet.line(row as usize).cell(column.position).is_empty())
        });
        frame.refuse_summary_rows()?;
        Ok(frame)
    }

    /// One line of numbers, or several of uneven length, which no table would have.
    fn is_wrapped_list(&self) -> bool {
        let widths: Vec<usize> = self.lines().map(width).collect();
        let uneven = widths.iter().any(|&width| width != widths[0]);
        let wraps =
            widths[..widths.len() - 1].iter().all(|&width| width == widths[0]) || self.sheet.is_spaced();
        (widths.len() == 1 || (uneven && wraps))
            && widths[0] > 2
            && self.lines().all(|line| {
                line.cells().all(|cell| cell.is_empty() || is_value(cell) || is_broken_value(cell))
            })
    }

    fn flattened(self) -> Result<Self> {
        let sheet = self.sheet.one_cell_a_line(self.lines())?;
        let count = sheet.lines().len();
        if self.rows.len() > 1 {
            tell(&format!("note: the file was read as one list of {count} numbers"));
        }
        Ok(Self {
            sheet,
            columns: vec![Column { name: String::new(), position: 0, is_numeric: true }],
            rows: (0..count as u32).collect(),
        })
    }

    fn refuse_summary_rows(&self) -> Result<()> {
        let is_summary = |cell: &str| {
            [
                "total",
                "totals",
                "sum",
                "mean",
                "average",
                "grand total",
                "median",
                "mtbf",
                "mttf",
                "summe",
                "gesamt",
                "somme",
                "totale",
            ]
            .contains(&cell.to_lowercase().trim_end_matches(':'))
        };
        match self.lines().rev().take(3).find(|line| line.cells().any(is_summary)) {
            Some(line) => fail!(
                "line {}: this is a summary row, not data; remove it, or start it with #",
                line.number()
            ),
            None => Ok(()),
        }
    }

    pub fn lines(&self) -> impl DoubleEndedIterator<Item = Line<'_>> + ExactSizeIterator + Clone {
        self.rows.iter().map(|&row| self.sheet.line(row as usize))
    }

    /// The column with this heading, or else with this number from 1.
    pub fn column(&self, name: &str) -> Result<&Column> {
        let mut named =
            self.columns.iter().filter(|column| column.name.to_lowercase() == name.trim().to_lowercase());
        match (named.next(), named.next()) {
            (Some(_), Some(_)) => fail!("two columns are headed '{}'; pick one by its number", shown(name)),
            (Some(column), None) => Ok(column),
            _ => {
                self.columns.iter().find(|column| name.parse() == Ok(column.position + 1)).ok_or_else(|| {
                    Failure::new(format!(
                        "there is no column '{}'; the columns are {}",
                        shown(name),
                        labels(self.columns.iter())
                    ))
                })
            }
        }
    }

    pub fn cells(&self, column: &Column) -> impl Iterator<Item = &str> + use<'_> {
        let position = column.position;
        self.lines().map(move |line| line.cell(position))
    }

    pub fn varies(&self, column: &Column) -> bool {
        let mut cells = self.cells(column);
        cells.next().is_some_and(|first| cells.any(|cell| cell != first))
    }

    /// Whether a column only numbers the rows.
    pub fn is_index(&self, column: &Column) -> bool {
        let name = [
            "",
            "id",
            "no",
            "nr",
            "index",
            "idx",
            "i",
            "row",
            "obs",
            "observation",
            "unit",
            "item",
            "number",
            "serial",
            "run",
            "trial",
            "rep",
            "replicate",
            "specimen",
            "sample no",
            "event",
            "failure",
            "event no",
            "failure no",
            "unnamed 0",
        ];
        // Without a header, the lines 1,5 and 2,3 may as well be two numbers with decimal commas.
        let may_be_decimals = self.sheet.has_commas_between_cells()
            && self.columns.len() == 2
            && self.columns.iter().all(|column| column.name.is_empty())
            && self.lines().all(|line| line.cell(1).bytes().all(|byte| byte.is_ascii_digit()));
        column.is_named(&name)
            && !may_be_decimals
            && self.rows.len() > 1
            && self.rows.first().is_some_and(|&first| counts_up(&self.sheet, first as usize, column.position))
    }

    /// Converts every cell of a column, citing the line of a fault.
    pub fn map<T>(&self, column: &Column, mut convert: impl FnMut(&str) -> Result<T>) -> Result<Vec<T>> {
        let cell = |line: Line<'_>| {
            convert(line.cell(column.position))
                .map_err(|e| e.at(format!("line {}, {}", line.number(), column.label())))
        };
        self.lines().map(cell).collect()
    }

    pub fn number(&self, cell: &str) -> Result<f64> {
        match self.sheet.float(cell)? {
            Some(number) if number.is_finite() => Ok(number),
            Some(_) => fail!("'{}' is beyond the range of numbers", shown(cell)),
            None if cell.is_empty() => fail!("the value is missing"),
            None if cell.ends_with(['+', '*']) || cell.starts_with('>') => {
                fail!("'{}' looks censored; mark censoring in a column of its own", shown(cell))
            }
            None if looks_like_date(cell) => {
                fail!("'{}' is a date; only event times may be, with --start", shown(cell))
            }
            None => fail!("'{}' is not a number", shown(cell)),
        }
    }

    /// A column of numbers above zero. `what` names one of them.
    pub fn positive(&self, column: &Column, what: &str) -> Result<Vec<f64>> {
        self.map(column, |cell| self.positive_number(cell, what))
    }

    pub fn positive_number(&self, cell: &str, what: &str) -> Result<f64> {
        match self.number(cell)? {
            number if number > 0.0 => Ok(number),
            _ => fail!("{what} must be above 0, and {} is not", shown(cell)),
        }
    }

    /// A column of whole numbers of at least `least`.
    pub fn counts(&self, column: &Column, least: u64) -> Result<Vec<u64>> {
        self.map(column, |cell| match self.number(cell)? {
            number if number >= least as f64 && number.fract() == 0.0 && number < 1e15 => Ok(number as u64),
            _ => fail!("a count must be a whole number of at least {least}, and {} is not", shown(cell)),
        })
    }
}

/// Whether a column counts up from 0 or 1, line by line.
fn counts_up(sheet: &Sheet, first: usize, position: usize) -> bool {
    [0, 1].iter().any(|&start: &usize| {
        sheet.lines().skip(first).zip(start..).all(|(line, i)| line.cell(position).parse() == Ok(i))
    })
}

pub fn labels<'a>(columns: impl Iterator<Item = &'a Column>) -> String {
    columns.take(12).map(Column::label).collect::<Vec<_>>().join(", ")
}
