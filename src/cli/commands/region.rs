//! `region`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use truetail::Number;
use truetail::lifetest::{Region, RegionSearch};
use truetail::table::{FORMAT_VERSION, Format, Layout};

use super::test::Common;
use super::test::gamma::SampleOptions;
use super::test::report::{digits, ends, estimates_json, estimates_layout, percent};
use crate::failure::{Result, fail};
use crate::options::number;
use crate::output::{self, EVERY_FORMAT};
use crate::plot::{self, Mark, Plot, Series};

#[derive(Args)]
pub struct RegionCommand {
    /// The rate at which to give the interval of shapes [default: its maximum-likelihood estimate]
    #[arg(long, value_name = "G", value_parser = number)]
    rate: Option<f64>,

    /// The shapes to search [default: from 0.01 up; as published, 0.15..8]
    #[arg(long, value_name = "FROM..TO", value_parser = range)]
    shape_range: Option<(f64, f64)>,

    /// Draw the region, with both estimates marked
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    sample: SampleOptions,

    #[command(flatten)]
    common: Common,
}

fn range(text: &str) -> std::result::Result<(f64, f64), String> {
    let (from, to) = text.split_once("..").ok_or("write it like 0.5..8")?;
    Ok((number(from)?, number(to)?))
}

impl RegionCommand {
    pub fn run(&self) -> Result<()> {
        let (format, settings) = (self.common.output.format(EVERY_FORMAT)?, self.common.settings()?);
        plot::check_target(self.plot.as_deref())?;
        let (region, mut warnings) = self.sample.with(|sample, has_shapes| {
            if has_shapes {
                fail!("the rows have known shapes, so there is no region to find; `test gamma` gives the interval of the rate");
            }
            let search = self.rate.into_iter().fold(RegionSearch::new(&sample), RegionSearch::rate);
            Ok(self.shape_range.into_iter().fold(search, |search, (from, to)| search.shapes(from, to)).run(&settings)?)
        })?;
        warnings.extend(region.warnings.iter().map(ToString::to_string));
        if let Some(path) = &self.plot {
            draw(&region).save(path)?;
        }
        self.common.output.write(&render(&region, &warnings, format))
    }
}

fn findings(region: &Region) -> [String; 2] {
    let (level, rate) = (percent(region.alpha), digits(region.rate, 6));
    let overall = match &region.sections[..] {
        [(least, _), .., (most, _)] => {
            format!(
                "The joint test at {level} does not reject shapes from {} to {}, each with the rates below.",
                digits(*least, 5),
                digits(*most, 5)
            )
        }
        _ => format!(
            "The region is empty: the joint test at {level} rejects every rate at every shape in {:.4}. No gamma law of those shapes fits.",
            region.searched
        ),
    };
    let at_rate = region.at_rate.map_or_else(
        || format!("At the rate {rate} the interval of shapes is empty: every shape is rejected."),
        |at| {
            format!(
                "At the rate {rate} the shapes are {:.5}, with skewness {:.4} and kurtosis {:.4}.",
                at.shapes, at.skewness, at.kurtosis
            )
        },
    );
    [overall, at_rate]
}

fn render(region: &Region, warnings: &[String], format: Format) -> String {
    if format == Format::Json {
        let section =
            |(shape, rates): &(f64, truetail::Interval)| json!({ "shape": shape, "rates": ends(*rates) });
        return output::json(&json!({
            "version": FORMAT_VERSION,
            "conclusion": findings(region).join(" "),
            "data": region.data,
            "alpha": region.alpha,
            "empty": region.sections.is_empty(),
            "rate": region.rate,
            "shape_interval": region.at_rate.map(|at| ends(at.shapes)),
            "skewness": region.at_rate.map(|at| ends(at.skewness)),
            "kurtosis": region.at_rate.map(|at| ends(at.kurtosis)),
            "estimates": estimates_json(&region.estimates),
            "searched": ends(region.searched),
            "region": region.sections.iter().map(section).collect::<Vec<_>>(),
            "warnings": warnings,
        }));
    }
    let mut sections = Layout::new(["shape", "rate_from", "rate_to"]);
    for (shape, rates) in region.sections.iter().step_by(if format == Format::Csv { 1 } else { 12 }) {
        sections.row(
            [*shape, rates.lower, rates.upper]
                .map(|x| if format == Format::Csv { Number::Float(x).to_string() } else { digits(x, 5) }),
        );
    }
    if format == Format::Csv {
        warnings.iter().for_each(|warning| output::tell(&format!("warning: {warning}")));
        return sections.render(format);
    }
    let (mut lead, mut estimates) = (Layout::default(), estimates_layout(&region.estimates, region.alpha));
    findings(region).into_iter().chain([format!("Data: {}.", region.data)]).for_each(|line| lead.note(line));
    warnings.iter().for_each(|warning| estimates.note(format!("Warning: {warning}")));
    [Some(lead), (!region.sections.is_empty()).then_some(sections), Some(estimates)]
        .iter()
        .flatten()
        .map(|part| part.render(format))
        .collect::<Vec<_>>()
        .join("\n")
}

fn draw(region: &Region) -> Plot {
    let left = region.sections.iter().map(|(shape, rates)| (rates.lower, *shape));
    let right = region.sections.iter().rev().map(|(shape, rates)| (rates.upper, *shape));
    let outline: Vec<_> = left.clone().chain(right).chain(left.take(1)).collect();
    let mut series = vec![Series::new(
        if outline.is_empty() { "the region is empty" } else { "not rejected" },
        Mark::Area,
        outline,
    )];
    for pair in region.estimates.chunks_exact(2) {
        series.push(Series::new(
            pair[0].name.trim_start_matches("shape by "),
            Mark::Points,
            vec![(pair[1].value, pair[0].value)],
        ));
    }
    series.extend(region.at_rate.map(|at| {
        Series::new(
            format!("shapes at rate {}", digits(region.rate, 3)),
            Mark::Reference,
            vec![(region.rate, at.shapes.lower), (region.rate, at.shapes.upper)],
        )
    }));
    Plot {
        title: format!("{} confidence region of the gamma parameters", percent(1.0 - region.alpha)),
        x_label: "rate".to_owned(),
        y_label: "shape".to_owned(),
        series,
    }
}
