//! The marks for yes and no in a membership matrix.

use std::collections::BTreeSet;

const YES: &str = "1 x y t yes true ja oui si sí * + ✓ ✔ ✅ ☑ ●";
const NO: &str = "0 - – — . n f no false nein non nan na n/a none ✗ ✘ ❌ ☐ ○";

/// Without its case, and with `1.0` as `1`.
pub(super) fn normal(cell: &str) -> String {
    match cell.replace(',', ".").parse::<f64>() {
        Ok(number) if number.is_finite() => (number + 0.0).to_string(),
        _ => cell.trim_end_matches('\u{FE0F}').to_lowercase(),
    }
}

fn is_among(mark: &str, marks: &str) -> bool {
    marks.split(' ').any(|known| known == mark)
}

pub(super) fn is_known(cell: &str) -> bool {
    let mark = normal(cell);
    is_among(&mark, YES) || is_among(&mark, NO)
}

/// The one mark for yes, and one for no besides the usual ones.
pub(crate) struct Marks {
    pub(super) yes: String,
    no: Option<String>,
}

impl Marks {
    /// `None` unless the cells leave no doubt which mark is which.
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let distinct: BTreeSet<&str> = cells.collect();
        let has_blanks = distinct.contains("");
        let mut marks: BTreeSet<String> = distinct.into_iter().map(normal).collect();
        marks.remove("");
        let (noes, others): (Vec<_>, Vec<_>) =
            marks.into_iter().partition(|mark| is_among(mark, NO));
        match &others[..] {
            [yes] => Some(Self { yes: yes.clone(), no: None }),
            [a, b] if noes.is_empty() && !has_blanks => {
                let (yes, no) = if is_among(a, YES) && a != "x" { (a, b) } else { (b, a) };
                let (yes, no) = if is_among(yes, YES) { (yes, no) } else { (no, yes) };
                // Beside a tick, a cross means no.
                let is_no = (no == "x" && !yes.is_ascii())
                    || (!is_among(no, YES) && no.parse::<f64>().is_err());
                (is_among(yes, YES) && is_no)
                    .then(|| Self { yes: yes.clone(), no: Some(no.clone()) })
            }
            _ => None,
        }
    }

    /// `None` for a cell that is neither.
    pub fn is_yes(&self, cell: &str) -> Option<bool> {
        if cell.is_empty() || cell == self.yes {
            return Some(!cell.is_empty());
        }
        let mark = normal(cell);
        let is_no = || -> bool { is_among(&mark, NO) || self.no.as_ref() == Some(&mark) };
        (mark == self.yes || is_no()).then(|| mark == self.yes)
    }
}
