use std::path::PathBuf;

use anyhow::Result;
use llr_analysis::verify::Verdict;

use crate::hdf5::{self, Batch, Inputs};
use crate::outcome::{self, Origin, Outcome};
use crate::page::Page;
use crate::present::curves::Curves;
use crate::present::verification::{self, Stored};
use crate::present::{extrapolation as limits, monitoring, text};
use crate::{Results, arguments, console, extrapolation, present};

struct Chapter {
    title: String,
    inputs: Vec<PathBuf>,
    outcome: Outcome,
    verification: Option<Stored>,
}

pub fn execute(arguments: &arguments::Report) -> Result<()> {
    let inputs = &arguments.inputs;
    let are_runs = inputs.iter().all(|path| Results::are_at(path));
    let mut warnings = Vec::new();
    let analyse = |paths: &[PathBuf]| Outcome::read(paths, &arguments.import, None, &[]);
    let chapters: Vec<Chapter> = match Inputs::of(inputs, &arguments.import)? {
        Inputs::Apart(batches) => (hdf5::outcomes(batches, analyse, &mut warnings)?.into_iter())
            .map(|(Batch { title, paths, .. }, outcome)| Chapter {
                title,
                inputs: paths,
                outcome,
                verification: None,
            })
            .collect(),
        Inputs::Together(_) if are_runs && inputs.len() > 1 => {
            chapters(outcome::by_lattice(inputs)?)
        }
        Inputs::Together(paths) => chapters(vec![(paths.clone(), analyse(&paths)?)]),
    };
    let out = arguments.out.clone().unwrap_or_else(|| match &inputs[..] {
        [folder] if are_runs && folder.is_dir() => folder.join("report.html"),
        _ => "report.html".into(),
    });
    compose(&chapters, warnings)?.save(&out)?;
    console::print(out.display())
}

fn chapters(outcomes: Vec<(Vec<PathBuf>, Outcome)>) -> Vec<Chapter> {
    let one_lattice = outcomes.len() > 1
        && outcomes.iter().all(|(_, outcome)| outcome.lattice == outcomes[0].1.lattice);
    let chapter = |(inputs, outcome): (Vec<PathBuf>, Outcome)| {
        let mut title =
            outcome.lattice.as_ref().map_or("imported slopes".into(), ToString::to_string);
        if let Some(results) = outcome.results().filter(|_| one_lattice) {
            title += &format!(", width {:.4}", results.window_width());
        }
        let verification = outcome.results().and_then(|results| Stored::load(&inputs[0], results));
        Chapter { title, inputs, outcome, verification }
    };
    outcomes.into_iter().map(chapter).collect()
}

fn compose(chapters: &[Chapter], mut warnings: Vec<String>) -> Result<Page> {
    let titles: Vec<&str> = chapters.iter().map(|chapter| chapter.title.as_str()).collect();
    let model =
        chapters[0].outcome.model.as_ref().map_or(String::new(), |name| format!("{name}, "));
    let mut page = Page::new(format!("LLR report: {model}{}", titles.join(" · ")));
    let outcomes: Vec<&Outcome> = chapters.iter().map(|chapter| &chapter.outcome).collect();
    let fits = (chapters.len() > 1).then(|| extrapolation::of_outcomes(&outcomes));

    for Chapter { title, outcome, verification, .. } in chapters {
        warnings.extend(outcome.warnings.iter().map(|warning| format!("{title}: {warning}")));
        let failed =
            verification.as_ref().filter(|stored| stored.verification.verdict == Verdict::Failed);
        warnings.extend(failed.map(|_| format!("{title}: the multicanonical verification failed")));
    }
    let of_fits = match &fits {
        Some(Ok(fits)) => {
            fits.warnings.iter().filter(|warning| !warnings.contains(warning)).cloned().collect()
        }
        Some(Err(error)) => vec![format!("there is no extrapolation: {error}")],
        None => Vec::new(),
    };
    warnings.extend(of_fits);
    page.warnings(&warnings);
    if warnings.is_empty() {
        page.paragraph("There are no warnings.");
    }
    if chapters.len() > 1 {
        page.table("", &overview(chapters), true);
    }
    if let Some(Ok(fits)) = &fits {
        page.section("Extrapolation");
        page.table("", &limits::headline_rows(fits), false);
        limits::sections(fits).iter().for_each(|(title, rows)| page.table(title, rows, true));
        page.figures("fits", limits::figures(fits))?;
    }
    chapters.iter().try_for_each(|chapter| add_chapter(&mut page, chapter))?;
    Ok(page)
}

fn overview(chapters: &[Chapter]) -> Vec<Vec<String>> {
    let shown = |outcome: &Outcome| {
        let keys = ["beta_c", "peak_variance", "equal_height_beta", "latent_heat"];
        text::headline(outcome).into_iter().filter(move |(key, ..)| keys.contains(&key.as_str()))
    };
    let header = ["run".to_owned()]
        .into_iter()
        .chain(shown(&chapters[0].outcome).map(|(_, name, _)| name))
        .collect();
    let row = |chapter: &Chapter| {
        let values = shown(&chapter.outcome)
            .map(|(.., value)| value.map_or("none".into(), |value| value.to_string()));
        [chapter.title.clone()].into_iter().chain(values).collect()
    };
    [header].into_iter().chain(chapters.iter().map(row)).collect()
}

fn add_chapter(
    page: &mut Page,
    Chapter { title, inputs, outcome, verification }: &Chapter,
) -> Result<()> {
    page.section(title);
    let names: Vec<_> = inputs
        .iter()
        .map(|path| path.file_name().unwrap_or(path.as_os_str()).to_string_lossy())
        .collect();
    page.paragraph(&format!("From {}.", names.join(", ")));
    if let Origin::Import { recognised, .. } = &outcome.origin {
        recognised.iter().for_each(|line| page.paragraph(line));
    }
    page.table("", &text::result_rows(outcome), false);
    page.table("At fixed couplings", &text::beta_rows(outcome), true);
    page.table("Checks", &text::check_rows(outcome), false);
    let words = &outcome.words();
    let curves = outcome.analysis.as_ref().map(|analysis| Curves::new(analysis, words));
    let mut figures = curves.map_or_else(Vec::new, |curves| curves.figures());
    figures.extend(outcome.results().into_iter().flat_map(monitoring::figures));
    match verification {
        Some(Stored { verification, .. }) => {
            page.table(
                "Multicanonical verification",
                &verification::verdict_rows(verification),
                false,
            );
            page.table("", &verification::comparison_rows(verification, words), true);
            figures.push(verification::figure(verification, words));
        }
        None if outcome.results().is_some() => {
            page.paragraph("These results have not been verified: `llr verify` does that.")
        }
        None => {}
    }
    page.figures(&present::file_name(title), figures)
}
