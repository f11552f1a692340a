//! Writing tables and formulas.

use super::{feed, read, run};

const SMALL: &str = "table superadditivity --n 5..6 --alpha 0.01,0.05 --tail both --decimals 4";

#[test]
fn people_get_the_wide_shape() {
    let text = run(SMALL);
    assert!(text.contains("n  lower 0.01  lower 0.05  upper 0.05  upper 0.01\n5     -2.6189     -1.7530      1.3241      1.6616\n"), "{text}");
    assert!(
        run(&format!("{SMALL} --format markdown"))
            .contains("| 6 |    -2.6613 |    -1.7602 |     1.3438 |     1.6962 |")
    );
    let latex = run(&format!("{SMALL} --format latex"));
    assert!(
        latex.contains("\\toprule")
            && latex.contains("$5$ & $-2.6189$ & $-1.7530$ & $1.3241$ & $1.6616$ \\\\")
    );
}

#[test]
fn every_format_verifies_against_itself() {
    for table in [SMALL, "table superadditivity --n 5..6 --alpha 1e-9,0.95 --tail both"] {
        for format in ["text", "csv", "json", "markdown", "latex"] {
            let audit = feed(
                "verify - --law superadditivity --format json",
                run(&format!("{table} --format {format}")),
            );
            assert_eq!(
                (audit.code, &audit.json()["summary"]["agrees"]),
                (0, &8.into()),
                "{table} as {format}"
            );
        }
    }
    let list = run("table lstat --weights 1,-1/3,200 --alpha 0.1 --format csv");
    assert_eq!(feed("verify - --law lstat", list).code, 0);
}

#[test]
fn a_title_fixes_the_parameters_that_have_no_column() {
    let tables = [
        ("idiv", "--n 5,6 --shape 0.5 --delta 2 --alpha 0.05,0.1"),
        ("idiv", "--n 5,10 --shape 0.5,2 --alpha 0.05"),
        ("lstat", "--weights 1,-1/3,2 --alpha 0.1,0.2,0.3,0.4"),
    ];
    for (law, options) in tables {
        for format in ["text", "markdown", "latex"] {
            let audit = feed(
                &format!("verify - --law {law}"),
                run(&format!("table {law} {options} --format {format}")),
            );
            assert!(audit.out.contains("Of 4 cells, 4 agree"), "{options} as {format}: {}", audit.err);
        }
    }
}

#[test]
fn threads_do_not_change_a_table() {
    assert_eq!(run(&format!("{SMALL} --threads 1")), run(&format!("{SMALL} --threads 5")));
}

#[test]
fn formulas_are_the_textbook_ones() {
    assert!(run("formula irwin-hall --n 3").contains("1 <= x <= 2:  f(x) = -3/2 + 3 x - x^2\n"));
    assert!(
        run("formula irwin-hall --n 2 --format latex")
            .contains("-1 + 2 x - \\frac{1}{2} x^{2}, & 1 \\le x \\le 2")
    );
    let json = feed("formula superadditivity --n 2 --format json", "").json();
    assert_eq!(
        (&json["scale_squared"], &json["pieces"][0]["pdf"]),
        (&"15/4".into(), &serde_json::json!(["1", "1"]))
    );
}

#[test]
fn tables_stored_by_every_release_open_whole() {
    for file in ["v1.csv", "v1.json"] {
        let audit = feed(&format!("verify tests/formats/{file} --law superadditivity --format json"), "");
        assert_eq!((audit.code, &audit.json()["summary"]["agrees"]), (0, &8.into()));
    }
    feed("verify -", read("tests/formats/v1.json").replace("\"version\": 1", "\"version\": 99"))
        .refused("format version 99");
}

#[cfg(feature = "mp")]
#[test]
fn generated_files_are_current() {
    let commands = read("tables/commands.txt");
    let folder = tempfile::tempdir().unwrap();
    let mut listed = vec![];
    for line in commands.lines().filter(|line| !line.starts_with('#')) {
        let [group, file, arguments] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        listed.push(file.to_owned());
        let (fresh, stored) = (folder.path().join(file.replace('/', "-")), read(&format!("tables/{file}")));
        let mut words: Vec<&str> = arguments.split(' ').collect();
        if group != "whole" {
            let sizes = words.iter().position(|word| *word == "--n").unwrap() + 1;
            words[sizes] = "5,12";
        }
        run(&format!("{} --output {}", words.join(" "), fresh.display()));
        let fresh = std::fs::read_to_string(fresh).unwrap();
        let is_current = if group == "whole" {
            fresh == stored
        } else {
            fresh.lines().all(|line| stored.lines().any(|kept| kept == line))
        };
        assert!(is_current, "tables/{file} is stale: run `make tables`");
    }
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tables/generated")).unwrap() {
        let file = format!("generated/{}", entry.unwrap().file_name().display());
        assert!(listed.contains(&file), "no command makes tables/{file}");
    }
}
