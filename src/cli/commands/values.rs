//! `cdf`, `sf`, `pdf`, `quantile` and `isf`.

use clap::Args;
use rayon::prelude::*;
use serde_json::{Map, json};
use truetail::law::{Family, Function};
use truetail::table::{FORMAT_VERSION, Format};
use truetail::{Accuracy, Exact, Number};

use crate::failure::Result;
use crate::options::{DigitOptions, Grid, LawOptions, family};
use crate::output::{self, Output, TEXT_OR_JSON};

pub const UNDERFLOW: &str = "note: a result is below the range of f64 (1e-308); --digits or --log gives it";

#[derive(Args)]
pub struct Values {
    #[arg(value_parser = family(), ignore_case = true)]
    law: Family,

    /// Points, or probabilities for a quantile. Lists and ranges such as 0..1:0.25 are accepted
    #[arg(required = true, value_name = "VALUE")]
    values: Vec<Grid>,

    /// Probabilities and densities are natural logarithms: the result, or a quantile's argument
    #[arg(long)]
    log: bool,

    #[command(flatten)]
    options: LawOptions,

    #[command(flatten)]
    digits: DigitOptions,

    /// The exact fraction, for an L-statistic
    #[arg(long, conflicts_with_all = ["digits", "decimals", "log"])]
    exact: bool,

    #[command(flatten)]
    output: Output,
}

impl Values {
    pub fn run(&self, name: &str, plain: Function, logarithmic: Function) -> Result<()> {
        let format = self.output.format(TEXT_OR_JSON)?;
        let accuracy = if self.exact { Accuracy::Exact } else { self.digits.accuracy()? };
        let spec = self.options.spec(self.law);
        let law = spec.law()?;
        let function = if self.log { logarithmic } else { plain };
        let points: Vec<&Exact> = self.values.iter().flat_map(|grid| &grid.0).collect();
        let values = points
            .par_iter()
            .map(|at| law.evaluate(function, at, accuracy))
            .collect::<truetail::Result<Vec<_>>>()?;

        let underflowed = |at: &Exact, value: f64| match plain {
            Function::Quantile(_) => {
                value == 0.0 && law.support().0 == 0.0 && !at.is_zero() && *at != 1.into()
            }
            _ => {
                !self.log
                    && law.evaluate(logarithmic, at, accuracy).is_ok_and(|ln| ln.number.to_f64().is_finite())
            }
        };
        for (at, value) in points.iter().zip(&values) {
            if matches!(value.number, Number::Float(x) if x.abs() < f64::MIN_POSITIVE && underflowed(at, x)) {
                output::tell(UNDERFLOW);
                break;
            }
        }

        self.output.write(&if format == Format::Json {
            let parameters: Map<_, _> = spec.labels().map(|(parameter, text)| (parameter.to_string(), json!(text))).collect();
            let record = |(at, value): (&&Exact, &truetail::Value)| {
                json!({ "at": at.to_plain_string(), "value": value.to_string(), "standing": value.standing.name() })
            };
            output::json(&json!({
                "version": FORMAT_VERSION,
                "function": name,
                "log": self.log,
                "law": self.law.name(),
                "parameters": parameters,
                "values": points.iter().zip(&values).map(record).collect::<Vec<_>>(),
            }))
        } else {
            values.iter().map(|value| format!("{value}\n")).collect()
        })
    }
}
