//! Generates a table of exact critical values, in the shape that a journal prints.

use truetail::law::{Family, Parameter, Spec};
use truetail::table::{Design, Format, parse_grid};
use truetail::{Accuracy, Rounding, Tail};

fn main() -> truetail::Result<()> {
    let table = Design::new(Spec::new(Family::Superadditivity), parse_grid("0.01,0.05")?)
        .over(Parameter::N, 5..=20)
        .tails(&[Tail::Lower, Tail::Upper])
        .accuracy(Accuracy::Rounded(Rounding::decimals(4)?))
        .generate()?;
    print!("{}", table.render(Format::Markdown));
    Ok(())
}
