//! Laws by name. A law that is registered here is known to `cdf`, `table` and `verify`.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use super::{LStatistic, Law};
use crate::error::{Error, Result, ensure, error, excerpt};
use crate::limits;
use crate::number::{Exact, Tail};

/// A family of laws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Family {
    /// [`Law::lstat`].
    Lstat,
    /// [`Law::superadditivity`].
    Superadditivity,
    /// [`Law::irwin_hall`].
    IrwinHall,
}

/// The registration of one family.
struct Entry {
    name: &'static str,
    summary: &'static str,
    parameters: &'static [Parameter],
    rejects: Tail,
    build: fn(&Spec) -> Result<Law>,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[Self::Lstat, Self::Superadditivity, Self::IrwinHall];

    fn entry(self) -> Entry {
        use Parameter::*;
        match self {
            Self::Lstat => Entry {
                name: "lstat",
                summary: "a weighted sum of uniform order statistics",
                parameters: &[Weights],
                rejects: Tail::Upper,
                build: |spec| Ok(spec.l_statistic()?.law()),
            },
            Self::Superadditivity => Entry {
                name: "superadditivity",
                summary: "sqrt(30n) V_n of Kochar and Ramalingam",
                parameters: &[N],
                rejects: Tail::Lower,
                build: |spec| Ok(spec.l_statistic()?.law()),
            },
            Self::IrwinHall => Entry {
                name: "irwin-hall",
                summary: "the sum of n uniforms, the law of the Laplace trend test",
                parameters: &[N],
                rejects: Tail::Upper,
                build: |spec| Ok(spec.l_statistic()?.law()),
            },
        }
    }

    /// The name on the command line and in files.
    pub fn name(self) -> &'static str {
        self.entry().name
    }

    /// What the law is, in a phrase.
    pub fn summary(self) -> &'static str {
        self.entry().summary
    }

    /// The parameters that it takes.
    pub fn parameters(self) -> &'static [Parameter] {
        self.entry().parameters
    }

    /// The tail in which the law's test rejects.
    pub fn rejection_tail(self) -> Tail {
        self.entry().rejects
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|family| family.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|family| family.name()).collect();
            error!(Parse, "'{}' is not a law; the laws are {}", excerpt(name), names.join(", "))
        })
    }
}

/// A parameter of a family, in the order of a table's columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Parameter {
    /// The sample size.
    N,
    /// A list of coefficients.
    Weights,
}

impl Parameter {
    /// Every parameter.
    pub const ALL: &[Self] = &[Self::N, Self::Weights];

    /// The name of its option and of its column.
    pub fn name(self) -> &'static str {
        match self {
            Self::N => "n",
            Self::Weights => "weights",
        }
    }

    /// Whether one law takes a whole list of these.
    pub fn is_list(self) -> bool {
        matches!(self, Self::Weights)
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A family with values for its parameters: the description of a law that tables store.
///
/// ```
/// use truetail::law::{Family, Parameter, Spec};
///
/// let law = Spec::new(Family::IrwinHall).with(Parameter::N, [2]).law()?;
/// assert_eq!(law.cdf(1.0)?, 0.5);
/// # Ok::<(), truetail::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Spec {
    family: Family,
    values: BTreeMap<Parameter, std::sync::Arc<[Exact]>>,
}

impl Spec {
    /// A family with no parameter set yet.
    pub fn new(family: Family) -> Self {
        Self { family, values: BTreeMap::new() }
    }

    /// Sets a parameter to one value, or to a list.
    #[must_use]
    pub fn with(mut self, parameter: Parameter, values: impl IntoIterator<Item = impl Into<Exact>>) -> Self {
        self.values.insert(parameter, values.into_iter().map(Into::into).collect());
        self
    }

    /// The family.
    pub fn family(&self) -> Family {
        self.family
    }

    /// A parameter's values, if it is set.
    pub fn get(&self, parameter: Parameter) -> Option<&[Exact]> {
        self.values.get(&parameter).map(|values| &**values)
    }

    /// The parameters that are set, each with its values as text; a list is joined by spaces.
    pub fn labels(&self) -> impl Iterator<Item = (Parameter, String)> {
        self.values.iter().map(|(&parameter, values)| {
            (parameter, values.iter().map(Exact::to_plain_string).collect::<Vec<_>>().join(" "))
        })
    }

    /// The law described.
    ///
    /// # Errors
    /// If a parameter is missing, foreign to the family, or outside its range.
    pub fn law(&self) -> Result<Law> {
        self.check_parameters()?;
        (self.family.entry().build)(self)
    }

    /// The L-statistic described, for its exact formulas.
    ///
    /// # Errors
    /// As [`Spec::law`], and if the family is not one of L-statistics.
    pub fn l_statistic(&self) -> Result<LStatistic> {
        self.check_parameters()?;
        match self.family {
            Family::Lstat => LStatistic::new(self.list(Parameter::Weights)?),
            Family::Superadditivity => LStatistic::superadditivity(self.count(Parameter::N)?),
            Family::IrwinHall => LStatistic::irwin_hall(self.count(Parameter::N)?),
        }
    }

    fn check_parameters(&self) -> Result<()> {
        let (family, known) = (self.family, self.family.parameters());
        for (parameter, values) in &self.values {
            let names = || known.iter().map(|p| p.name()).collect::<Vec<_>>().join(", ");
            ensure!(
                known.contains(parameter),
                Domain,
                "{family} has no parameter {parameter}; it takes {}",
                names()
            );
            ensure!(
                parameter.is_list() || values.len() == 1,
                Domain,
                "{parameter} takes one value here, not {}",
                values.len()
            );
        }
        Ok(())
    }

    fn list(&self, parameter: Parameter) -> Result<&[Exact]> {
        self.get(parameter)
            .ok_or_else(|| error!(Domain, "{} needs the parameter {parameter} (--{parameter})", self.family))
    }

    fn count(&self, parameter: Parameter) -> Result<usize> {
        let (value, most) = (&self.list(parameter)?[0], limits::SAMPLE_SIZE);
        let whole = value.to_i64().and_then(|whole| usize::try_from(whole).ok());
        whole.ok_or_else(|| {
            error!(Domain, "{parameter} = {} is not a whole number from 1 to {most}", value.brief())
        })
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.family)?;
        self.labels().try_for_each(|(parameter, text)| write!(f, ", {parameter} = {}", excerpt(&text)))
    }
}
