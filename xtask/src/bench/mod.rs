//! The figures of `docs/performance.md`. Run nothing else on the machine meanwhile.

mod bias;
mod cost;
mod ranks;
mod release;
mod speed;
mod wang_landau;

use anyhow::Result;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Kernels,
    Threads,
    Memory,
    Cost,
    Baseline,
    Bias,
    ReleaseKernels,
    ReleaseCost,
    WangLandau,
    Replay,
    TwoRanks,
}

#[derive(clap::Args)]
pub struct Options {
    /// Only these parts
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// The independent seeds whose scatter gives the cost
    #[arg(long, default_value_t = 24, value_parser = clap::value_parser!(u64).range(4..))]
    seeds: u64,
    /// The length of each of their runs [default: 20 at 8^4, and 60 at 12^4]
    #[arg(long)]
    core_seconds: Option<f64>,
    /// The lengths at which the cost is held against the release's
    #[arg(long, value_delimiter = ',', default_value = "12,20")]
    lengths: Vec<usize>,
    /// The seeds for that
    #[arg(long, default_value_t = 4, value_parser = clap::value_parser!(u64).range(1..))]
    pairs: u64,
    /// For two-ranks: an llr that was built with MPI [default: build one]
    #[arg(long, value_name = "FILE")]
    llr: Option<std::path::PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let parts: [(Part, &dyn Fn() -> Result<()>); _] = [
        (Part::Kernels, &speed::kernels),
        (Part::Threads, &speed::threads),
        (Part::Memory, &speed::memory),
        (Part::Cost, &|| cost::defaults(options.seeds, options.core_seconds)),
        (Part::Baseline, &cost::baseline),
        (Part::Bias, &bias::run),
        (Part::ReleaseKernels, &release::kernels),
        (Part::ReleaseCost, &|| release::cost(&options.lengths, options.pairs)),
        (Part::WangLandau, &wang_landau::run),
        (Part::Replay, &ranks::replay),
        (Part::TwoRanks, &|| ranks::on_two(options.llr.as_deref())),
    ];
    let mut wanted =
        parts.iter().filter(|(part, _)| options.only.is_empty() || options.only.contains(part));
    wanted.try_for_each(|(_, measure)| measure().map(|()| println!()))
}
