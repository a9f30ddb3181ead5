//! Finding, from a sample, where the lines of some text can be cut.

use crate::sort;

/// The lines of a record, at most.
pub(super) const MOST_PERIOD: usize = 8;
/// Enough for five records of that many.
const STRETCH_LINES: usize = 40;
/// Fewer lines are taken if they are long.
const STRETCH_BYTES: usize = 48 << 10;
/// What is looked at of a line that is longer still.
const PART_BYTES: usize = 2048;
const STRETCHES: usize = 3;
/// In fewer bytes, the columns' headers eat the gain.
const FEWEST_BYTES: usize = 1024;
/// As a number of cuts: at every separator.
pub(super) const EVERYWHERE: usize = usize::MAX;

pub(super) struct Syntax {
    /// A line feed ends a line, and so does this.
    pub(super) line_end: u8,
    pub(super) separator: u8,
    /// The byte that ends a key at the start of a cell.
    pub(super) key_end: Option<u8>,
    /// How many lines a record has, and the byte that starts it if those are several.
    pub(super) period: usize,
    pub(super) leader: Option<u8>,
    /// For each of those lines, how many cells are cut off before the rest stays whole.
    pub(super) cuts: [usize; MOST_PERIOD],
}

/// Whole lines from one place, or a part of one that is too long.
struct LineSample<'a> {
    lines: [&'a [u8]; STRETCH_LINES],
    count: usize,
}

impl<'a> LineSample<'a> {
    /// With `joins_quotes`, a line goes on past any end that stands in a quoted cell.
    fn at(data: &'a [u8], start: usize, line_end: u8, joins_quotes: bool) -> Self {
        let bytes = &data[start..data.len().min(start + STRETCH_BYTES)];
        let bytes =
            if bytes.contains(&line_end) { bytes } else { &bytes[..bytes.len().min(PART_BYTES)] };
        let mut this = Self { lines: [&bytes[..bytes.len().min(PART_BYTES)]; _], count: 1 };
        let (mut is_quoted, mut before) = (false, 0);
        let ends_line = |&byte: &u8| -> bool {
            // A quote opens a cell only at its start, so one from before the sample misleads no further.
            if byte == b'"' && joins_quotes {
                is_quoted = !is_quoted && (before == line_end || b"\t;|,\"".contains(&before));
            }
            before = if byte == b' ' { before } else { byte };
            byte == line_end && !is_quoted
        };
        let whole = bytes
            .split_inclusive(ends_line)
            .skip(1)
            .filter_map(|line| line.strip_suffix(&[line_end]));
        this.count =
            this.lines.iter_mut().zip(whole).map(|(slot, line)| *slot = line).count().max(1);
        this
    }

    fn lines(&self) -> &[&'a [u8]] {
        &self.lines[..self.count]
    }

    /// The byte that starts every line of this class, if one does.
    fn first_byte(&self, class: usize, period: usize) -> Option<u8> {
        let mut firsts = self.lines()[class..].iter().step_by(period).map(|line| line.first());
        let first = firsts.next()??;
        firsts.all(|other| other == Some(first)).then_some(*first)
    }

    /// The lines in a record, and the byte that starts its first and few others.
    fn records(&self) -> Option<(usize, u8)> {
        /// So many in a row seldom start alike by chance.
        const FEWEST_RECORDS: usize = 5;
        let periods = 2..=MOST_PERIOD.min(self.count / FEWEST_RECORDS);
        let classes = periods.flat_map(|period| (0..period).map(move |class| (period, class)));
        let leaders = classes.filter_map(|(period, class)| {
            let leader = self.first_byte(class, period)?;
            let led = self.lines().iter().filter(|line| line.first() == Some(&leader)).count();
            (2 * led * period < 3 * self.count).then_some((period, leader, self.lines[class].len()))
        });
        // Letters may be data that happens to start alike.
        let best = leaders
            .min_by_key(|&(period, leader, len)| (leader.is_ascii_alphanumeric(), period, !len));
        best.map(|(period, leader, _)| (period, leader))
    }
}

impl Syntax {
    /// `None` unless the lines are alike enough to be a table or a log.
    pub fn of(data: &[u8]) -> Option<Self> {
        let starts: [usize; STRETCHES] =
            core::array::from_fn(|index| (2 * index + 1) * data.len() / (2 * STRETCHES + 1));
        let glance = |&start: &usize| data[start..].iter().copied().take(FEWEST_BYTES / 4);
        // UTF-16 has zeros.
        let controls =
            starts.iter().flat_map(glance).filter(|byte| matches!(byte, 1..=8 | 14..=26));
        if data.len() < FEWEST_BYTES || controls.count() > FEWEST_BYTES / 64 {
            return None;
        }
        let has =
            |byte: u8| data[starts[1]..data.len().min(starts[1] + STRETCH_BYTES)].contains(&byte);
        let line_end = if !has(b'\n') && has(b'\r') { b'\r' } else { b'\n' };
        let stretches = starts.map(|start| LineSample::at(data, start, line_end, false));
        let plain = Self {
            line_end,
            separator: line_end,
            key_end: None,
            period: 1,
            leader: None,
            cuts: [0; _],
        };
        let lines = stretches.iter().flat_map(LineSample::lines).copied();
        if let Some((separator, key_end)) = keys(lines.clone()) {
            return Some(Self {
                separator,
                key_end: Some(key_end),
                cuts: [EVERYWHERE; _],
                ..plain
            });
        }
        let rows = starts.map(|start| LineSample::at(data, start, line_end, true));
        let rows = rows.iter().flat_map(LineSample::lines).copied();
        if rows.clone().any(|row| row.contains(&line_end))
            && let Some(separator) =
                table(rows.clone()).filter(|&byte| SeparatorCounts::of(rows, byte).is_regular())
        {
            return Some(Self { separator, cuts: [EVERYWHERE; _], ..plain });
        }
        let records = stretches.each_ref().map(LineSample::records);
        if let Some((period, leader)) =
            records[0].filter(|_| records.iter().all(|other| *other == records[0]))
        {
            return Some(plain.with_records(&stretches[1], period, leader));
        }
        let (separator, cuts) = table(lines.clone())
            .map(|separator| (separator, EVERYWHERE))
            .or_else(|| Some((b' ', log(lines)?)))?;
        Some(Self { separator, cuts: [cuts; _], ..plain })
    }

    fn with_records(self, stretch: &LineSample, period: usize, leader: u8) -> Self {
        let first = (0..period)
            .find(|&class| stretch.first_byte(class, period) == Some(leader))
            .unwrap_or(0);
        let lines = |class: usize| stretch.lines()[first + class..].iter().step_by(period).copied();
        let separator = table(lines(0)).unwrap_or(self.line_end);
        let cuts = core::array::from_fn(|class| {
            if class < period && SeparatorCounts::of(lines(class), separator).is_regular() {
                EVERYWHERE
            } else {
                0
            }
        });
        Self { separator, period, leader: Some(leader), cuts, ..self }
    }
}

/// How often some lines have a separator outside quotes.
struct SeparatorCounts {
    lines: usize,
    /// The commonest count but 0, and the lines that have it.
    usual: usize,
    with_usual: usize,
    with_several: usize,
    total: usize,
}

impl SeparatorCounts {
    fn of<'a>(lines: impl Iterator<Item = &'a [u8]>, separator: u8) -> Self {
        let (mut counts, mut len) = ([0; STRETCHES * STRETCH_LINES], 0);
        // An empty line, as between records, says nothing.
        for line in lines.filter(|line| line.len() > 2) {
            let (mut is_quoted, mut before) = (false, b' ');
            // One at the end, as of a statement, separates nothing.
            for &byte in line.strip_suffix(b";").unwrap_or(line) {
                is_quoted ^= byte == b'"';
                // Blanks that pad a cell are a part of it.
                counts[len] +=
                    usize::from(byte == separator && !is_quoted && [before, byte] != *b"  ");
                before = byte;
            }
            len += 1;
        }
        let counts = &mut counts[..len];
        sort::ascending(counts);
        let runs = counts.chunk_by(|a, b| a == b).filter(|run| run[0] > 0);
        let (with_usual, usual) = runs.map(|run| (run.len(), run[0])).max().unwrap_or_default();
        Self {
            lines: len,
            usual,
            with_usual,
            with_several: counts.iter().filter(|&&count| count > 1).count(),
            total: counts.iter().sum(),
        }
    }

    /// A few lines may be headers, comments or broken.
    fn is_regular(&self) -> bool {
        self.with_usual > 1 && 10 * self.with_usual >= 7 * self.lines
    }
}

/// The separator of lines that have about as many cells as each other.
fn table<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> Option<u8> {
    /// A date with a clock has fewer.
    const FEWEST_COLONS: usize = 4;
    let count = |separator: u8| SeparatorCounts::of(lines.clone(), separator);
    let blanks = count(b' ');
    let is_table = |&separator: &u8| -> bool {
        let counts = count(separator);
        // Prose has commas in most lines too, but far more blanks.
        let is_ragged =
            10 * counts.with_several >= 9 * counts.lines.max(1) && 2 * counts.total > blanks.total;
        counts.is_regular() && (separator != b':' || counts.usual >= FEWEST_COLONS)
            || is_ragged && separator != b':'
    };
    // Where cells hold commas, one of the first three is the separator.
    b"\t;|,:".iter().copied().find(is_table).or(blanks.is_regular().then_some(b' '))
}

/// The key that a cell starts with, as far as the byte that ends it and any blank after that.
#[inline]
pub(super) fn key_of(cell: &[u8], key_end: u8) -> Option<&[u8]> {
    /// Anything longer is more likely a value.
    const LONGEST: usize = 64;
    let mut ends = cell.iter().take(LONGEST).enumerate().filter(|&(_, &byte)| byte == key_end);
    let mut len = 0;
    // The first key of an inner object belongs to it too.
    while let Some((end, _)) = ends.next().filter(|_| len == 0 || cell.get(len) == Some(&b'{')) {
        if end == 0 || key_end == b':' && !matches!(cell[end - 1], b'"' | b'\'') {
            break;
        }
        len = end + 1 + usize::from(cell.get(end + 1) == Some(&b' '));
    }
    (len > 0).then(|| &cell[..len])
}

/// The separator and the end of a key, if most of the text is cells whose keys recur.
fn keys<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> Option<(u8, u8)> {
    let has_keys = |&(separator, key_end, fewest): &(u8, u8, usize)| -> bool {
        let (mut seen, mut cells, mut recurring) = ([false; 4096], 0, 0);
        for cell in lines
            .clone()
            .flat_map(|line| line.split(move |&byte| byte == separator))
            .filter(|cell| cell.len() > 1)
        {
            let hash = |key: &[u8]| {
                key.iter()
                    .fold(0, |hash: u32, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x9E37_79B9))
            };
            let was_seen = key_of(cell, key_end)
                .map(|key| core::mem::replace(&mut seen[hash(key) as usize >> 20], true));
            (cells, recurring) = (cells + 1, recurring + usize::from(was_seen == Some(true)));
        }
        // The others may be items of arrays, or parts of strings.
        3 * recurring > cells && 2 * cells > fewest * lines.clone().count()
    };
    // With the fewest cells in two lines. JSON may have a line for each key, but so has a file of settings.
    let found = [(b',', b':', 1), (b' ', b'=', 6)].into_iter().find(has_keys);
    found.map(|(separator, key_end, _)| (separator, key_end))
}

/// How many words at the start of each line reach as far as the last that is always a number of some sort.
fn log<'a>(lines: impl Iterator<Item = &'a [u8]> + Clone) -> Option<usize> {
    /// Further on, the messages have begun.
    const MOST_WORDS: usize = 8;
    let count = lines.clone().count();
    let is_numeric = |&index: &usize| -> bool {
        let words = lines.clone().filter_map(|line| {
            line.split(|&byte| byte == b' ').filter(|word| !word.is_empty()).nth(index)
        });
        let numeric = words.filter(|word| {
            3 * word.iter().filter(|byte| byte.is_ascii_digit()).count() >= word.len()
        });
        // Traces and other messages of several lines may make up the rest.
        2 * numeric.count() > count
    };
    Some((0..MOST_WORDS).rfind(is_numeric)? + 1).filter(|_| count > STRETCH_LINES / 2)
}
