//! Auditing printed tables.

use super::{feed, read};

const VERIFY: &str = "verify - --law superadditivity --format json";

#[test]
fn no_cell_of_table_1_is_right_and_row_7_is_the_worst() {
    let published = feed("verify --published kochar-table-1 --format json", "");
    let json = published.json();
    let cells = json["cells"].as_array().unwrap();
    assert_eq!((published.code, cells.len()), (0, 64));
    assert!(cells.iter().all(|cell| cell["verdict"] == "differs"));
    let (seven, others): (Vec<_>, Vec<_>) = cells.iter().partition(|cell| cell["n"] == "7");
    let errors = |cells: Vec<&serde_json::Value>| {
        cells.iter().map(|cell| cell["error"].as_f64().unwrap().abs()).collect::<Vec<_>>()
    };
    assert!(errors(seven).iter().all(|error| (0.03..0.055).contains(error)));
    assert!(errors(others).iter().all(|error| *error < 0.022));
    assert_eq!(feed(VERIFY, read("tables/published/kochar-table-1.csv")).code, 1);
}

#[test]
fn the_digits_printed_set_the_precision_and_the_size_is_real() {
    // The triangular law: P(X <= x) = x^2 / 2, so the 4.5% point is 0.3 and the 5% point 0.316228.
    let table =
        "n,alpha,tail,value\n2,0.05,lower,0.3\n2,0.05,lower,0.30\n2,5%,Lower,.3162\n2,0.05,lower,3.163e-1\n";
    let json = feed("verify - --law irwin-hall --format json", table).json();
    let verdicts: Vec<_> =
        json["cells"].as_array().unwrap().iter().map(|cell| cell["verdict"].as_str().unwrap()).collect();
    assert_eq!(verdicts, ["agrees", "differs", "agrees", "differs"]);
    assert!((json["cells"][1]["size"].as_f64().unwrap() - 0.045).abs() < 1e-14);
}

#[test]
fn a_table_reads_the_same_however_it_was_typed() {
    let clean = feed(
        VERIFY,
        "n,alpha,tail,value\n5,0.01,lower,-2.6186\n5,0.05,lower,-1.7530\n5,0.05,upper,1.3314\n5,0.01,upper,1.6616\n",
    );
    assert_eq!((clean.code, &clean.json()["summary"]["agrees"]), (1, &2.into()));
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let forms: Vec<Vec<u8>> = vec![
        "n,0.01,0.05,0.95,0.99\n5,-2.6186,-1.7530,1.3314,1.6616".into(),
        "TABLE 1.\nCritical values of V, n = 5\n\n  Lower Tail   Upper Tail\nn  .01 .05 .05 .01\n5  \u{2212}2.6186 \u{2212}1.7530 1.3314 1.6616\n".into(),
        "      0.01 0.05 0.95 0.99\n5  -2.6186 -1.7530 1.3314 1.6616\nSource: the paper\n".into(),
        "| α | Lower Tail | | Upper Tail | |\n|--|--|--|--|--|\n| | 0.01 | 0.05 | 0.95 | 0.99 |\n| n | | | | |\n| 5 | -2.6186 | -1.7530 | 1.3314 | 1.6616 |\n".into(),
        "\u{feff}N;lower 1%;lower 5%;upper 5%;upper 1%\r\n;;;;\r\n5;-2,6186;-1,7530;1,3314;1,6616\r\n".into(),
        "n 0,01 0,05 0,95 0,99\r5 -2,6186 -1,7530 1,3314 1,6616\r".into(),
        b"Tabelle f\xfcr V\nn\t0.01\t0.05\t0.95\t0.99\n5\t\x962.6186\t\x961.7530\t1.3314\t1.6616\n".into(),
        utf16("\u{feff}n\t0.01\t0.05\t0.95\t0.99\r\n5\t-2.6186\t-1.7530\t1.3314\t1.6616\r\n"),
    ];
    for form in forms {
        let run = feed(VERIFY, &form);
        assert_eq!(run.json()["cells"], clean.json()["cells"], "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn a_fault_in_a_table_is_cited_by_line() {
    let cases = [
        ("n,alpha,value\n\n5,0.05,-1.75\n6,0.05,oops\n", "standard input: line 4: 'oops' is not a number"),
        ("n,alpha,value\n5,0.05,\n", "line 2: the value is missing"),
        ("n,alpha,value\n5,0.05,-1,75\n", "line 2: the row has 4 cells"),
        ("n,alpha,value\n1,0.05,-1.75\n", "line 2: n = 1"),
        ("n,alpha,tail,value\n5,0.05,middle,1\n", "line 2: the tail 'middle'"),
        ("n 0.01 0.05\n5 -2.6\n", "line 2: the row has 2 cells"),
        ("n 0.01 0.05 0.05 0.01\n5 -2.6 -1.8 1.3 1.7\n", "which tail"),
        ("n,value\n5,-1.75\n", "no level"),
        ("5,0.05,-1.75\n", "no header"),
        ("n,alpha,value\n", "no values"),
        ("", "no data"),
        ("n,alpha,value\n5,\"0.05,-1.75\n6,0.05,-1.76\n", "line 2: a quote"),
    ];
    for (table, cause) in cases {
        feed(VERIFY, table).refused(cause);
    }
}

#[test]
fn a_simulated_table_is_judged_by_its_standard_errors() {
    let (table, verify) =
        (read("tables/published/stehlik-table-b4.csv"), "verify - --law idiv --format json");
    let honest = feed(&format!("{verify} --replications 100000"), &table);
    let cells = honest.json()["cells"].as_array().unwrap().clone();
    assert_eq!((honest.code, cells.len()), (0, 255));
    assert!(cells.iter().all(|cell| cell["z"].as_f64().unwrap().abs() < 2.6));
    let misprinted = feed(&format!("{verify} --replications 100000"), table.replace("7.743", "7.473"));
    assert_eq!((misprinted.code, &misprinted.json()["summary"]["differs"]), (1, &1.into()));
}

#[test]
fn a_parameter_may_run_across() {
    let typed =
        feed("verify - --law idiv --across n --alpha 0.05", "v 5 40\n0.15 7.788 41.07\n8 5.650 28.46\n");
    assert!(typed.out.contains("4 agree"), "{}", typed.err);
    for format in ["text", "latex", "csv"] {
        let table = super::run(&format!(
            "table idiv --n 5,40 --shape 0.15,8 --alpha 0.01 --decimals 3 --format {format}"
        ));
        assert!(feed("verify - --law idiv --alpha 0.01", table).out.contains("4 agree"));
    }
    assert_eq!(
        feed(
            "verify - --law idiv",
            super::run("table idiv --n 9 --alpha 0.05 --method formula-9 --format csv")
        )
        .code,
        0
    );
}
