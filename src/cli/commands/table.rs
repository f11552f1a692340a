//! `table`.

use clap::{Args, ValueEnum};
use truetail::Tail;
use truetail::law::Family;
use truetail::table::Design;

use crate::failure::Result;
use crate::options::{DigitOptions, Grid, LawOptions, family};
use crate::output::{EVERY_FORMAT, Output, with_progress};

#[derive(Clone, Copy, ValueEnum)]
enum Tails {
    Lower,
    Upper,
    Both,
}

#[derive(Args)]
pub struct Table {
    #[arg(value_parser = family(), ignore_case = true)]
    law: Family,

    /// The levels: the probability in one tail
    #[arg(long, value_name = "A,...", default_value = "0.1,0.05,0.01,0.001")]
    alpha: Grid,

    /// [default: the tail in which the law's test rejects]
    #[arg(long)]
    tail: Option<Tails>,

    #[command(flatten)]
    options: LawOptions,

    #[command(flatten)]
    digits: DigitOptions,

    #[command(flatten)]
    output: Output,
}

impl Table {
    pub fn run(&self) -> Result<()> {
        let format = self.output.format(EVERY_FORMAT)?;
        let mut design =
            Design::new(self.options.spec(self.law), self.alpha.0.clone()).accuracy(self.digits.accuracy()?);
        for (parameter, values) in self.options.given().filter(|(parameter, _)| !parameter.is_list()) {
            design = design.over(parameter, values);
        }
        if let Some(tails) = self.tail {
            design = design.tails(match tails {
                Tails::Lower => &[Tail::Lower],
                Tails::Upper => &[Tail::Upper],
                Tails::Both => &[Tail::Lower, Tail::Upper],
            });
        }
        let table = with_progress("cells", |progress| design.generate_with(progress))?;
        self.output.write(&table.render(format))
    }
}
