//! Options that several commands share.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use truetail::law::{Family, Method, Parameter, Spec, Window};
use truetail::table::parse_grid;
use truetail::{Accuracy, Exact, Rounding, Simulation, Tail};

use crate::failure::Result;

/// Parses the name of a law, and lists the laws in the help.
pub fn family() -> impl TypedValueParser<Value = Family> {
    let names = Family::ALL.iter().map(|family| PossibleValue::new(family.name()).help(family.summary()));
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Family>())
}

/// Parses the name of a parameter that takes one value.
pub fn scalar_parameter() -> impl TypedValueParser<Value = Parameter> {
    let scalars = || Parameter::ALL.iter().copied().filter(|parameter| !parameter.is_list());
    PossibleValuesParser::new(scalars().map(Parameter::name))
        .try_map(move |name| scalars().find(|p| p.name() == name).ok_or("unknown"))
}

fn method() -> impl TypedValueParser<Value = Method> {
    let names = Method::ALL
        .iter()
        .map(|method| PossibleValue::new(method.name()).help(format!("for {}", method.scope())));
    PossibleValuesParser::new(names).try_map(|name| {
        Method::ALL.iter().copied().find(|m| m.name().eq_ignore_ascii_case(&name)).ok_or("unknown")
    })
}

/// A list of numbers, with ranges.
#[derive(Clone)]
pub struct Grid(pub Vec<Exact>);

impl Grid {
    pub fn floats(&self) -> Vec<f64> {
        self.0.iter().map(Exact::to_f64).collect()
    }
}

impl std::str::FromStr for Grid {
    type Err = truetail::Error;

    fn from_str(text: &str) -> truetail::Result<Self> {
        parse_grid(text).map(Self)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Law")]
pub struct LawOptions {
    /// The sample size. In a table, a grid such as 5..20 or 5..50:5,60..100:10
    #[arg(long, short)]
    n: Option<Grid>,

    /// The observations in each of Bartlett's n groups
    #[arg(long)]
    size: Option<Grid>,

    /// The shape of every gamma observation [default: 1]
    #[arg(long)]
    shape: Option<Grid>,

    /// The shape of each gamma observation, in place of --n and --shape
    #[arg(long, value_name = "V1,V2,...")]
    shapes: Option<Grid>,

    /// The hypothesised rate over the true one, which gives the law under an alternative [default: 1]
    #[arg(long)]
    delta: Option<Grid>,

    /// A route of the paper for a gamma law [default: inversion]
    #[arg(long, value_parser = method(), ignore_case = true)]
    method: Option<Method>,

    /// The degrees of freedom of each chi-square or each of Bartlett's groups, or one value for all
    #[arg(long, value_name = "H1,H2,...")]
    df: Option<Grid>,

    /// The non-centrality of each chi-square, or one value for all [default: 0]
    #[arg(long, value_name = "L1,L2,...")]
    noncentrality: Option<Grid>,

    /// The age on the uniform scale, from 0 to below 1 [default: 0]
    #[arg(long)]
    age: Option<Grid>,

    /// The window of residual-kl: a number, table (Ebrahimi's Table 1), or search [default: table]
    #[arg(long, value_name = "M", value_parser = windows)]
    window: Option<Windows>,

    /// The coefficients of the order statistics, smallest first, or of the chi-squares
    #[arg(long, value_name = "A1,A2,...")]
    weights: Option<Grid>,
}

impl LawOptions {
    pub fn given(&self) -> impl Iterator<Item = (Parameter, &[Exact])> {
        let all = [
            (Parameter::N, &self.n),
            (Parameter::Size, &self.size),
            (Parameter::Shape, &self.shape),
            (Parameter::Shapes, &self.shapes),
            (Parameter::Delta, &self.delta),
            (Parameter::Weights, &self.weights),
            (Parameter::Df, &self.df),
            (Parameter::Age, &self.age),
            (Parameter::Noncentrality, &self.noncentrality),
        ];
        let windows = if let Some(Windows::Given(grid)) = &self.window {
            Some((Parameter::Window, &grid.0[..]))
        } else {
            None
        };
        all.into_iter()
            .filter_map(|(parameter, grid)| Some((parameter, &grid.as_ref()?.0[..])))
            .chain(windows)
    }

    pub fn spec(&self, family: Family) -> Spec {
        let spec = Spec::new(family).by(self.method.unwrap_or_default());
        let spec = if matches!(self.window, Some(Windows::Search)) { spec.searching_window() } else { spec };
        self.given().fold(spec, |spec, (parameter, values)| spec.with(parameter, values))
    }
}

#[derive(Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Accuracy [default: f64]")]
pub struct DigitOptions {
    /// Correctly rounded significant digits, 1 to 10000
    #[arg(long, value_name = "D", value_parser = whole::<u32>)]
    digits: Option<u32>,

    /// Correctly rounded digits after the point, 0 to 10000
    #[arg(long, value_name = "K", value_parser = whole::<u32>)]
    decimals: Option<u32>,
}

impl DigitOptions {
    pub fn accuracy(&self) -> Result<Accuracy> {
        let rounding = self.digits.map(Rounding::significant).or(self.decimals.map(Rounding::decimals));
        Ok(rounding.transpose()?.map_or(Accuracy::Float, Accuracy::Rounded))
    }
}

#[derive(Clone)]
enum Windows {
    Table,
    Search,
    Given(Grid),
}

fn windows(text: &str) -> truetail::Result<Windows> {
    match window(text) {
        Ok(Window::Table) => Ok(Windows::Table),
        Ok(Window::Search) => Ok(Windows::Search),
        _ => text.parse().map(Windows::Given),
    }
}

pub fn window(text: &str) -> std::result::Result<Window, String> {
    match text {
        "table" => Ok(Window::Table),
        "search" => Ok(Window::Search),
        _ => whole(text)
            .map(Window::Given)
            .map_err(|_| "it must be a whole number, table or search".to_owned()),
    }
}

#[derive(Args)]
#[command(next_help_heading = "Simulation")]
pub struct SimulationOptions {
    /// Replications, 100 to 2e7 [default: 100000 for a law, up to 10000 for a test or a study]
    #[arg(long, value_name = "R", value_parser = whole::<usize>)]
    pub replications: Option<usize>,

    /// One seed gives one result on any number of threads [default: 1]
    #[arg(long)]
    pub seed: Option<u64>,
}

impl SimulationOptions {
    pub fn applied_to(&self, spec: Spec) -> Result<Spec> {
        let usual = spec.simulation();
        let chosen = Simulation::new(
            self.replications.unwrap_or(usual.replications()),
            self.seed.unwrap_or(usual.seed()),
        )?;
        Ok(if self.replications.is_some() || self.seed.is_some() { spec.simulated(chosen) } else { spec })
    }
}

/// Parses a finite number, which may be a fraction.
pub fn number(text: &str) -> std::result::Result<f64, String> {
    let value = text.parse::<Exact>().map_err(|e| e.to_string())?.to_f64();
    if value.is_finite() { Ok(value) } else { Err("it is beyond the range of numbers".to_owned()) }
}

/// Parses a count, which may be written like `1e6`.
pub fn whole<T: TryFrom<i64>>(text: &str) -> std::result::Result<T, String> {
    let exact = text.parse::<Exact>().map_err(|e| e.to_string())?;
    let count = exact.to_i64().and_then(|count| T::try_from(count).ok());
    count.ok_or_else(|| {
        "it must be a whole number, not negative, and within the range that --help gives".to_owned()
    })
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TailName {
    Lower,
    Upper,
}

impl From<TailName> for Tail {
    fn from(name: TailName) -> Self {
        match name {
            TailName::Lower => Self::Lower,
            TailName::Upper => Self::Upper,
        }
    }
}
