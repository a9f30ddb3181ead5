//! `taint`.

use std::io::Write;

use anyhow::Result;
use hufflane_logic::taint::{self, Point, Policy, Role};
use serde_json::{Value, json};

use crate::args::Taint;
use crate::{Out, files};

fn point_json(point: &Point) -> Value {
    json!({ "name": point.name, "line": point.line })
}

pub fn run(args: &Taint, out: &mut Out) -> Result<()> {
    let mut policy = if args.no_defaults { Policy::empty() } else { Policy::default() };
    for (role, names) in
        [(Role::Source, &args.source), (Role::Sink, &args.sink), (Role::Sanitiser, &args.sanitiser)]
    {
        names.iter().for_each(|name| policy.declare(role, name));
    }
    let analysis = files::read(&args.common.file, |input| taint::analyse(input, policy))?;
    let is_clean = analysis.findings().next().is_none();
    if args.common.json {
        write!(out, r#"{{"tainted":{},"findings":["#, !is_clean)?;
    } else if is_clean {
        writeln!(out, "no source reaches a sink")?;
    }
    for (place, finding) in analysis.findings().enumerate() {
        let mut paths = finding.paths();
        let shown: Vec<Vec<&Point>> = paths.by_ref().take(args.max_paths).collect();
        let has_more = paths.next().is_some();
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
            writeln!(out, "  and by more paths; --max-paths shows them")?;
        }
    }
    Ok(if args.common.json { writeln!(out, "]}}") } else { Ok(()) }?)
}
