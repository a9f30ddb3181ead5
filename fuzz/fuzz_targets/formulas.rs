//! Any text into the readers of DIMACS, rules and code. What they accept is solved and checked.
#![no_main]

use hufflane_logic::horn::{self, Format, check};
use hufflane_logic::input::{Input, ReadError};
use hufflane_logic::taint::{self, Policy};

fn solve(text: &[u8], format: Option<Format>) -> Result<(), ReadError> {
    let formula = horn::read(&mut Input::new(text)?, format)?;
    assert!((0..formula.len()).all(|clause| formula.line(clause).is_some()));
    if let Ok(solution) = horn::solve(&formula) {
        check::answer(&formula, solution.answer()).unwrap();
    }
    Ok(())
}

fn analyse(text: &[u8]) -> Result<(), ReadError> {
    let analysis = taint::analyse(&mut Input::new(text)?, Policy::default())?;
    for finding in analysis.findings().take(5) {
        assert!(finding.paths().next().unwrap().is_sorted_by_key(|point| point.line));
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    // A Hufflane stream can unpack to gigabytes, and has a target of its own.
    if !text.starts_with(b"\xB7\x4C") {
        let formats = Format::ALL.iter().map(|&(_, format)| Some(format)).chain([None]);
        let errors = formats
            .map(|format| solve(text, format))
            .chain([analyse(text)])
            .filter_map(Result::err);
        errors.for_each(|error| assert!(!error.to_string().is_empty()));
    }
});
