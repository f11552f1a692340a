//! Checks two rows of Kochar and Ramalingam's Table I, typed as they are printed.

use truetail::law::{Family, Spec};
use truetail::table::{Format, PrintedTable, Reading, Row};

const TYPED: &str = "\
n    0.01     0.05     0.95    0.99
7   -2.7322  -1.7982   1.3937  1.7655
20  -2.6303  -1.7537   1.4816  1.9437";

fn main() -> truetail::Result<()> {
    let rows: Vec<Row> =
        TYPED.lines().zip(1..).map(|(line, number)| Row::new(number, line.split_whitespace())).collect();
    let audit = PrintedTable::from_rows(&rows, &Reading::new(Spec::new(Family::Superadditivity)))?.audit()?;
    print!("{}", audit.render(Format::Text));
    Ok(())
}
