//! Bad input gets exit status 2 and a message that names the value.

use super::{command, feed, run};

#[test]
fn each_fault_is_named() {
    let cases = [
        ("quantile irwin-hall --n 3 1.5", "1.5 is outside [0, 1]"),
        ("isf irwin-hall --n 3 -1/3", "-1/3 is outside [0, 1]"),
        ("cdf irwin-hall --n 3 NaN", "'NaN' is not a number"),
        ("cdf irwin-hall --n 0 1", "n = 0 is outside the range 1 to"),
        ("cdf irwin-hall --n -2 1", "n = -2 is not a whole number"),
        ("cdf irwin-hall --n 2.5 1", "n = 2.5 is not a whole number"),
        ("cdf irwin-hall --n 1000001 1", "1 to 1000000"),
        ("cdf irwin-hall --n 1001 7 --exact", "1 to 1000 of exact"),
        ("cdf irwin-hall --n 2..3 1", "one value"),
        ("cdf irwin-hall 1", "needs the parameter n"),
        ("cdf irwin-hall --n 2 --weights 1 1", "no parameter weights"),
        ("cdf lstat --weights 0,0 1", "all zero"),
        ("cdf lstat --weights 1e400 1", "1e-100 to 1e100"),
        ("cdf superadditivity --n 1 0", "2 to 1000000"),
        ("cdf superadditivity --n 5 1 --exact", "irrational"),
        ("quantile irwin-hall --n 2 0.3 --exact", "not fractions"),
        ("cdf irwin-hall --n 2 1 --digits 0", "1 to 10000"),
        ("cdf irwin-hall --n 2 1 --digits 10001", "1 to 10000"),
        ("cdf irwin-hall --n 2 1e-100001", "-100000 to 100000"),
        ("cdf irwin-hall --n 2 1 --format csv", "not csv"),
        ("fn lambert-w0 -0.5", "-0.5 is below"),
        ("fn lambert-wm1 0.1", "principal branch"),
        ("fn ellip-k 2", "m = k^2 must be at most 1"),
        ("fn ellip-pi 1.5 0.5", "n = 1.5"),
        ("fn gamma-p 0 1", "shape a must be above 0"),
        ("fn gamma-q 1e11 1", "1e-8 to 1e10"),
        ("fn beta-inc 0.5 2 3", "a, b, then x"),
        ("fn gamma-p-inv 2 1.1", "1.1 is outside [0, 1]"),
        ("fn gamma-p 2", "A X"),
        ("fn ln-gamma -2 0", "branch cut"),
        ("cdf idiv --n 5 --shape 0 1", "shape = 0 is outside"),
        ("cdf idiv --n 5 --delta -2 1", "delta = -2 is outside"),
        ("cdf idiv --n 3 --shapes 1,2 1", "shapes lists 2"),
        ("cdf gamma-homogeneity --n 1 1", "n = 1 is outside the range 2"),
        ("cdf chisq-sum --weights 1,2,3 --df 1,2 1", "df has 2 values"),
        ("cdf chisq-sum --weights 1 --noncentrality -1 1", "noncentrality = -1"),
        ("cdf idiv --n 5 1 --exact", "no rational values"),
        ("cdf idiv --n 5 --method convolution 1", "n = 2, 3 or 4"),
        ("isf idiv --n 101 --method formula-9 0.05", "5 to 100"),
        ("isf idiv --n 10 --method formula-9 0.01", "upper 5% point"),
        ("cdf irwin-hall --n 5 --method lambert 1", "no method"),
        ("cdf irwin-hall --n 5 --plot a.png", ".svg"),
        ("fn zeta 2", "not a function"),
        ("formula irwin-hall --n 201", "1 to 200"),
        ("table irwin-hall --n 1..200000", "limit of 100000"),
        ("table irwin-hall --n 1..60000 --alpha 0.1,0.2", "120000 cells"),
        ("table irwin-hall --n 5 --alpha 5", "write 5% as 0.05"),
        ("table irwin-hall --n 5 --output no/such/folder.csv", "does not exist"),
        ("verify missing.csv --law irwin-hall", "missing.csv: cannot be read"),
    ];
    for (arguments, cause) in cases {
        feed(arguments, "").refused(cause);
    }
}

#[test]
fn digits_past_what_this_build_proves_are_refused() {
    let cause = if cfg!(feature = "mp") { "1 to 5000" } else { "`mp` feature" };
    feed("cdf irwin-hall --n 5001 7 --digits 5", "").refused(cause);
}

#[test]
fn a_closed_pipe_is_quiet() {
    let mut child = command("cdf irwin-hall --n 2 0..2:0.0001").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn a_failed_run_leaves_the_output_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("table.csv");
    run(&format!("table irwin-hall --n 1 --alpha 0.25 --output {}", file.display()));
    feed(&format!("table irwin-hall --n 3,0,4 --output {}", file.display()), "").refused("n = 0");
    assert_eq!(
        std::fs::read_to_string(&file).unwrap(),
        "n,alpha,tail,value,standing\n1,0.25,upper,0.75,float\n"
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn underflow_is_pointed_out() {
    let run = feed("cdf irwin-hall --n 300 1/2", "");
    assert!(run.out == "0\n" && run.err.contains("--log"));
    assert_eq!(feed("cdf irwin-hall --n 300 -1", "").err, "");
}
