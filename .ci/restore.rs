//! Restores standard input. CI builds it against each release, to show that it reads what is written for it.

fn main() -> std::io::Result<()> {
    let mut reader = hufflane::HuffmanReader::new(std::io::stdin());
    std::io::copy(&mut reader, &mut std::io::stdout()).map(drop)
}
