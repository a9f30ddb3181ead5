//! `horn`.

use std::fs::File;
use std::io::{self, Write};
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use hufflane_cli::identity::Identity;
use hufflane_cli::links::Descriptor;
use hufflane_cli::messages::{is_dash, name_of, say};
use hufflane_cli::streams;
use hufflane_logic::horn::{
    self, Answer, Class, Formula, Literal, Model, Refutation, Solution, Step, Variable, check,
};
use serde_json::{Value, json};

use crate::answer::{OUR_FAULT, Out};
use crate::args::Horn;
use crate::files::{self, word};

/// The SAT competition's exit codes.
const SATISFIABLE: u8 = 10;
const UNSATISFIABLE: u8 = 20;
/// So many variables that occur in no clause are still listed. Past that, a header could ask for
/// gigabytes of output.
const MOST_UNUSED_LISTED: usize = 1 << 20;
const LINE_BYTES: usize = 78;

/// An atom that was asked about, and the steps to it if the facts lead there.
struct Why {
    variable: Variable,
    steps: Option<Vec<Step>>,
}

pub fn run(args: &Horn, out: &mut Out, status: &mut u8) -> Result<()> {
    let path = &args.common.file;
    let formula = files::read(path, |input| horn::read(input, args.format))?;
    let asked = args.why.as_ref().map(|atom| {
        formula
            .variable_named(atom)
            .with_context(|| format!("--why: the formula has no atom {atom:?}"))
    });
    let asked = asked.transpose()?;
    let solution = horn::solve(&formula).with_context(|| name_of(path))?;
    check::answer(&formula, solution.answer()).context(OUR_FAULT)?;
    let why = asked.map(|variable| Why { variable, steps: solution.why(variable) });
    if let Some(Why { variable, steps: Some(steps) }) = &why {
        check::derivation(&formula, steps, *variable).context(OUR_FAULT)?;
    }

    *status = if matches!(solution.answer(), Answer::Satisfiable(_)) {
        SATISFIABLE
    } else {
        UNSATISFIABLE
    };
    match (&args.proof, solution.answer()) {
        (Some(proof), Answer::Unsatisfiable(refutation)) => {
            write_proof(refutation, proof, path, args.force)
                .with_context(|| format!("cannot write {}", proof.display()))?;
        }
        (Some(_), _) => say("hufflane-solve: no proof is written, as the formula is satisfiable"),
        (None, _) => {}
    }
    let printer = Printer { formula: &formula, solution: &solution };
    Ok(if args.common.json { printer.json(why, out) } else { printer.text(why, out) }?)
}

/// A script that runs again may replace its own proof: lines of numbers, of which the last is the empty clause.
fn holds_nothing_but_a_proof(path: &Path) -> Result<bool> {
    if !path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0) {
        return Ok(true);
    }
    let mut is_empty_clause = false;
    for line in BufReader::new(File::open(path)?).split(b'\n') {
        let line = line?;
        is_empty_clause = line == b"0";
        if !(is_empty_clause || line.ends_with(b" 0"))
            || !line.iter().all(|byte| b"0123456789- d".contains(byte))
        {
            return Ok(false);
        }
    }
    Ok(is_empty_clause)
}

fn write_proof(
    refutation: &Refutation,
    proof: &Path,
    input: &Path,
    may_replace: bool,
) -> Result<()> {
    let input = if is_dash(input) {
        Identity::of_file(&streams::stdin()?.0)
    } else {
        Identity::of_path(input)
    };
    let is_input = input.is_some() && input == Identity::of_path(proof);
    ensure!(!is_input, "that is the input itself");
    let descriptor = Descriptor::at(proof).filter(|descriptor| descriptor.writes);
    let is_free = may_replace || descriptor.is_some() || holds_nothing_but_a_proof(proof)?;
    ensure!(is_free, "it exists, and is no earlier proof; --force replaces it");
    let file = descriptor.map_or_else(|| File::create(proof), Descriptor::duplicate)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        // Only root's writes leave set-id bits in place, and only root need be able to drop them.
        let mode = file.metadata()?.permissions().mode();
        if mode & 0o6000 != 0 {
            let _ = file.set_permissions(PermissionsExt::from_mode(mode & 0o777));
        }
    }
    Ok(refutation.write_drat(streams::Patient(file))?)
}

struct Printer<'a> {
    formula: &'a Formula,
    solution: &'a Solution<'a>,
}

impl Printer<'_> {
    fn name(&self, variable: Variable) -> Option<&str> {
        Some(&self.formula.names()?[variable.number() as usize - 1])
    }

    fn atom_json(&self, variable: Variable) -> Value {
        self.name(variable).map_or_else(|| variable.number().into(), Value::from)
    }

    fn atom_text(&self, variable: Variable) -> String {
        self.name(variable).map_or_else(|| variable.number().to_string(), word)
    }

    /// As a rule if there are names, and else as DIMACS has it.
    fn clause_text(&self, index: usize) -> String {
        let clause = self.formula.clause(index).unwrap_or_default();
        if self.formula.names().is_none() {
            return clause
                .iter()
                .map(|literal| format!("{} ", literal.to_dimacs()))
                .collect::<String>()
                + "0";
        }
        let side = |is_positive: bool| -> String {
            let literals = clause.iter().filter(|literal| literal.is_positive() == is_positive);
            literals
                .map(|literal| self.atom_text(literal.variable()))
                .collect::<Vec<_>>()
                .join(" & ")
        };
        match (side(false), side(true)) {
            (premises, conclusion) if premises.is_empty() => conclusion,
            (premises, conclusion) => format!(
                "{premises} -> {}",
                if conclusion.is_empty() { "false" } else { &conclusion }
            ),
        }
    }

    fn step_json(&self, step: Step) -> Value {
        let mut object = json!({});
        if let Some(clause) = step.clause() {
            object = json!({ "clause": clause + 1, "line": self.formula.line(clause), "text": self.clause_text(clause) });
        }
        let signed = |literal: Literal| -> Value {
            if literal.is_positive() {
                self.atom_json(literal.variable())
            } else {
                literal.to_dimacs().into()
            }
        };
        match step {
            Step::Force { literal, .. } => object["forces"] = signed(literal),
            Step::Assume(literal) => object["assume"] = signed(literal),
            _ => object["conflict"] = true.into(),
        }
        object
    }

    fn json(&self, why: Option<Why>, out: &mut Out) -> io::Result<()> {
        let steps =
            |steps: &[Step]| -> Value { steps.iter().map(|&step| self.step_json(step)).collect() };
        let is_satisfiable = matches!(self.solution.answer(), Answer::Satisfiable(_));
        let mut report =
            json!({ "satisfiable": is_satisfiable, "class": self.solution.class().to_string() });
        match self.solution.answer() {
            Answer::Satisfiable(model) => {
                report["model"] = model.iter().map(|variable| self.atom_json(variable)).collect()
            }
            Answer::Unsatisfiable(refutation) => report["refutation"] = steps(refutation.steps()),
        }
        if let Some(why) = why {
            report["why"] = json!({ "atom": self.atom_json(why.variable), "steps": why.steps.as_deref().map(steps) });
        }
        writeln!(out, "{report}")
    }

    fn text(&self, why: Option<Why>, out: &mut Out) -> io::Result<()> {
        let is_dimacs = self.formula.names().is_none();
        let remark = if is_dimacs { "c " } else { "" };
        match self.solution.answer() {
            Answer::Satisfiable(model) if is_dimacs => {
                writeln!(out, "c class {}\ns SATISFIABLE", self.solution.class())?;
                self.values(model, out)?;
            }
            Answer::Satisfiable(model) => {
                writeln!(out, "satisfiable; true in the least model:")?;
                model
                    .iter()
                    .try_for_each(|variable| writeln!(out, "  {}", self.atom_text(variable)))?;
            }
            Answer::Unsatisfiable(refutation) => {
                let class = self.solution.class();
                if is_dimacs {
                    writeln!(out, "c class {class}\ns UNSATISFIABLE\nc because:")
                } else {
                    writeln!(out, "unsatisfiable, because:")
                }?;
                self.steps(refutation.steps(), remark, out)?;
            }
        }
        let Some(Why { variable, steps }) = why else { return Ok(()) };
        let verdict = match (&steps, self.solution.class()) {
            (Some(_), _) => "is true, because:",
            (None, Class::Horn) => "is false: no rule for it has all its premises true",
            (None, Class::RenamableHorn) => "is not forced by the facts; its value is a choice",
            (None, _) => "has no reason to show: only Horn formulas, renamed or not, have them",
        };
        writeln!(out, "{remark}{} {verdict}", self.atom_text(variable))?;
        self.steps(&steps.unwrap_or_default(), remark, out)
    }

    fn steps(&self, steps: &[Step], remark: &str, out: &mut Out) -> io::Result<()> {
        let mut assumed = None;
        for &step in steps {
            write!(out, "{remark}  ")?;
            if let Some(clause) = step.clause() {
                write!(
                    out,
                    "line {}: {}",
                    self.formula.line(clause).unwrap_or(0),
                    self.clause_text(clause)
                )?;
            }
            match step {
                _ if self.formula.names().is_some() => writeln!(out),
                Step::Assume(literal) => {
                    writeln!(out, "suppose {}", assumed.insert(literal).to_dimacs())
                }
                Step::Force { literal, .. } => writeln!(out, "  forces {}", literal.to_dimacs()),
                _ => match assumed.take() {
                    Some(literal) => {
                        writeln!(out, "  is violated, so {} holds instead", (!literal).to_dimacs())
                    }
                    None => writeln!(out, "  is violated"),
                },
            }?;
        }
        Ok(())
    }

    /// The `v` lines.
    fn values(&self, model: &Model, out: &mut Out) -> io::Result<()> {
        let highest = self.formula.highest_variable();
        let mut listed: Vec<u32> = Vec::new();
        let is_sparse = highest as usize > self.formula.literal_count() + MOST_UNUSED_LISTED;
        if is_sparse {
            writeln!(out, "c variables that occur in no clause are left out")?;
            listed.extend(
                self.formula.clauses().flatten().map(|literal| literal.variable().number()),
            );
            listed.sort_unstable();
            listed.dedup();
        }
        let (mut line, mut digits) = (b"v".to_vec(), itoa::Buffer::new());
        let mut true_numbers = model.iter().map(Variable::number).peekable();
        let numbers = listed.into_iter().chain(1..=if is_sparse { 0 } else { highest });
        for literal in numbers
            .map(|number| {
                if true_numbers.next_if_eq(&number).is_some() {
                    number as i32
                } else {
                    -(number as i32)
                }
            })
            .chain([0])
        {
            let text = digits.format(literal);
            if line.len() + 1 + text.len() > LINE_BYTES {
                line.push(b'\n');
                out.write_all(&line)?;
                line.truncate(1);
            }
            line.push(b' ');
            line.extend_from_slice(text.as_bytes());
        }
        line.push(b'\n');
        out.write_all(&line)
    }
}
