//! Grouped data: counts by cell, or lifetimes with the breaks between cells.

use truetail::lifetest::Counts;

use super::data::{CELL_STARTS, Data};
use super::frame::shown;
use crate::failure::{Result, fail};

/// Words that make a heading one of lifetimes rather than of counts.
const TIME_WORDS: [&str; 16] = [
    "time",
    "times",
    "hours",
    "days",
    "months",
    "years",
    "minutes",
    "miles",
    "km",
    "cycles",
    "life",
    "lifetime",
    "age",
    "revolutions",
    "duration",
    "kilocycles",
];

/// One system for each column of counts.
pub fn from_counts(data: &mut Data<'_>) -> Result<Vec<Counts>> {
    let (from, to) =
        (data.claim(&None, &CELL_STARTS)?, data.claim(&None, &["to", "upper", "end", "right", "until"])?);
    if data.indicator().is_some() {
        fail!(
            "with a censoring column these rows are lifetimes, so give the cells with --breaks; counts of censored items cannot be used"
        );
    }
    let (frame, columns) = (&data.frame, data.value_columns()?);
    if let Some(column) = columns.iter().find(|column| {
        from.is_none() && column.words().iter().any(|word| TIME_WORDS.contains(&word.as_str()))
    }) {
        fail!(
            "{} looks like lifetimes, not counts; give the cells with --breaks, or head the cells' starts 'from'",
            column.label()
        );
    }
    if let Some(column) =
        columns.iter().find(|column| column.words().iter().any(|word| word.starts_with("cum")))
    {
        fail!("{} looks cumulative; give the failures in each cell", column.label());
    }
    let mut closed_at = None;
    let starts = from.map(|from| frame.map(&frame.columns[from], |cell| frame.number(cell))).transpose()?;
    let mut order: Vec<usize> = (0..frame.rows.len()).collect();
    if let Some(starts) = &starts {
        order.sort_by(|&a, &b| starts[a].total_cmp(&starts[b]));
        let is_open = |cell: &str| {
            ["", "inf", "+inf", "infinity", "∞", "na", "-", "+"].contains(&cell.to_lowercase().as_str())
        };
        let ends = to
            .map(|to| {
                frame.map(&frame.columns[to], |cell| {
                    if is_open(cell) { Ok(f64::INFINITY) } else { frame.number(cell) }
                })
            })
            .transpose()?;
        closed_at =
            ends.as_ref().zip(order.last()).map(|(ends, &last)| ends[last]).filter(|end| end.is_finite());
        for pair in order.windows(2) {
            let (end, next) = (ends.as_ref().map_or(starts[pair[1]], |ends| ends[pair[0]]), starts[pair[1]]);
            if end != next || starts[pair[0]] == next {
                return Err(data.fault(
                    pair[0],
                    format!(
                        "the cell from {} to {end} is followed by one from {next}; cells must adjoin",
                        starts[pair[0]]
                    ),
                ));
            }
        }
    }
    let system = |column: &&super::frame::Column| {
        let counts = frame.counts(column, 0).map_err(|e| {
            if from.is_none() { e.hint("for lifetimes, give the cells with --breaks") } else { e }
        })?;
        let system = Counts::new(&order.iter().map(|&row| counts[row]).collect::<Vec<_>>())?
            .named(shown(&column.name));
        let Some(starts) = &starts else { return Ok(system) };
        Ok(system.starts(&order.iter().map(|&row| starts[row]).collect::<Vec<_>>())?)
    };
    let systems = columns.iter().map(system).collect();
    data.warnings.extend(closed_at.map(|end| {
        format!("The last cell is taken as open, and its end at {end} is not used. Items that survive it, even none, need a row of their own.")
    }));
    systems
}

/// Lifetimes counted between breaks: as one system, or with `group` as one for each group or column.
pub fn from_lifetimes(
    data: &mut Data<'_>,
    breaks: &[f64],
    group: Option<&Option<String>>,
) -> Result<Vec<Counts>> {
    let labelled = group.map(|given| data.group_column(given)).transpose()?.flatten();
    let frame = &data.frame;
    let by = labelled.map(|index| &frame.columns[index]).or(data
        .indicator()
        .filter(|_| group.is_some() && data.value_columns().is_ok_and(|all| all.len() == 1)));
    let samples = match (by, group) {
        (None, Some(_)) => {
            data.require_complete()?;
            let lifetime = |cell: &str| {
                if cell.is_empty() { Ok(None) } else { frame.positive_number(cell, "a lifetime").map(Some) }
            };
            let sample = |column: &&super::frame::Column| {
                Ok((shown(&column.name), frame.map(column, lifetime)?.into_iter().flatten().collect()))
            };
            data.value_columns()?.iter().map(sample).collect::<Result<Vec<(String, Vec<f64>)>>>()?
        }
        (Some(by), _) => {
            // A censored row has no kind of failure, so where that is the group it belongs to none.
            if data.indicator().is_some_and(|indicator| indicator.position == by.position) {
                data.require_complete()?;
            }
            data.by_group(by, frame.positive(data.value_column()?, "a lifetime")?)?
        }
        (None, None) => vec![(String::new(), frame.positive(data.value_column()?, "a lifetime")?)],
    };

    // The first cell starts at zero. The last break starts a cell only if anything reaches it.
    let mut starts: Vec<f64> =
        (breaks[0] > 0.0).then_some(0.0).into_iter().chain(breaks.iter().copied()).collect();
    if samples.iter().flat_map(|(_, sample)| sample).all(|&lifetime| lifetime < breaks[breaks.len() - 1]) {
        starts.pop();
    }
    let censored = data.censored();
    if let (Some(&last), false) = (starts.last(), censored.is_empty()) {
        let times = frame.positive(data.value_columns()?[0], "a lifetime")?;
        if let Some(&row) = censored.iter().find(|&&row| times[row] < last) {
            return Err(data.fault(row, format!("this row is censored before the last cell, which starts at {last}; end the breaks earlier, or use --drop-censored")));
        }
        data.warnings.push(format!(
            "{} censored items reach the last cell and are counted in it; --drop-censored leaves them out.",
            censored.len()
        ));
    }
    samples
        .into_iter()
        .map(|(name, sample)| Ok(Counts::from_lifetimes(&sample, &starts)?.named(name)))
        .collect()
}
