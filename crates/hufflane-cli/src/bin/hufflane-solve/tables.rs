//! The flags that say how a table is read.

use hufflane_logic::input::{Column, Role, TableOptions};

#[derive(clap::Args)]
#[command(next_help_heading = "Tables")]
pub struct TableArgs {
    /// Give columns their roles, by heading or by number from 1. The roles are from, to, weight;
    /// set, cost, elements; name, x, y, z, lat, lon
    #[arg(long, value_name = "ROLE=COLUMN", value_delimiter = ',', value_parser = role_and_column)]
    columns: Vec<(Role, Column)>,
    /// The first row holds headings
    #[arg(long, overrides_with = "no_header")]
    header: bool,
    /// The first row holds data
    #[arg(long)]
    no_header: bool,
    /// What stands between cells: one character, `tab` or `space` [default: recognised]
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    delimiter: Option<u8>,
}

impl TableArgs {
    pub fn options(&self) -> TableOptions {
        let columns = self.columns.iter().cloned();
        let mut options = columns
            .fold(TableOptions::new(), |options, (role, column)| options.column(role, column));
        if self.header || self.no_header {
            options = options.header(self.header);
        }
        self.delimiter.into_iter().fold(options, TableOptions::delimiter)
    }
}

#[derive(clap::Args)]
pub struct WeightTableArgs {
    /// Say which columns of --weights hold the names and the weights, by heading or by number from 1
    #[arg(long, value_name = "name=COLUMN,weight=COLUMN", value_delimiter = ',', value_parser = weight_column, requires = "weights")]
    weight_columns: Vec<(Role, Column)>,
}

impl WeightTableArgs {
    /// A file that is `also` the problem's keeps its delimiter.
    pub fn options(&self, also: Option<&TableArgs>) -> TableOptions {
        let columns = self.weight_columns.iter().cloned();
        let options = columns.fold(TableOptions::new(), |options, (role, column)| {
            options.weight_column(role, column)
        });
        also.and_then(|table| table.delimiter).into_iter().fold(options, TableOptions::delimiter)
    }
}

fn weight_column(text: &str) -> Result<(Role, Column), String> {
    let is_known = ["name", "weight"].iter().any(|role| {
        text.split('=').next().is_some_and(|name| name.trim().eq_ignore_ascii_case(role))
    });
    if is_known {
        role_and_column(text)
    } else {
        Err("expected name=COLUMN or weight=COLUMN".to_owned())
    }
}

pub fn role_and_column(text: &str) -> Result<(Role, Column), String> {
    let (name, column) = text.split_once('=').ok_or("expected ROLE=COLUMN, such as weight=3")?;
    let named = Role::ALL.iter().find(|named| named.0.eq_ignore_ascii_case(name.trim()));
    let names = || Vec::from_iter(Role::ALL.iter().map(|named| named.0)).join(", ");
    let role = named.ok_or_else(|| format!("the roles are {}", names()))?.1;
    match (column.trim(), column.trim().parse()) {
        ("", _) | (_, Ok(0)) => Err("a column is a heading, or a number from 1".to_owned()),
        (_, Ok(number)) => Ok((role, Column::Number(number))),
        (heading, _) => Ok((role, Column::Heading(heading.to_owned()))),
    }
}

pub fn separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err("expected `tab`, `space`, or one ASCII character that is no quote"),
    }
}
