//! Exact input and rounding.

use num_rational::BigRational;
use proptest::prelude::*;
use truetail::table::parse_grid;
use truetail::{ErrorKind, Exact, Rounding};

use crate::support::{exact, for_all};

#[test]
fn every_spelling_is_read_exactly() {
    let cases = [
        ("0.1", "1/10"),
        (".05", "1/20"),
        ("-7/2", "-7/2"),
        ("2.5e3", "2500"),
        ("\u{2212}1E-2", "-1/100"),
        ("+3.", "3"),
        ("1.5/-0.25", "-6"),
        ("-0", "0"),
    ];
    for (text, fraction) in cases {
        assert_eq!(exact(text).to_string(), fraction);
    }
}

#[test]
fn bad_numbers_are_refused_by_kind() {
    for text in ["", "nan", "inf", "1..2", "1e", "--1", "1_0", "0x10", "1/2/3", "1 2", "٣"] {
        assert_eq!(text.parse::<Exact>().unwrap_err().kind(), ErrorKind::Parse, "{text}");
    }
    assert_eq!("1/0".parse::<Exact>().unwrap_err().kind(), ErrorKind::Domain);
    assert!(exact("1e-100000") < exact("1e100000"));
    for text in ["1e100001", "1e-99999999999999999999999"] {
        assert_eq!(text.parse::<Exact>().unwrap_err().kind(), ErrorKind::Limit);
    }
    assert!(Exact::try_from(f64::NAN).is_err());
}

#[test]
fn ties_go_to_the_even_digit() {
    let significant = |text, digits| exact(text).round(Rounding::significant(digits).unwrap()).to_string();
    let decimals = |text, places| exact(text).round(Rounding::decimals(places).unwrap()).to_string();
    assert_eq!(
        [significant("1/8", 2), significant("3/8", 2), significant("-9.95", 2)],
        ["0.12", "0.38", "-10"]
    );
    assert_eq!(
        [significant("999.5", 3), significant("1e-7", 3), significant("0", 5)],
        ["1.00e3", "1.00e-7", "0"]
    );
    assert_eq!([decimals("-0.004", 2), decimals("2.5", 0), decimals("1e-7", 8)], ["0.00", "2", "0.00000010"]);
}

#[test]
fn conversion_to_f64_matches_the_standard_parser() {
    for_all(2000, (any::<i64>(), -345..310), |(significand, exponent)| {
        let text = format!("{significand}e{exponent}");
        assert_eq!(exact(&text).to_f64(), text.parse::<f64>().unwrap(), "{text}");
    });
}

#[test]
fn rounding_matches_the_standard_formatter() {
    for_all(
        1000,
        (proptest::num::f64::NORMAL | proptest::num::f64::SUBNORMAL, 1..40_usize),
        |(x, digits)| {
            let value = Exact::try_from(x).unwrap();
            let ours = value.round(Rounding::significant(digits as u32).unwrap());
            assert_eq!(exact(&ours.to_string()), exact(&format!("{x:.*e}", digits - 1)));
            assert_eq!((value.to_f64(), exact(&value.to_plain_string())), (x, value));
        },
    );
}

#[test]
fn arithmetic_matches_num_rational() {
    let fraction = || {
        (any::<i64>(), 1..i64::MAX, 0..6)
            .prop_map(|(p, q, power)| BigRational::new(p.into(), q.into()).pow(power))
    };
    for_all(300, (fraction(), fraction()), |(a, b)| {
        let (x, y) = (Exact::try_from(&a).unwrap(), Exact::try_from(&b).unwrap());
        for (ours, theirs) in [
            (&x + &y, &a + &b),
            (&x - &x, &a - &a),
            (&x * &y, &a * &b),
            (x.checked_div(&y).unwrap(), &a / &b),
        ] {
            assert_eq!(ours.to_string(), theirs.to_string());
            assert_eq!(ours.to_big_rational(), theirs);
        }
        assert_eq!(x.cmp(&y), a.cmp(&b));
    });
}

#[test]
fn grids_include_their_ends_and_refuse_nonsense() {
    assert_eq!(parse_grid("0.1..0.3:0.1,-2..-1").unwrap(), ["0.1", "0.2", "0.3", "-2", "-1"].map(exact));
    assert_eq!(parse_grid("1..100000").unwrap().len(), 100_000);
    for text in ["5..1", "1..5:0", "1...5", "0.1..0.5", "1,,2", "1..100001", "1..1e30", "1..2:1e-90000"] {
        assert!(parse_grid(text).is_err(), "{text}");
    }
}
