//! `test gamma`, and the sample that `region` shares with it.

use clap::{Args, ValueEnum};
use truetail::lifetest::{Estimator, GammaSample, GammaTest, Settings};

use super::{Common, Outcome};
use crate::failure::{Result, fail};
use crate::input::{Data, DataOptions};
use crate::options::{Grid, number};

#[derive(Clone, Copy, ValueEnum)]
pub enum EstimatorName {
    /// Maximum likelihood
    Ml,
    Moments,
}

impl From<EstimatorName> for Estimator {
    fn from(name: EstimatorName) -> Self {
        match name {
            EstimatorName::Ml => Self::MaximumLikelihood,
            EstimatorName::Moments => Self::Moments,
        }
    }
}

#[derive(Args)]
pub struct SampleOptions {
    /// The column with the number of failures in each total time [default: one headed failures]
    #[arg(long, value_name = "NAME", alias = "failures", alias = "counts")]
    count_column: Option<String>,

    /// The column with each row's own shape [default: one headed shape]
    #[arg(long, value_name = "NAME", conflicts_with = "count_column")]
    shape_column: Option<String>,

    /// Each row's own shape
    #[arg(long, value_name = "V1,V2,...", conflicts_with_all = ["count_column", "shape_column"])]
    shapes: Option<Grid>,

    #[command(flatten)]
    data: DataOptions,
}

impl SampleOptions {
    /// Runs `work` on the sample, telling it whether the rows have shapes of their own.
    pub fn with<T>(&self, work: impl FnOnce(GammaSample, bool) -> Result<T>) -> Result<(T, Vec<String>)> {
        self.data.with(&[&self.count_column, &self.shape_column], false, |data| {
            let (sample, has_shapes) = self.read(data)?;
            work(sample, has_shapes)
        })
    }

    fn read(&self, data: &mut Data<'_>) -> Result<(GammaSample, bool)> {
        data.require_complete()?;
        let counts = data.claim(&self.count_column, &crate::input::FAILURE_COUNTS)?;
        let shapes = data.claim(&self.shape_column, &["shape", "shapes"])?;
        let frame = &data.frame;
        let times = frame.positive(data.value_column()?, "a lifetime")?;
        let (multiples, has_shapes) = match (&self.shapes, shapes, counts) {
            (Some(list), ..) => (list.floats(), true),
            (None, Some(_), Some(_)) if self.count_column.is_none() && self.shape_column.is_none() => {
                fail!(
                    "there are both shapes and failure counts; say which to use with --shape-column or --count-column"
                )
            }
            (None, Some(shapes), _) if self.count_column.is_none() => {
                (frame.positive(&frame.columns[shapes], "a shape")?, true)
            }
            (None, _, Some(counts)) => (
                frame.counts(&frame.columns[counts], 1)?.into_iter().map(|count| count as f64).collect(),
                false,
            ),
            _ => return Ok((GammaSample::new(&times)?, false)),
        };
        Ok((GammaSample::with_multiples(&times, &multiples)?, has_shapes))
    }
}

#[derive(Args)]
pub struct Gamma {
    /// The known shape of one lifetime; 1 is the exponential law. Without it the shape is estimated
    #[arg(long, value_name = "V", value_parser = number)]
    shape: Option<f64>,

    /// The hypothesised rate: the shape over the mean life. Without it only homogeneity is tested
    #[arg(long, value_name = "G", value_parser = number)]
    rate: Option<f64>,

    /// How a shape that is not given is estimated
    #[arg(long, default_value = "ml")]
    estimator: EstimatorName,

    #[command(flatten)]
    sample: SampleOptions,

    #[command(flatten)]
    pub common: Common,
}

impl Gamma {
    pub fn run(&self, settings: &Settings) -> Result<Outcome> {
        self.sample.with(|sample, has_shapes| {
            if has_shapes && self.shape.is_some() {
                fail!("the rows have shapes of their own, so --shape is one too many; use --ignore-column to pass over them");
            }
            let mut test = GammaTest::new(&sample).estimator(self.estimator.into());
            test = self.shape.or(has_shapes.then_some(1.0)).into_iter().fold(test, GammaTest::shape);
            Ok(self.rate.into_iter().fold(test, GammaTest::rate).run(settings)?)
        })
    }
}
