//! `test trend`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use truetail::lifetest::{Settings, Trend, TrendTest};

use super::{Common, Outcome};
use crate::failure::Result;
use crate::input::{DataOptions, events};
use crate::plot::{self, Mark, Plot, Series};

#[derive(Clone, Copy, ValueEnum)]
pub enum Alternative {
    /// Events come later and later in the period: superadditivity
    #[value(alias = "superadditive")]
    Increasing,
    /// Events come early: subadditivity
    #[value(alias = "subadditive")]
    Decreasing,
    TwoSided,
}

impl From<Alternative> for Trend {
    fn from(name: Alternative) -> Self {
        match name {
            Alternative::Increasing => Self::Increasing,
            Alternative::Decreasing => Self::Decreasing,
            Alternative::TwoSided => Self::TwoSided,
        }
    }
}

#[derive(Args)]
pub struct TrendCommand {
    /// The end of the observation, a time or a date [default: a censored row, or else the last event]
    #[arg(long, value_name = "T")]
    end: Option<String>,

    /// The start of the observation [default: 0]. With an ISO date, the events are dates too
    #[arg(long, value_name = "T")]
    start: Option<String>,

    /// The data are the gaps between events, in order
    #[arg(long)]
    gaps: bool,

    /// How the rate of events may change
    #[arg(long, default_value = "increasing")]
    alternative: Alternative,

    /// Refer the superadditivity statistic to the normal law in place of its exact one
    #[arg(long, alias = "normal")]
    asymptotic: bool,

    /// Draw the cumulative number of events
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    data: DataOptions,

    #[command(flatten)]
    pub common: Common,
}

impl TrendCommand {
    pub fn run(&self, settings: &Settings) -> Result<Outcome> {
        plot::check_target(self.plot.as_deref())?;
        let (events, warnings) = self
            .data
            .with(&[], false, |data| events(data, self.start.as_deref(), self.end.as_deref(), self.gaps))?;
        let cite = |e| self.data.cite(e);
        let mut test = (if self.gaps { TrendTest::from_gaps } else { TrendTest::new })(&events.values)
            .map_err(cite)?
            .alternative(self.alternative.into());
        drop(events.values);
        let last = test.times()[test.times().len() - 1];
        test = events.end.map(|end| end.max(last)).into_iter().fold(test, TrendTest::end);
        if self.asymptotic {
            test = test.normal_approximation();
        }
        let report = test.run(settings).map_err(cite)?;
        if let Some(path) = &self.plot {
            let (end, count) = (events.end.unwrap_or(last), test.times().len() as f64);
            let steps = test
                .times()
                .iter()
                .zip(0..)
                .flat_map(|(&time, before)| [(time, f64::from(before)), (time, f64::from(before + 1))]);
            let series = vec![
                Series::new(
                    "events",
                    Mark::Line,
                    [(0.0, 0.0)].into_iter().chain(steps).chain([(end, count)]).collect(),
                ),
                Series::new("constant rate", Mark::Reference, vec![(0.0, 0.0), (end, count)]),
            ];
            Plot {
                title: "Cumulative events".to_owned(),
                x_label: events.unit,
                y_label: "events so far".to_owned(),
                series,
            }
            .save(path)?;
        }
        Ok((report, warnings))
    }
}
