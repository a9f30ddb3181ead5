//! The code's tree as SVG: the root on the left and a row for each symbol, so it grows downwards.

use hufflane::prefix::{Code, Node};
use unicode_width::UnicodeWidthStr;

use super::count::Symbol;

/// With more symbols than this, the lightest subtrees are folded into one row each.
const MOST_ROWS: usize = 256;
const ROW_HEIGHT: f64 = 22.0;
const LEVEL_WIDTH: f64 = 40.0;
const MARGIN: f64 = 20.0;
/// Of the 13-pixel monospace font.
const CHARACTER_WIDTH: f64 = 7.9;
const LONGEST_LABEL: usize = 28;
/// The length of the bar of the commonest row.
const BAR_WIDTH: f64 = 70.0;
const EDGE_COLOURS: [&str; 2] = ["#2563eb", "#c2410c"];

struct Drawing<'a> {
    /// The inner nodes that are drawn with their children, by path.
    opened: Vec<Option<hufflane::prefix::Codeword>>,
    rows: Vec<Node<'a, Symbol>>,
    edges: String,
}

fn weight(node: &Node<Symbol>) -> f64 {
    node.weight().unwrap_or(0.0)
}

fn x_of(node: &Node<Symbol>) -> f64 {
    MARGIN + LEVEL_WIDTH * f64::from(node.path().map_or(0, |path| path.len()))
}

fn y_of(row: usize) -> f64 {
    MARGIN + ROW_HEIGHT * row as f64
}

impl<'a> Drawing<'a> {
    fn new(root: Option<Node<'a, Symbol>>) -> Self {
        let mut drawing = Self { opened: Vec::new(), rows: Vec::new(), edges: String::new() };
        let mut closed: Vec<(f64, Node<Symbol>)> =
            root.iter().map(|root| (weight(root), *root)).collect();
        while drawing.opened.len() + 1 < MOST_ROWS {
            closed.sort_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, heaviest)) = closed.pop() else { break };
            drawing.opened.push(heaviest.path());
            let inner =
                heaviest.children().into_iter().flatten().filter(|child| child.symbol().is_none());
            closed.extend(inner.map(|child| (weight(&child), child)));
        }
        if let Some(root) = root {
            drawing.place(root);
        }
        drawing
    }

    /// Gives the node's leaves their rows and draws its edges. Returns its own height.
    fn place(&mut self, node: Node<'a, Symbol>) -> f64 {
        if !self.opened.contains(&node.path()) {
            self.rows.push(node);
            return y_of(self.rows.len() - 1);
        }
        let heights: Vec<f64> =
            node.children().into_iter().flatten().map(|child| self.place(child)).collect();
        let (x, y) = (x_of(&node), heights.iter().sum::<f64>() / heights.len() as f64);
        for (bit, (child_y, colour)) in heights.into_iter().zip(EDGE_COLOURS).enumerate() {
            self.edges += &format!(
                "<path d='M{x} {y:.1}V{child_y:.1}h{LEVEL_WIDTH}' fill='none' stroke='{colour}' stroke-width='1.5'/>\
                 <text x='{}' y='{:.1}' font-size='10' fill='{colour}'>{bit}</text>\n",
                x + LEVEL_WIDTH / 2.0 - 3.0,
                child_y - 3.0
            );
        }
        self.edges += &format!("<circle cx='{x}' cy='{y:.1}' r='3' fill='#334155'/>\n");
        y
    }
}

fn label(node: &Node<Symbol>) -> String {
    let text = node.symbol().map_or_else(|| format!("{} more", node.leaves()), Symbol::to_string);
    match text.char_indices().nth(LONGEST_LABEL) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text,
    }
}

/// Labels have no control characters left in them, so these three are all that XML minds.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub fn draw(code: &Code<Symbol>) -> String {
    let Drawing { rows, edges, .. } = Drawing::new(code.root());
    let widest = |measure: &dyn Fn(&Node<Symbol>) -> f64| -> f64 {
        rows.iter().map(measure).fold(0.0, f64::max)
    };
    let label_x = widest(&x_of) + 16.0;
    let codeword_x = label_x + CHARACTER_WIDTH * widest(&|node| label(node).width() as f64 + 2.0);
    let share_x = codeword_x + CHARACTER_WIDTH * ((widest(&x_of) - MARGIN) / LEVEL_WIDTH + 9.0);
    let (width, height) =
        ((share_x + 8.0 + BAR_WIDTH + MARGIN).ceil(), y_of(rows.len().max(1) - 1) + MARGIN);
    let (total, heaviest) = (rows.iter().map(weight).sum::<f64>(), widest(&weight));

    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
         font-family='monospace' font-size='13' xml:space='preserve'>\n<title>Huffman code of {} symbols</title>\n\
         <rect width='100%' height='100%' fill='white'/>\n{edges}",
        code.len()
    );
    for (row, node) in rows.iter().enumerate() {
        let (x, y, baseline) = (x_of(node), y_of(row), y_of(row) + 4.0);
        let path = node.path().map(|path| path.to_string()).unwrap_or_default();
        svg += &format!(
            "<path d='M{x} {y}H{}' stroke='#cbd5e1' stroke-dasharray='2 3'/>\
             <rect x='{}' y='{}' width='7' height='7' fill='#0f172a'/>\
             <text x='{label_x}' y='{baseline}' font-weight='bold'>{}</text>\
             <text x='{codeword_x:.1}' y='{baseline}' fill='#475569'>{path}{}</text>\
             <text x='{share_x:.1}' y='{baseline}' text-anchor='end' fill='#475569'>{:.2}%</text>\
             <rect x='{:.1}' y='{}' width='{:.1}' height='10' fill='#94a3b8'/>\n",
            label_x - 4.0,
            x - 3.5,
            y - 3.5,
            escaped(&label(node)),
            if node.symbol().is_some() { "" } else { "…" },
            100.0 * weight(node) / total,
            share_x + 8.0,
            y - 5.0,
            BAR_WIDTH * weight(node) / heaviest,
        );
    }
    svg + "</svg>\n"
}
