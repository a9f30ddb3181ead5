//! The explanation as a table and as JSON.

use std::collections::BTreeMap;
use std::io::{self, Write};

use hufflane::prefix::{Code, Codeword, Costs};
use hufflane::raw::Kind;
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::count::Symbol;
use super::forms::Share;
use super::layouts::{Layout, Layouts};

pub struct Explanation {
    /// The commonest first.
    pub counts: Vec<(Symbol, u64)>,
    pub code: Code<Symbol>,
    pub file_bytes: u64,
    pub codec_bytes: u64,
    pub forms: BTreeMap<Kind, Share>,
    pub layouts: Layouts,
}

/// One very long word should not push every row to the right.
const WIDEST_SYMBOL: usize = 24;

struct Row<'a> {
    symbol: &'a Symbol,
    count: u64,
    share: f64,
    codeword: Codeword,
}

impl Explanation {
    fn costs(&self) -> Costs {
        self.code.costs().expect("the code was built from counts")
    }

    fn total(&self) -> u64 {
        self.counts.iter().map(|(_, count)| count).sum()
    }

    fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let total = self.total() as f64;
        self.counts.iter().map(move |&(ref symbol, count)| Row {
            symbol,
            count,
            share: count as f64 / total,
            codeword: self.code.codeword(symbol).expect("every symbol was counted"),
        })
    }
}

pub fn table(explanation: &Explanation, out: &mut impl Write) -> io::Result<()> {
    let widths = explanation.rows().map(|row| row.symbol.to_string().width());
    let width = widths.max().unwrap_or(0).clamp("symbol".len(), WIDEST_SYMBOL);
    writeln!(out, "{:width$} {:>12} {:>8} {:>5}  codeword", "symbol", "count", "share", "bits")?;
    for Row { symbol, count, share, codeword } in explanation.rows() {
        let symbol = symbol.to_string();
        let gap = " ".repeat(width.saturating_sub(symbol.width()));
        writeln!(
            out,
            "{symbol}{gap} {count:>12} {:>7.3}% {:>5}  {codeword}",
            100.0 * share,
            codeword.len()
        )?;
    }

    let (costs, total) = (explanation.costs(), explanation.total());
    writeln!(out, "\n{total} symbols, {} distinct\n", explanation.counts.len())?;
    writeln!(out, "{:22} {:>16} {:>15} {:>14}", "", "bits", "bits a symbol", "bytes")?;
    for (name, bits) in [
        ("the file", 8.0 * explanation.file_bytes as f64),
        ("fixed-width code", costs.fixed_bits),
        ("Huffman code", costs.code_bits),
        ("entropy", costs.entropy_bits),
        ("hufflane, all included", 8.0 * explanation.codec_bytes as f64),
    ] {
        let each = if total == 0 { "-".to_owned() } else { format!("{:.3}", bits / total as f64) };
        writeln!(out, "{name:22} {bits:>16.0} {each:>15} {:>14.0}", (bits / 8.0).ceil())?;
    }
    writeln!(
        out,
        "\n{:12} {:>9} {:>16} {:>15} {:>14}",
        "form", "blocks", "bytes before", "bytes after", "saved"
    )?;
    for (kind, share) in &explanation.forms {
        let Share { blocks, file_bytes, codec_bytes } = share;
        writeln!(
            out,
            "{kind:12} {blocks:>9} {file_bytes:>16} {codec_bytes:>15} {:>14}",
            share.saved_bytes()
        )?;
    }
    layouts_table(&explanation.layouts, out)?;
    writeln!(
        out,
        "\nThe codes' costs leave out their tables. hufflane codes bytes, and its figure has tables,"
    )?;
    writeln!(
        out,
        "headers and checksums in it; its forms, and a code for each block, can take it below the entropy."
    )
}

fn layouts_table(layouts: &Layouts, out: &mut impl Write) -> io::Result<()> {
    let mut rows = Vec::new();
    for (name, layout) in layouts.listed() {
        rows.push((name.to_owned(), layout.blocks.to_string(), layout.codec_bytes, layout.way()));
        // Some blocks are cut otherwise, and their fields would overlap the usual ones.
        let (usual, rare): (Vec<_>, Vec<_>) = layout
            .parts
            .in_order()
            .into_iter()
            .partition(|(_, part)| 2 * part.blocks > layout.blocks);
        rows.extend(usual.into_iter().map(|(name, part)| {
            (format!("  {name}"), part.blocks.to_string(), part.codec_bytes, part.way())
        }));
        if !rare.is_empty() {
            let bytes = rare.iter().map(|(_, part)| part.codec_bytes).sum();
            rows.push((
                format!("  {} that few blocks have", rare.len()),
                String::new(),
                bytes,
                "--json lists them",
            ));
        }
    }
    let Some(width) = rows.iter().map(|(name, ..)| name.width()).max() else { return Ok(()) };
    writeln!(out, "\n{:width$} {:>9} {:>14}  usual way", "layout", "blocks", "bytes after")?;
    for (name, blocks, bytes, way) in rows {
        let gap = " ".repeat(width - name.width());
        writeln!(out, "{}", format!("{name}{gap} {blocks:>9} {bytes:>14}  {way}").trim_end())?;
    }
    Ok(())
}

fn layouts_json(listed: Vec<(&str, &Layout)>) -> Vec<Value> {
    let entry = |(name, layout): (&str, &Layout)| json!({ "name": name, "way": layout.way(), "blocks": layout.blocks, "codec_bytes": layout.codec_bytes, "parts": layouts_json(layout.parts.in_order()) });
    listed.into_iter().map(entry).collect()
}

pub fn json(explanation: &Explanation, out: &mut impl Write) -> io::Result<()> {
    let costs = explanation.costs();
    let rows = explanation.rows().map(|Row { symbol, count, share, codeword }| {
        let symbol = match symbol {
            Symbol::Byte(byte) => json!(byte),
            Symbol::Text(text) => json!(text),
        };
        json!({ "symbol": symbol, "count": count, "share": share, "length": codeword.len(), "codeword": codeword.to_string() })
    });
    let forms = explanation.forms.iter().map(|(kind, share)| {
        json!({ "form": kind.name(), "blocks": share.blocks, "file_bytes": share.file_bytes, "codec_bytes": share.codec_bytes, "saved_bytes": share.saved_bytes() })
    });
    let report = json!({
        "symbols": explanation.total(),
        "distinct": explanation.counts.len(),
        "entropy_bits": costs.entropy_bits,
        "huffman_bits": costs.code_bits as u64,
        "fixed_bits": costs.fixed_bits as u64,
        "file_bytes": explanation.file_bytes,
        "codec_bytes": explanation.codec_bytes,
        "forms": forms.collect::<Vec<_>>(),
        "layouts": layouts_json(explanation.layouts.listed()),
        "code": rows.collect::<Vec<_>>(),
    });
    writeln!(out, "{report:#}")
}
