//! `taint`.

use std::io::Write;

use anyhow::Result;
use hufflane_logic::input::Input;
use hufflane_logic::taint::{self, Point, Policy, Role};
use serde_json::{Value, json};

use crate::answer::Out;
use crate::args::Taint;
use crate::files;

const FOUND: u8 = 3;

fn point_json(point: &Point) -> Value {
    json!({ "name": point.name, "line": point.line })
}

pub fn run(args: &Taint, out: &mut Out, status: &mut u8) -> Result<()> {
    let mut policy = if args.no_defaults { Policy::empty() } else { Policy::default() };
    args.source.iter().for_each(|name| policy.declare(Role::Source, name));
    args.sink.iter().for_each(|(name, arguments)| policy.declare_sink(name, arguments.clone()));
    args.sanitiser.iter().for_each(|name| policy.declare(Role::Sanitiser, name));
    // The library knows the language by the extension.
    let name =
        args.format.as_ref().map(|format| if format == "python" { "code.py" } else { "code" });
    let (analysis, _) = files::read_prepared(
        &args.common.file,
        |input| name.into_iter().fold(input, Input::named),
        |input| taint::analyse(input, policy),
    )?;
    let is_clean = analysis.findings().next().is_none();
    if args.fail_on_findings && !is_clean {
        *status = FOUND;
    }
    if args.common.json {
        write!(out, r#"{{"tainted":{},"findings":["#, !is_clean)?;
    } else if is_clean {
        writeln!(out, "no source reaches a sink")?;
    }
    let mut points_left = args.max_points;
    for (place, finding) in analysis.findings().enumerate() {
        let mut paths = finding.paths();
        let mut shown: Vec<Vec<&Point>> = Vec::new();
        while points_left > 0
            && shown.len() < args.max_paths
            && let Some(path) = paths.next()
        {
            points_left = points_left.saturating_sub(path.len());
            shown.push(path);
        }
        // Every finding has a path, and making it takes time in proportion to its length.
        let has_more = shown.is_empty() || paths.next().is_some();
        if args.common.json {
            let paths: Value = shown
                .iter()
                .map(|path| path.iter().copied().map(point_json).collect::<Value>())
                .collect();
            let finding = json!({ "sink": point_json(finding.sink()), "paths": paths, "more_paths": has_more });
            write!(out, "{}{finding}", if place == 0 { "" } else { "," })?;
            continue;
        }
        writeln!(
            out,
            "line {}: tainted data reaches {}",
            finding.sink().line,
            finding.sink().name
        )?;
        for path in shown {
            let points: Vec<String> =
                path.iter().map(|point| format!("{} (line {})", point.name, point.line)).collect();
            writeln!(out, "  {}", points.join(" -> "))?;
        }
        if has_more {
            writeln!(out, "  and by more paths; --max-paths and --max-points show them")?;
        }
    }
    Ok(if args.common.json { writeln!(out, "]}}") } else { Ok(()) }?)
}
