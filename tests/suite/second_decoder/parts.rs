//! Parts.

use super::bodies::{Context, Place, section};
use super::feature::Feature;
use super::input::{Input, Ruled, require};

pub fn parts(input: &mut Input, n: usize, context: &mut Context) -> Ruled<Vec<u8>> {
    context.features.insert(Feature::Parts);
    let mut out = Vec::new();
    while out.len() < n {
        let p = input.count()?;
        require((1..=n - out.len()).contains(&p), "body-length")?;
        out.extend(section(input, p, Place::InVersion3, context)?);
    }
    Ok(out)
}
