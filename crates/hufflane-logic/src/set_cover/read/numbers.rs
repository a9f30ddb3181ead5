//! The three formats that are a bare stream of numbers. Their headers are alike, so each is tried,
//! and the file's format is the one that uses up its numbers exactly.

use std::collections::HashSet;

use super::collector::Collector;
use super::format::Format;
use super::problem::{Problem, from_rows, too_large};
use super::rows;
use crate::input::message::{Message, Setting, message};
use crate::input::{Input, Line, ReadError, ReadErrorKind, is_remark};
use crate::labels::Labels;
use crate::lists::Lists;
use crate::set_cover::instance::{Error, Instance};

#[derive(Default)]
struct Stream {
    numbers: Vec<u64>,
    /// The index of the first number of each line that has any, and that line.
    lines: Vec<(usize, u64)>,
}

impl Stream {
    fn each_line(&self) -> impl Iterator<Item = (u64, &[u64])> {
        let ends = self.lines.iter().skip(1).map(|line| line.0).chain([self.numbers.len()]);
        self.lines.iter().zip(ends).map(|(&(start, line), end)| (line, &self.numbers[start..end]))
    }

    fn has_repeats_in_a_line(&self) -> bool {
        self.each_line()
            .any(|(_, numbers)| HashSet::<&u64>::from_iter(numbers).len() < numbers.len())
    }

    fn as_rows(&self, input: &mut Input) -> Result<Problem, ReadError> {
        let mut collector = Collector::new(input);
        for (set, (number, elements)) in (1_u64..).zip(self.each_line()) {
            let line = Line { bytes: b"", number };
            // A longer number has saturated.
            if elements.contains(&(i64::MAX as u64)) {
                return Err(line.over_limit(message!(
                    "a number is over the limit of 63 bits; ",
                    Setting::Format("rows"),
                    " reads it as a name"
                )));
            }
            let elements = Vec::from_iter(elements.iter().map(u64::to_string));
            collector.add(line, &set.to_string(), None, elements.iter().map(String::as_str))?;
        }
        input.warn(
            None,
            message!(
                "every number is taken for an element; ",
                Setting::Format("rows"),
                " confirms that"
            ),
        );
        rows::finish(collector, input)
    }
}

struct Cursor<'a> {
    stream: &'a Stream,
    next: usize,
}

impl Cursor<'_> {
    /// An error at the number that was read last.
    fn error(&self, message: String) -> ReadError {
        let lines = &self.stream.lines
            [..self.stream.lines.partition_point(|&(first, _)| first < self.next)];
        ReadError::new(ReadErrorKind::Syntax, lines.last().map(|&(_, line)| line), message)
    }

    fn number(&mut self, what: &str) -> Result<u64, ReadError> {
        let number = self.stream.numbers.get(self.next).copied();
        self.next += 1;
        number.ok_or_else(|| {
            self.error(format!("the file ends where {what} should be; it seems cut short"))
        })
    }

    fn count(&mut self, what: &str) -> Result<u32, ReadError> {
        let count = self.number(what)?;
        u32::try_from(count)
            .map_err(|_| self.error(format!("{what} is {count}, over the limit of {}", u32::MAX)))
    }

    /// `len` numbers from 1 to `highest`, less 1 each.
    fn list(&mut self, len: u32, what: &str, highest: u32) -> Result<Vec<u32>, ReadError> {
        let indices = (0..len).map(|_| match self.number(what)? {
            number if (1..=highest.into()).contains(&number) => Ok(number as u32 - 1),
            number => {
                Err(self.error(format!("expected {what} from 1 to {highest}, found {number}")))
            }
        });
        indices.collect()
    }

    fn end(&mut self) -> Result<(), ReadError> {
        self.next += 1;
        if self.next <= self.stream.numbers.len() {
            return Err(self.error("there are more numbers than the header calls for".to_owned()));
        }
        Ok(())
    }

    fn by_rows(&mut self) -> Result<Problem, ReadError> {
        let (rows, columns) =
            (self.count("the number of rows")?, self.count("the number of columns")?);
        let costs = (0..columns).map(|_| self.number("a cost")).collect::<Result<Vec<u64>, _>>()?;
        let mut columns_of = Lists::default();
        for _ in 0..rows {
            let len = self.count("a row's length")?;
            columns_of.push(self.list(len, "a column", columns)?);
        }
        self.end()?;
        let mut instance = Instance::new(rows);
        for (rows, cost) in columns_of.transposed(costs.len()).iter().zip(costs) {
            instance.add_set(cost, rows.iter().copied()).map_err(too_large)?;
        }
        Ok(Problem::new(instance, Labels::FromOne))
    }

    fn by_columns(&mut self) -> Result<Problem, ReadError> {
        let (rows, columns) =
            (self.count("the number of rows")?, self.count("the number of columns")?);
        let mut instance = Instance::new(rows);
        for _ in 0..columns {
            let (cost, len) = (self.number("a cost")?, self.count("a column's length")?);
            instance.add_set(cost, self.list(len, "a row", rows)?).map_err(too_large)?;
        }
        self.end()?;
        Ok(Problem::new(instance, Labels::FromOne))
    }

    fn triples(&mut self) -> Result<Problem, ReadError> {
        let (columns, rows) =
            (self.count("the number of columns")?, self.count("the number of rows")?);
        let mut columns_of = Lists::default();
        for _ in 0..rows {
            columns_of.push(self.list(3, "a column", columns)?.into_iter().map(|index| index + 1));
        }
        self.end()?;
        from_rows(columns_of)
    }
}

pub(super) fn read(input: &mut Input, format: Option<Format>) -> Result<Problem, ReadError> {
    let mut stream = Stream::default();
    while let Some(line) = input.next_line()? {
        if is_remark(line) {
            continue;
        }
        stream.lines.push((stream.numbers.len(), line.number));
        for word in line.words() {
            let number = crate::input::integer(word).and_then(|number| u64::try_from(number).ok());
            stream.numbers.push(
                number.ok_or_else(|| {
                    line.expected("a whole number that is not negative", Some(word))
                })?,
            );
        }
        if stream.numbers.len() > Instance::MAX_SIZE {
            return Err(too_large(Error::TooLarge));
        }
    }

    let (mut fits, mut misfits) = (Vec::new(), Vec::new());
    for &(name, candidate) in
        Format::ALL.iter().filter(|&&(_, candidate)| format.is_none_or(|given| given == candidate))
    {
        let mut cursor = Cursor { stream: &stream, next: 0 };
        let result = match candidate {
            Format::OrLibrary => cursor.by_rows(),
            Format::Rail => cursor.by_columns(),
            Format::Steiner => cursor.triples(),
            _ => continue,
        };
        match result {
            Ok(problem) => fits.push((name, problem)),
            Err(error) if format.is_some() => return Err(error),
            Err(error) => misfits.push(format!("\n  as {name}: {error}")),
        }
    }
    let unknown = |message: Message| -> ReadError {
        ReadError::new(ReadErrorKind::UnknownFormat, None, message)
    };
    if let [(first, _), (second, _), ..] = fits[..] {
        return Err(unknown(message!(
            "the numbers fit both the format {first} and the format {second}"
        )));
    }
    let Some((_, mut problem)) = fits.pop() else {
        // Two numbers are a header, and then the file is damaged rather than of another kind.
        if stream.lines.get(1).is_some_and(|second| second.0 != 2)
            && !stream.has_repeats_in_a_line()
        {
            return stream.as_rows(input);
        }
        let hint = message!(
            "\nIf each line lists the elements of a set, use ",
            Setting::Format("rows"),
            "."
        );
        return Err(unknown(message!("the numbers fit no format", misfits.concat(), hint)));
    };
    input.refuse_transposing()?;
    if let Err(Error::Uncoverable(row)) = problem.instance.check_coverable() {
        problem.uncovered = Some((None, (u64::from(row) + 1).to_string()));
    }
    Ok(problem)
}
