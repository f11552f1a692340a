//! The speed goals for laws and tables, on one thread.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use truetail::law::{Family, LStatistic, Parameter, Spec};
use truetail::table::{Design, parse_grid};
use truetail::{Accuracy, Exact, Rounding, Tail};

fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(work)
}

fn thirty_digits() -> Accuracy {
    Accuracy::Rounded(Rounding::significant(30).unwrap())
}

fn l_statistics(c: &mut Criterion) {
    let mut group = c.benchmark_group("lstat");
    group.sample_size(10);
    for (name, sizes, levels) in
        [("table-1", 5..=20, "0.01,0.05"), ("table-2-to-100", 2..=100, "0.001,0.005,0.01,0.025,0.05,0.1")]
    {
        let design = Design::new(Spec::new(Family::Superadditivity), parse_grid(levels).unwrap());
        let design =
            design.over(Parameter::N, sizes).tails(&[Tail::Lower, Tail::Upper]).accuracy(thirty_digits());
        group.bench_function(name, |b| b.iter(|| on_one_thread(|| design.generate().unwrap())));
    }
    let weights: Vec<Exact> = (1..=100).map(|i| Exact::from(3 * i - 201)).collect();
    let x = "-2001/7".parse().unwrap();
    group.bench_function("exact-cdf-100", |b| {
        b.iter(|| LStatistic::new(black_box(&weights)).unwrap().cdf(&x).unwrap())
    });
    group.finish();
}

criterion_group!(benches, l_statistics);
criterion_main!(benches);
