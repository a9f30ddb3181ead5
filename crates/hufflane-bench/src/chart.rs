//! The chart of speed against size, as SVG.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};

use crate::race::Score;

const PANEL: (f64, f64) = (430.0, 330.0);
const MARGIN: (f64, f64) = (56.0, 44.0);
/// The speeds at the bottom and top of a panel, as powers of ten in GB/s.
const DECADES: (i32, i32) = (-2, 2);
const LABEL_ROOM: f64 = 165.0;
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
    // Whole tenths around the sizes, with room on the right for the labels.
    let tenths = |pick: fn(f64, f64) -> f64| -> f64 {
        scores.iter().map(|score| 10.0 * score.size).reduce(pick).unwrap_or(0.0)
    };
    let (least, most) = (tenths(f64::min).floor(), tenths(f64::max).ceil());
    let x = |size: f64| -> f64 {
        (PANEL.0 - LABEL_ROOM) * (10.0 * size - least) / (most - least).max(1.0)
    };
    let y = |speed: f64| -> f64 {
        PANEL.1 * (f64::from(DECADES.1) - speed.log10()) / f64::from(DECADES.1 - DECADES.0)
    };
    writeln!(svg, "<g transform='translate({left} {})'>", MARGIN.1)?;
    writeln!(
        svg,
        "<text y='-16' font-size='14' font-weight='bold'>{title}, GB/s on one core</text>"
    )?;
    for speed in (DECADES.0..=DECADES.1).map(|decade| 10_f64.powi(decade)) {
        writeln!(svg, "<path d='M0 {:.1}h{}' stroke='#ddd'/>", y(speed), PANEL.0 - LABEL_ROOM)?;
        writeln!(svg, "<text x='-6' y='{:.1}' text-anchor='end'>{speed}</text>", y(speed) + 4.0)?;
    }
    for size in (least as u32..=most as u32).map(|tenths| f64::from(tenths) / 10.0) {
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
        (PANEL.0 - LABEL_ROOM) / 2.0,
        PANEL.1 + 34.0
    )?;

    // The labels stand in one column, in the order of the points, each at least a line from the next.
    let mut points: Vec<(&&str, &Score)> = names.iter().zip(scores).collect();
    points.sort_by(|a, b| speed(b.1).total_cmp(&speed(a.1)));
    let (label_x, mut free_from) = (PANEL.0 - LABEL_ROOM + 14.0, 0.0_f64);
    for (index, &(name, score)) in points.iter().enumerate() {
        let colour = if name.starts_with("Hufflane") { "#c2410c" } else { "#334155" };
        let (at_x, at_y) = (x(score.size), y(speed(score)));
        let label_y =
            free_from.max(at_y).min(PANEL.1 - LINE_HEIGHT * (points.len() - index - 1) as f64);
        free_from = label_y + LINE_HEIGHT;
        writeln!(
            svg,
            "<path d='M{at_x:.1} {at_y:.1}H{:.1}L{:.1} {label_y:.1}' fill='none' stroke='{colour}' stroke-opacity='0.25'/>",
            label_x - 14.0,
            label_x - 2.0
        )?;
        writeln!(svg, "<circle cx='{at_x:.1}' cy='{at_y:.1}' r='4' fill='{colour}'/>")?;
        writeln!(
            svg,
            "<text x='{label_x:.1}' y='{:.1}' fill='{colour}'>{name}</text>",
            label_y + 4.0
        )?;
    }
    Ok(writeln!(svg, "</g>")?)
}
