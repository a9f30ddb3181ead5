//! Spanning trees against petgraph, and the greedy covers at two sizes, on random graphs.
//!
//! Each job runs in a process of its own, which shows its peak memory. Building the graph from a
//! stream of edges is part of the time.

use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use hufflane_logic::graph::Graph;
use hufflane_logic::{set_cover, spanning_tree, vertex_cover};
use petgraph::algo::{min_spanning_tree, min_spanning_tree_prim};
use petgraph::data::Element;
use petgraph::graph::UnGraph;

use crate::memory;
use crate::table::{heading, row, two};

#[derive(clap::Args)]
pub struct Args {
    /// Run just this job, and print its seconds, peak MB and result
    #[arg(long)]
    job: Option<Job>,
    /// There are five edges for each
    #[arg(long, default_value_t = 1_000_000)]
    vertices: u32,
}

#[derive(Clone, Copy, ValueEnum)]
enum Job {
    Prim,
    PetgraphKruskal,
    PetgraphPrim,
    VertexCover,
    SetCover,
}

const EDGES_PER_VERTEX: u32 = 5;

/// A random tree first, because petgraph's Prim spans only one component.
fn edges(vertices: u32) -> impl Iterator<Item = (u32, u32, i64)> {
    let mut rng = fastrand::Rng::with_seed(1);
    (1..=EDGES_PER_VERTEX * vertices).map(move |edge| {
        let (a, b) = if edge < vertices {
            (edge, rng.u32(..edge))
        } else {
            (rng.u32(..vertices), rng.u32(..vertices))
        };
        (a, b, rng.i64(0..1 << 30))
    })
}

fn petgraph(vertices: u32) -> UnGraph<(), i64> {
    let mut graph =
        UnGraph::with_capacity(vertices as usize, (EDGES_PER_VERTEX * vertices) as usize);
    graph.extend_with_edges(edges(vertices));
    graph
}

fn total(elements: impl Iterator<Item = Element<(), i64>>) -> i128 {
    elements
        .map(|element| if let Element::Edge { weight, .. } = element { weight.into() } else { 0 })
        .sum()
}

impl Job {
    fn result(self, vertices: u32) -> Result<i128> {
        Ok(match self {
            Self::Prim => spanning_tree::minimum(&Graph::from_iter(edges(vertices)))?.weight,
            Self::PetgraphKruskal => total(min_spanning_tree(&petgraph(vertices))),
            Self::PetgraphPrim => total(min_spanning_tree_prim(&petgraph(vertices))),
            Self::VertexCover => {
                vertex_cover::greedy(&Graph::from_iter(edges(vertices).map(|(a, b, _)| (a, b))))
                    .0
                    .cost
                    .into()
            }
            // As many elements and sets as vertices, and as many members as edges.
            Self::SetCover => {
                let (mut rng, mut instance) =
                    (fastrand::Rng::with_seed(1), set_cover::Instance::new(vertices));
                for set in 0..vertices {
                    instance.add_set(
                        rng.u64(1..=100),
                        (1..EDGES_PER_VERTEX).map(|_| rng.u32(..vertices)).chain([set]),
                    )?;
                }
                set_cover::greedy(&instance)?.cost.into()
            }
        })
    }

    fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// Seconds, peak MB and the result.
    fn measure(self, vertices: u32) -> Result<[f64; 3]> {
        let output = Command::new(std::env::current_exe()?)
            .args(["graphs", "--job", &self.name(), "--vertices", &vertices.to_string()])
            .output()?;
        let figures: Vec<f64> =
            str::from_utf8(&output.stdout)?.split_whitespace().flat_map(str::parse).collect();
        figures
            .try_into()
            .ok()
            .with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())
    }
}

/// The quickest of three turns for each.
fn race(jobs: &[(Job, u32)]) -> Result<Vec<[f64; 3]>> {
    let mut best = vec![[f64::INFINITY; 3]; jobs.len()];
    for _ in 0..3 {
        for (&(job, vertices), best) in jobs.iter().zip(&mut best) {
            *best = std::cmp::min_by(*best, job.measure(vertices)?, |a, b| a[0].total_cmp(&b[0]));
        }
    }
    Ok(best)
}

pub fn run(args: &Args) -> Result<()> {
    let small = args.vertices;
    if let Some(job) = args.job {
        let start = Instant::now();
        let result = job.result(small)?;
        println!("{} {} {result}", start.elapsed().as_secs_f64(), memory::own_peak_megabytes()?);
        return Ok(());
    }
    let trees = [Job::Prim, Job::PetgraphKruskal, Job::PetgraphPrim].map(|job| (job, small));
    let covers = [Job::VertexCover, Job::SetCover].map(|job| [(job, small), (job, 10 * small)]);
    for (title, jobs) in [
        ("Spanning trees", &trees[..]),
        ("Greedy vertex cover", &covers[0]),
        ("Greedy set cover", &covers[1]),
    ] {
        let figures = race(jobs)?;
        heading(title, "job | vertices | seconds | / first row | peak MB");
        for (&(job, vertices), [seconds, megabytes, result]) in jobs.iter().zip(&figures) {
            ensure!(vertices != small || *result == figures[0][2], "the weights differ");
            row!(
                job.name(),
                vertices,
                two(*seconds),
                two(seconds / figures[0][0]),
                megabytes.round()
            );
        }
    }
    Ok(())
}
