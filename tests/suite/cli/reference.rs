//! Values computed without truetail, by `tests/reference/oracle.py`.

use truetail::{Decimal, Rounding};

use super::{read, run};
use crate::support::{assert_close, exact};

fn check(file: &str) {
    let cases = read(&format!("tests/reference/{file}"));
    assert!(cases.lines().count() > 20);
    for case in cases.lines() {
        let [command, value, tolerance] = case.split('\t').collect::<Vec<_>>()[..] else { panic!("{case}") };
        if command.contains("--exact") {
            assert_eq!(run(command).trim(), value, "{command}");
            continue;
        }
        if cfg!(feature = "mp") {
            let printed: Decimal = run(&format!("{command} --digits 30")).trim().parse().unwrap();
            let expected = exact(value).round(Rounding::significant(30).unwrap());
            assert_eq!(printed.to_string(), expected.to_string(), "{command}");
        }
        if tolerance != "-" {
            println!("{command}");
            assert_close(
                run(command).trim().parse().unwrap(),
                value.parse().unwrap(),
                tolerance.parse().unwrap(),
            );
        }
    }
}

#[test]
fn l_statistics() {
    check("lstat.tsv");
}

#[test]
fn special_functions() {
    check("special.tsv");
}
