//! The chart of speed against size, as SVG.

mod axis;
mod labels;

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use self::axis::Axis;
use self::labels::{FONT_SIZE, POINT_RADIUS, Point};
use crate::peers::YARDSTICK;
use crate::race::Score;
use crate::race::is_ours;

const PANEL: Point = Point { x: 440.0, y: 380.0 };
const MARGIN: Point = Point { x: 52.0, y: 44.0 };

pub fn draw(path: &Path, names: &[&str], scores: &[Score]) -> Result<()> {
    // The yardstick is so far from every codec that it would squeeze them into a corner.
    let field = names.iter().copied().zip(scores.iter().copied());
    let field: Vec<(&str, Score)> = field.filter(|&(name, _)| name != YARDSTICK).collect();
    let (width, height) = (2.0 * (PANEL.x + MARGIN.x) + 20.0, PANEL.y + 2.0 * MARGIN.y);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' font-family='sans-serif' \
         font-size='{FONT_SIZE}'>\n<rect width='100%' height='100%' fill='white'/>\n"
    );
    panel(&mut svg, MARGIN.x, "Encode", &field, |score| score.encode)?;
    panel(&mut svg, PANEL.x + 2.0 * MARGIN.x, "Decode", &field, |score| score.decode)?;
    std::fs::write(path, svg + "</svg>\n")
        .with_context(|| format!("cannot write {}", path.display()))
}

fn panel(
    svg: &mut String,
    left: f64,
    title: &str,
    field: &[(&str, Score)],
    speed: fn(Score) -> f64,
) -> Result<()> {
    let (sizes, speeds): (Vec<f64>, Vec<f64>) =
        field.iter().map(|&(_, score)| (score.size, speed(score))).unzip();
    ensure!(
        sizes.iter().chain(&speeds).all(|figure| figure.is_finite()),
        "a figure cannot be charted"
    );
    let (across, up) = (Axis::linear(&sizes), Axis::logarithmic(&speeds));
    writeln!(svg, "<g transform='translate({left} {})'>", MARGIN.y)?;
    writeln!(
        svg,
        "<text y='-16' font-size='14' font-weight='bold'>{title}, GB/s on one core</text>"
    )?;
    grid(svg, &across, &up)?;

    let points = field.iter().map(|&(name, score)| {
        let (x, y) = (across.share(score.size), 1.0 - up.share(speed(score)));
        (name, Point { x: PANEL.x * x, y: PANEL.y * y })
    });
    let points: Vec<(&str, Point)> = points.collect();
    let labels = labels::place(&points, PANEL).context("the chart has no room for its labels")?;
    for (&(name, point), label) in points.iter().zip(labels) {
        let colour = if is_ours(name) { "#c2410c" } else { "#334155" };
        let (Point { x, y }, end, text) = (point, label.nearest_to(point), label.baseline_start());
        writeln!(
            svg,
            "<path d='M{x:.1} {y:.1}L{:.1} {:.1}' stroke='{colour}' stroke-opacity='0.6'/>",
            end.x, end.y
        )?;
        writeln!(svg, "<circle cx='{x:.1}' cy='{y:.1}' r='{POINT_RADIUS}' fill='{colour}'/>")?;
        writeln!(
            svg,
            "<text x='{:.1}' y='{:.1}' fill='{colour}' font-family='monospace'>{name}</text>",
            text.x, text.y
        )?;
    }
    Ok(writeln!(svg, "</g>")?)
}

fn grid(svg: &mut String, across: &Axis, up: &Axis) -> Result<()> {
    for speed in up.ticks() {
        let y = PANEL.y * (1.0 - up.share(speed));
        writeln!(svg, "<path d='M0 {y:.1}h{}' stroke='#eee'/>", PANEL.x)?;
        writeln!(svg, "<text x='-6' y='{:.1}' text-anchor='end'>{speed}</text>", y + 4.0)?;
    }
    for size in across.ticks() {
        let x = PANEL.x * across.share(size);
        writeln!(svg, "<path d='M{x:.1} 0v{}' stroke='#eee'/>", PANEL.y)?;
        writeln!(
            svg,
            "<text x='{x:.1}' y='{}' text-anchor='middle'>{size}</text>",
            PANEL.y + 16.0
        )?;
    }
    writeln!(svg, "<rect width='{}' height='{}' fill='none' stroke='#bbb'/>", PANEL.x, PANEL.y)?;
    Ok(writeln!(
        svg,
        "<text x='{}' y='{}' text-anchor='middle'>compressed size / original (up and left is better)</text>",
        PANEL.x / 2.0,
        PANEL.y + 34.0
    )?)
}
