//! Calls special functions and a law at high precision, and takes the results in each form.

use truetail::law::Shapes;
use truetail::special::precise::{ellip_pi, gamma_q, lambert_wm1};
use truetail::{Exact, Law, Rounding};

fn main() -> truetail::Result<()> {
    // Digits, correctly rounded. The argument is exact, and far below the range of f64.
    let w = lambert_wm1("-1e-5000".parse::<Exact>()?)?;
    println!("W-1(-1e-5000)       = {}", w.round(Rounding::significant(50)?)?);

    // A correctly rounded rug::Float.
    println!("Q(2, 100000)        = {:e}", gamma_q(2, 100_000)?.to_float(128)?);

    // A ball that is certain to contain the value.
    println!("Pi(3/4, m = 1/4)    = {}", ellip_pi(0.75, 0.25)?.ball(100)?);

    let critical = Law::idiv(&Shapes::equal(1_000_000, 1)?)?.precise().isf(&"0.05".parse()?)?;
    println!(
        "5% point, N = 1e6   = {} ({})",
        critical.round(Rounding::significant(30)?)?,
        critical.standing()
    );
    Ok(())
}
