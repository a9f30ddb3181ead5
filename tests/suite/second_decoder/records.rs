//! The body that holds records, with a section for each field.

use super::bodies::{Context, Place, section};
use super::input::{Input, Ruled, require};

struct Field {
    width: usize,
    big_endian: bool,
}

impl Field {
    fn read(input: &mut Input) -> Ruled<Field> {
        let byte = input.number(1)?;
        let (width, big_endian) = (byte & !16, byte & 16 != 0);
        require([1, 2, 3, 4, 8].contains(&width), "reserved")?;
        Ok(Field { width, big_endian })
    }

    /// Reads the field's section, and gives its bytes in each of `count` records.
    fn values(
        &self,
        input: &mut Input,
        count: usize,
        context: &mut Context,
    ) -> Ruled<Vec<Vec<u8>>> {
        let element_width = if self.width == 3 { 4 } else { self.width };
        let elements = section(input, count * element_width, Place::InVersion3, context)?;
        let values = elements.chunks(element_width).map(|element| {
            let mut value = element[..self.width].to_vec();
            if self.big_endian {
                value.reverse();
            }
            value
        });
        Ok(values.collect())
    }
}

pub fn records(input: &mut Input, n: usize, context: &mut Context) -> Ruled<Vec<u8>> {
    let f = input.count()?;
    let fields = (0..f).map(|_| Field::read(input)).collect::<Ruled<Vec<Field>>>()?;
    let r: usize = fields.iter().map(|field| field.width).sum();
    let h = input.count()?;
    // With no field R is 0, so this refuses every h before anything is divided by R.
    require(h < r, "reserved")?;
    require(h <= n, "body-length")?;
    let (head, tail) = (input.take(h)?, input.take((n - h) % r)?);

    let mut records = vec![Vec::new(); (n - h) / r];
    for field in fields {
        let values = field.values(input, records.len(), context)?;
        for (record, value) in records.iter_mut().zip(values) {
            record.extend(value);
        }
    }
    Ok([head, &records.concat(), tail].concat())
}
