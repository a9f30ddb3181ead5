//! `hufflane-solve set-cover` or `vertex-cover` against the best known covers, with one setting.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::process::{self, command};
use crate::table::{heading, row, two};

#[derive(clap::Args)]
pub struct Args {
    /// A folder of instances with a best-known.tsv
    folder: PathBuf,
    /// The time limits; 0 stands for the greedy algorithm
    #[arg(long, value_delimiter = ',', default_value = "0,1,10")]
    seconds: Vec<f64>,
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

/// The families that published results are grouped by.
fn family(file: &str, format: &str) -> &'static str {
    match format {
        "rail" => "rail",
        "hgr" => "PACE",
        "steiner" => "unicost",
        "orlib" if ["scpe", "scpclr", "scpcyc"].iter().any(|name| file.starts_with(name)) => {
            "unicost"
        }
        "orlib" => "weighted OR-Library",
        _ => "graphs",
    }
}

pub fn run(args: &Args) -> Result<()> {
    let (solver, listing) = (process::ours("hufflane-solve")?, args.folder.join("best-known.tsv"));
    let listing = std::fs::read_to_string(&listing)
        .with_context(|| format!("cannot read {}", listing.display()))?;
    let mut lines = listing.lines().map(|line| line.split('\t'));
    let columns = lines.next().context("best-known.tsv is empty")?;
    let limits: Vec<String> = args
        .seconds
        .iter()
        .map(|&limit| if limit == 0.0 { "greedy".to_owned() } else { format!("{limit} s") })
        .collect();
    heading(
        "Costs; a proved optimum has the seconds that it took",
        &format!("instance | best known | {} | lower bound", limits.join(" | ")),
    );

    // For each family and limit, the gap of each instance in percent.
    let mut gaps: BTreeMap<&str, Vec<Vec<f64>>> = BTreeMap::new();
    let mut worst_overrun = 0.0_f64;
    for line in lines {
        let fields: HashMap<&str, &str> = columns.clone().zip(line).collect();
        let field = |name: &str| -> Result<&str> {
            fields.get(name).copied().with_context(|| format!("best-known.tsv lacks {name}"))
        };
        let (problem, best) =
            field("best_known").map(|best| ("set-cover", best)).or_else(|_| {
                field("best_known_vertex_cover").map(|best| ("vertex-cover --ignore-loops", best))
            })?;
        let (file, best): (_, f64) = (field("file")?, best.parse()?);
        let family_gaps = gaps
            .entry(family(file, field("format")?))
            .or_insert_with(|| vec![Vec::new(); limits.len()]);
        let (mut cells, mut bound) = (Vec::new(), Value::Null);
        for (&limit, gaps) in args.seconds.iter().zip(family_gaps) {
            let how = if limit == 0.0 {
                "--algorithm greedy".to_owned()
            } else {
                format!("--time-limit {limit}")
            };
            let start = Instant::now();
            let output = command(
                &solver,
                &format!("{problem} --json --seed {} {how}", args.seed),
                args.folder.join(file),
            )
            .output()?;
            let seconds = start.elapsed().as_secs_f64();
            ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            let answer: Value = serde_json::from_slice(&output.stdout)?;
            let cost = answer["cost"].as_f64().context("the answer has no cost")?;
            bound = answer["lower_bound"].clone();
            ensure!(
                bound.as_f64().is_some_and(|bound| bound <= best),
                "{file}: the bound {bound} is above a known cover"
            );
            gaps.push(100.0 * (cost - best) / best);
            cells.push(if answer["optimal"] == true {
                format!("{cost} ({seconds:.2} s)")
            } else {
                cost.to_string()
            });
            worst_overrun =
                worst_overrun.max(if limit > 0.0 { seconds / limit - 1.0 } else { 0.0 });
        }
        row!(file.trim_end_matches(".xz"), best, cells.join(" | "), bound);
    }

    heading(
        "Gaps to the best known",
        "family | limit | mean gap % | worst gap % | best known reached",
    );
    for (family, by_limit) in gaps {
        for (limit, gaps) in limits.iter().zip(by_limit) {
            let reached =
                format!("{} of {}", gaps.iter().filter(|&&gap| gap <= 0.0).count(), gaps.len());
            row!(
                family,
                limit,
                two(gaps.iter().sum::<f64>() / gaps.len() as f64),
                two(gaps.iter().copied().fold(f64::MIN, f64::max)),
                reached
            );
        }
    }
    println!("\nNo process ran more than {:.1}% over its limit.", 100.0 * worst_overrun);
    Ok(())
}
