//! Event times: numbers or ISO dates, and the row that ends the observation.

use jiff::civil::DateTime;
use jiff::tz::Offset;

use super::data::Data;
use super::frame::shown;
use super::numerals::looks_like_date;
use super::{Column, holds_labels};
use crate::failure::{Failure, Result, fail};
use crate::output::tell;

/// Seconds since 1970. A time without an offset is taken as UTC, so that no day is shorter than another.
fn seconds(text: &str) -> Result<f64> {
    let civil = || text.parse::<DateTime>().ok().and_then(|time| Offset::UTC.to_timestamp(time).ok());
    match text.parse::<jiff::Timestamp>().ok().or_else(civil) {
        Some(time) => Ok(time.as_duration().as_secs_f64()),
        None => fail!(
            "'{}' is not an ISO date such as 2024-03-31 or 2024-03-31T14:30; other orders of day and month are ambiguous",
            shown(text)
        ),
    }
}

/// Where time is measured from.
enum Origin {
    Number(f64),
    /// Times are then in days.
    Date(f64),
}

pub struct Events {
    /// Times since the start, or gaps, in the order of the file.
    pub values: Vec<f64>,
    pub end: Option<f64>,
    /// What the time axis measures.
    pub unit: String,
}

fn option_number(option: &str, text: &str) -> Result<f64> {
    text.parse::<truetail::Exact>().map(|number| number.to_f64()).map_err(|e| Failure::from(e).at(option))
}

/// Refuses gaps that would be read as times, and several systems that would be read as one.
fn check_meaning(data: &Data<'_>, column: &Column, are_gaps: bool) -> Result<()> {
    let gap_words = ["gap", "gaps", "tbf", "between", "interarrival", "interfailure"];
    if !are_gaps && column.words().iter().any(|word| gap_words.contains(&word.as_str())) {
        fail!("{} looks like the gaps between events; say --gaps, or rename it", column.label());
    }
    let is_system = |column: &&Column| {
        column.is_named(&["system", "unit", "machine", "vehicle", "asset", "equipment", "id"])
            && data.is_free(column)
            && holds_labels(&data.frame, column)
    };
    match data.frame.columns.iter().find(is_system) {
        Some(systems) => fail!(
            "{} names several systems, and the tests take one; pick it with --where, or pool them with --ignore-column",
            systems.label()
        ),
        None => Ok(()),
    }
}

pub fn events(data: &Data<'_>, start: Option<&str>, end: Option<&str>, are_gaps: bool) -> Result<Events> {
    let (frame, column) = (&data.frame, data.value_column()?);
    check_meaning(data, column, are_gaps)?;
    let origin = match start {
        Some(start) if looks_like_date(start) => Origin::Date(seconds(start).map_err(|e| e.at("--start"))?),
        Some(start) => Origin::Number(option_number("--start", start)?),
        None => Origin::Number(0.0),
    };
    let since_start = |text: &str, number: &dyn Fn() -> Result<f64>| match origin {
        Origin::Date(start) => Ok((seconds(text)? - start) / 86_400.0),
        Origin::Number(_) if looks_like_date(text) => {
            fail!("'{}' is a date, so give the date on which the observation began with --start", shown(text))
        }
        Origin::Number(start) => Ok(number()? - start),
    };
    let mut values = frame.map(column, |cell| {
        if are_gaps { frame.number(cell) } else { since_start(cell, &|| frame.number(cell)) }
    })?;
    let in_days = |text: &str| {
        if matches!(origin, Origin::Date(_)) && !looks_like_date(text) {
            option_number("--end", text)
        } else {
            since_start(text, &|| option_number("--end", text))
        }
    };
    let mut end = end.map(in_days).transpose()?;

    // The time of each row, to check it against the start and the end.
    let running = |total: &mut f64, value: &f64| {
        *total = if are_gaps { *total + value } else { *value };
        Some(*total)
    };
    let times: Vec<f64> = values.iter().scan(0.0, running).collect();
    if let Some(row) = (0..values.len()).find(|&row| times[row] <= 0.0 || values[row] < 0.0) {
        return Err(data.fault(
            row,
            if are_gaps {
                "a gap must not be negative, nor the first one 0"
            } else {
                "an event must be after the start of the observation"
            },
        ));
    }
    let closing = data.censored();
    let in_order = |forward: bool| {
        let open =
            || times.iter().enumerate().filter(|(row, _)| closing.first() != Some(row)).map(|(_, time)| time);
        open().is_sorted_by(|a, b| if forward { a <= b } else { a >= b })
    };
    if !in_order(true) && !in_order(false) {
        tell(
            "note: the times were not in order, and were sorted; if they are gaps between events, use --gaps",
        );
    }
    match closing[..] {
        [] => {}
        [row] if are_gaps && row + 1 < values.len() => {
            return Err(data.fault(row, "a censored gap ends the observation, so it must be the last row"));
        }
        [row] if end.is_some_and(|end| (end - times[row]).abs() > 1e-9 * end) => {
            return Err(data.fault(
                row,
                format!("this row ends the observation at {}, and --end says otherwise", times[row]),
            ));
        }
        [row] => {
            end = Some(times[row]);
            values.remove(row);
        }
        [_, second, ..] => {
            return Err(data.fault(
                second,
                format!(
                    "{} rows are censored, and one system has only one end of observation",
                    closing.len()
                ),
            ));
        }
    }
    if let Some(limit) = end {
        // Many gaps may add up to slightly more than their sum in decimal.
        let slack = if are_gaps { 1e-9 } else { 0.0 };
        if let Some(row) = times.iter().position(|&time| time > limit * (1.0 + slack)) {
            return Err(data.fault(
                row,
                format!("the event at {} is after the end of the observation, {limit}", times[row]),
            ));
        }
    }
    let unit = if matches!(origin, Origin::Date(_)) {
        "days since the start".to_owned()
    } else if column.name.is_empty() || are_gaps {
        "time".to_owned()
    } else {
        column.name.clone()
    };
    Ok(Events { values, end, unit })
}
