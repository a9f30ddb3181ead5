//! The chart of speed against size, as SVG.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};

use crate::race::Score;

const PANEL: (f64, f64) = (400.0, 330.0);
const MARGIN: (f64, f64) = (56.0, 44.0);
/// The speeds at the bottom and top of a panel, as powers of ten in GB/s.
const DECADES: (i32, i32) = (-2, 2);
const SIZES: (f64, f64) = (0.2, 1.05);
const LINE_HEIGHT: f64 = 12.0;

pub fn draw(path: &Path, names: &[&str], scores: &[Score]) -> Result<()> {
    let (width, height) = (2.0 * (PANEL.0 + MARGIN.0) + 16.0, PANEL.1 + 2.0 * MARGIN.1);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' font-family='sans-serif' \
         font-size='11'>\n<rect width='100%' height='100%' fill='white'/>\n"
    );
    panel(&mut svg, MARGIN.0, "Encode", names, scores, |score| score.encode)?;
    panel(&mut svg, PANEL.0 + 2.0 * MARGIN.0, "Decode", names, scores, |score| score.decode)?;
    std::fs::write(path, svg + "</svg>\n")
        .with_context(|| format!("cannot write {}", path.display()))
}

fn panel(
    svg: &mut String,
    left: f64,
    title: &str,
    names: &[&str],
    scores: &[Score],
    speed: fn(&Score) -> f64,
) -> Result<()> {
    let x =
        |size: f64| -> f64 { PANEL.0 * ((size - SIZES.0) / (SIZES.1 - SIZES.0)).clamp(0.0, 1.0) };
    let y = |speed: f64| -> f64 {
        PANEL.1 * (f64::from(DECADES.1) - speed.log10()) / f64::from(DECADES.1 - DECADES.0)
    };
    writeln!(svg, "<g transform='translate({left} {})'>", MARGIN.1)?;
    writeln!(
        svg,
        "<text y='-16' font-size='14' font-weight='bold'>{title}, GB/s on one core</text>"
    )?;
    for speed in (DECADES.0..=DECADES.1).map(|decade| 10_f64.powi(decade)) {
        writeln!(svg, "<path d='M0 {:.1}h{}' stroke='#ddd'/>", y(speed), PANEL.0)?;
        writeln!(svg, "<text x='-6' y='{:.1}' text-anchor='end'>{speed}</text>", y(speed) + 4.0)?;
    }
    for size in [0.2, 0.4, 0.6, 0.8, 1.0] {
        writeln!(
            svg,
            "<text x='{:.1}' y='{}' text-anchor='middle'>{size}</text>",
            x(size),
            PANEL.1 + 16.0
        )?;
    }
    writeln!(
        svg,
        "<text x='{}' y='{}' text-anchor='middle'>compressed size / original</text>",
        PANEL.0 / 2.0,
        PANEL.1 + 34.0
    )?;

    // From the top down, so that a label can give way to the one above it in its column.
    let mut points: Vec<(&&str, &Score)> = names.iter().zip(scores).collect();
    points.sort_by(|a, b| speed(b.1).total_cmp(&speed(a.1)));
    let mut free_from = [0.0_f64; 3];
    for (name, score) in points {
        let is_ours = name.starts_with("Hufflane");
        let is_far_left = score.size < 0.4;
        let is_left = is_ours || is_far_left || score.size > 0.9;
        let column = usize::from(is_left) + usize::from(is_far_left);
        let colour = if is_ours { "#c2410c" } else { "#334155" };
        let (at_x, at_y) = (x(score.size), y(speed(score)));
        let label_y = free_from[column].max(at_y + 4.0);
        free_from[column] = label_y + LINE_HEIGHT;
        let (label_x, anchor) = if is_left { (at_x - 8.0, "end") } else { (at_x + 8.0, "start") };
        writeln!(svg, "<circle cx='{at_x:.1}' cy='{at_y:.1}' r='4' fill='{colour}'/>")?;
        writeln!(
            svg,
            "<text x='{label_x:.1}' y='{label_y:.1}' text-anchor='{anchor}' fill='{colour}'>{name}</text>"
        )?;
    }
    Ok(writeln!(svg, "</g>")?)
}
