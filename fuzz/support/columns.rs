//! Taking a body of columns apart, whose fields and sections take turns.

use crate::body::{Body, Parts, take_count, take_number, take_section};

struct Walk<'a> {
    rest: &'a [u8],
    /// Where the fields that have not been kept yet start.
    fields: &'a [u8],
    parts: Parts,
}

impl Walk<'_> {
    fn section(&mut self, len: usize) -> Option<&Body> {
        self.parts.fields.push(self.fields[..self.fields.len() - self.rest.len()].to_vec());
        self.parts.sections.push(take_section(&mut self.rest, len)?);
        self.fields = self.rest;
        self.parts.sections.last()
    }

    /// Passes a list for so many cells, and returns its text and its indexes with their width.
    fn list(&mut self, cells: usize) -> Option<(Body, Option<(Body, usize)>)> {
        let (words, len) = (take_count(&mut self.rest)?, take_count(&mut self.rest)?);
        let (text, width) = (self.section(len)?.clone(), 1 + usize::from(words > 255));
        let has_indexes = words != 1 && words != cells;
        Some((
            text,
            if has_indexes { Some((self.section(width * cells)?.clone(), width)) } else { None },
        ))
    }
}

/// `body` starts with its kind.
pub(crate) fn parts(body: &[u8]) -> Option<Parts> {
    /// Counting the cells of more would take most of the time.
    const MOST_RECORDS: usize = 1 << 14;
    let parts = Parts { fields: Vec::new(), sections: Vec::new() };
    let mut walk = Walk { rest: body.get(2..)?, fields: body, parts };
    let columns = take_number(&mut walk.rest, 1)?;
    let records = take_count(&mut walk.rest).filter(|&records| records <= MOST_RECORDS)?;
    let (text, indexes) = walk.list(records)?;
    let text = text.decoded()?;
    let routes = Vec::from_iter(text.strip_suffix(b"\n")?.split(|&byte| byte == b'\n'));
    let indexes = match indexes {
        Some((body, width)) => body
            .decoded()?
            .chunks(width)
            .map(|mut index| take_number(&mut index, width))
            .collect::<Option<_>>()?,
        None => {
            Vec::from_iter((0..records).map(|record| usize::from(routes.len() == 1 && record > 0)))
        }
    };
    let (mut uses, mut used, mut cells) = (vec![0; routes.len()], 0, [0; 256]);
    for index in indexes {
        used += usize::from(index == 0);
        *uses.get_mut(if index == 0 { used } else { index } - 1)? += 1;
    }
    for (route, uses) in routes.iter().zip(uses) {
        route.iter().for_each(|&column| cells[usize::from(column)] += uses);
    }
    for &cells in cells.get(32..32 + columns)? {
        let first = take_number(&mut walk.rest, 1)?;
        walk.rest.split_off(..usize::from(first & 3 == 2))?;
        let prefix = take_count(&mut walk.rest)?;
        walk.rest.split_off(..prefix + 1)?;
        walk.list(cells)?;
        if first & 3 != 0 {
            walk.section(cells << (first >> 2 & 3))?;
        }
    }
    Some(walk.parts)
}
