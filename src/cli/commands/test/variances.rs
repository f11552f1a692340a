//! `test variances`.

use clap::Args;
use truetail::lifetest::{Settings, VariancesTest};

use super::{Common, Outcome};
use crate::failure::{Result, fail};
use crate::input::{Data, DataOptions};
use crate::input::{holds_labels, labels};
use crate::options::{number, whole};
use crate::output::tell;

/// The file has a column of values and one of groups; or a column of values for each group; or a
/// column headed variance or sd, with the groups' sizes in a column headed n or df, or in an option.
#[derive(Args)]
pub struct Variances {
    /// The column that names each row's group [default: one headed group, or the only one of text]
    #[arg(long, value_name = "NAME")]
    group: Option<String>,

    /// The data are sample variances, each of this many observations
    #[arg(long, value_name = "N", value_parser = whole::<u32>, conflicts_with_all = ["df", "group"])]
    size: Option<u32>,

    /// The data are sample variances, each with these degrees of freedom
    #[arg(long, value_parser = number, conflicts_with = "group")]
    df: Option<f64>,

    #[command(flatten)]
    data: DataOptions,

    #[command(flatten)]
    pub common: Common,
}

const VARIANCE: [&str; 4] = ["variance", "variances", "var", "s2"];
const DEVIATION: [&str; 5] = ["sd", "std", "stdev", "std dev", "standard deviation"];

impl Variances {
    pub fn run(&self, settings: &Settings) -> Result<Outcome> {
        self.data.with(&[&self.group], false, |data| {
            data.require_complete()?;
            let is_summary = data
                .frame
                .columns
                .iter()
                .any(|column| column.is_named(&VARIANCE) || column.is_named(&DEVIATION));
            let test = if is_summary || self.size.is_some() || self.df.is_some() {
                self.summaries(data)
            } else {
                self.observations(data)
            };
            Ok(test?.run(settings)?)
        })
    }

    fn summaries(&self, data: &mut Data<'_>) -> Result<VariancesTest> {
        let (df, sizes) = (
            data.claim(&None, &["df", "dof", "degrees of freedom"])?,
            data.claim(&None, &["n", "size", "count", "sample size"])?,
        );
        let (frame, columns) = (&data.frame, data.value_columns()?);
        let named = columns
            .iter()
            .find(|column| column.is_named(&VARIANCE))
            .or(columns.iter().find(|column| column.is_named(&DEVIATION)));
        let column = named.map_or_else(|| data.value_column(), |column| Ok(*column))?;
        let power = if column.is_named(&DEVIATION) { 2 } else { 1 };
        let variances: Vec<f64> =
            frame.positive(column, "a variance")?.iter().map(|value| value.powi(power)).collect();
        let df = match (self.df.or(self.size.map(|size| f64::from(size) - 1.0)), df, sizes) {
            (Some(df), None, None) => vec![df; variances.len()],
            (Some(_), ..) => fail!("the file gives the groups' sizes, so --size and --df are not needed"),
            (None, Some(df), _) => frame.positive(&frame.columns[df], "df")?,
            (None, None, Some(sizes)) => {
                frame.counts(&frame.columns[sizes], 2)?.iter().map(|&size| (size - 1) as f64).collect()
            }
            (None, None, None) => fail!(
                "say how many observations each variance comes from, with --size or --df, or in a column headed n"
            ),
        };
        Ok(VariancesTest::from_variances(&variances, &df)?)
    }

    fn observations(&self, data: &mut Data<'_>) -> Result<VariancesTest> {
        let group = data.group_column(&self.group)?;
        let (frame, columns) = (&data.frame, data.value_columns()?);
        let groups = match (group, &columns[..]) {
            (Some(group), [values]) => {
                data.by_group(&frame.columns[group], frame.map(values, |cell| frame.number(cell))?)?
            }
            (Some(_), _) if self.group.is_some() => {
                fail!("several columns are numeric; pick the values with --column")
            }
            (_, [_]) => fail!(
                "there is one column of values and none of groups; name it with --group, or for variances give --size"
            ),
            (Some(_), _) if columns.iter().all(|column| column.name.is_empty()) => {
                fail!("the groups could be the rows or the columns; give each group a column with a heading")
            }
            (_, pair @ [_, _])
                if pair.iter().filter(|column| holds_labels(frame, column)).count() == 1
                    && !data.has_chosen_columns() =>
            {
                fail!(
                    "one of {} may name the groups; say so with --group, or list both with --column",
                    labels(pair.iter().copied())
                )
            }
            _ => {
                tell(&format!("note: each of {} was read as a group", labels(columns.iter().copied())));
                // Groups of different sizes leave cells empty.
                let value =
                    |cell: &str| if cell.is_empty() { Ok(None) } else { frame.number(cell).map(Some) };
                let group = |column: &&crate::input::Column| {
                    Ok((column.label(), frame.map(column, value)?.into_iter().flatten().collect()))
                };
                columns.iter().map(group).collect::<Result<Vec<(String, Vec<f64>)>>>()?
            }
        };
        if let Some((name, _)) =
            groups.iter().find(|(_, values)| values.iter().all(|value| *value == values[0]))
        {
            fail!("the group {name} has no variance: it needs two different values");
        }
        Ok(VariancesTest::new(&groups.into_iter().map(|(_, values)| values).collect::<Vec<_>>())?)
    }
}
