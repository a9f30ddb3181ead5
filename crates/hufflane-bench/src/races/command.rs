//! The `hufflane` command as a whole process, against `lz4`; and streams that pass 2^32 bytes.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use hufflane::HuffmanWriter;

use crate::corpus;
use crate::process::{self, Gauge, command};
use crate::table::{heading, row, three, two};

#[derive(clap::Args)]
pub struct Args {
    /// A folder of files, which are joined and repeated. About 4 GB of temporary space is needed
    folder: PathBuf,
    /// Leave out the pipes of 5 GiB and the range
    #[arg(long)]
    quick: bool,
}

const FILE_BYTES: usize = 400_000_000;
const PIPE_BYTES: u64 = 5 << 30;
const RANGE_FILE_BYTES: u64 = 4 << 30;
const ROUNDS: usize = 5;

/// Writes `data` over and over, `len` bytes in all.
fn feed(data: &[u8], len: u64, sink: &mut impl Write) -> io::Result<()> {
    (0..len)
        .step_by(data.len())
        .try_for_each(|done| sink.write_all(&data[..(len - done).min(data.len() as u64) as usize]))
}

/// Checks that `source` gives just what `feed` writes.
fn expect(data: &[u8], len: u64, mut source: impl Read) -> Result<()> {
    let (mut buffer, mut done) = ([0; 1 << 16], 0);
    loop {
        let expected = &data[(done % data.len() as u64) as usize..];
        let count = source.read(&mut buffer[..expected.len().min(1 << 16)])?;
        ensure!(
            buffer[..count] == expected[..count] && (count > 0 || done == len),
            "the stream differs near byte {done}"
        );
        if count == 0 {
            return Ok(());
        }
        done += count as u64;
    }
}

/// Checks that `command` prints `data`.
fn expect_from(command: &mut Command, data: &[u8]) -> Result<()> {
    let mut child = command.stdout(Stdio::piped()).spawn()?;
    let checked = expect(data, data.len() as u64, child.stdout.take().context("no pipe")?);
    let status = child.wait()?;
    checked.with_context(|| format!("{command:?} did not restore its input"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

/// A program with its flags for the level and for the threads.
#[derive(Clone, Copy)]
struct Setting<'a> {
    program: &'a Path,
    level: &'a str,
    threads: &'a str,
}

impl Setting<'_> {
    fn name(self) -> String {
        let program = self.program.file_name().unwrap_or_default().to_string_lossy();
        let words = [&program, self.level, self.threads].into_iter();
        Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ")
    }

    fn compress(self, plain: &Path) -> Command {
        command(self.program, &format!("-c {} {}", self.level, self.threads), plain)
    }

    fn restore(self, packed: &Path) -> Command {
        command(self.program, &format!("-d -c {}", self.threads), packed)
    }
}

/// All settings take turns on one file, after each has been checked.
fn speeds(hufflane: &Path, data: &[u8], work: &Path) -> Result<()> {
    let mut settings = vec![Setting { program: Path::new("lz4"), level: "-1", threads: "" }];
    for level in ["--fast", "--balanced", "--best"] {
        settings.extend(["-T1", "-T2"].map(|threads| Setting {
            program: hufflane,
            level,
            threads,
        }));
    }
    let (plain, mut sizes, mut restoring) = (work.join("plain"), Vec::new(), Vec::new());
    fs::write(&plain, data)?;
    let mut compressing = Vec::from_iter(settings.iter().map(|setting| setting.compress(&plain)));
    for (setting, compress) in settings.iter().zip(&mut compressing) {
        let packed = work.join(setting.name());
        let file = File::create(&packed)?;
        let status =
            compress.stdout(file).status().with_context(|| format!("cannot run {compress:?}"))?;
        ensure!(status.success(), "{compress:?} ended with {status}");
        expect_from(&mut setting.restore(&packed), data)?;
        sizes.push(fs::metadata(&packed)?.len() as f64 / data.len() as f64);
        restoring.push(setting.restore(&packed));
    }
    let encode = process::race(&mut compressing, ROUNDS, 0)?;
    let decode = process::race(&mut restoring, ROUNDS, 0)?;
    heading(
        "Files in the page cache, output discarded. Restoring is `-d` with the same threads",
        "command | size | compressing GB/s | restoring GB/s",
    );
    let speed = |seconds: f64| two(data.len() as f64 / 1e9 / seconds);
    for (at, setting) in settings.iter().enumerate() {
        row!(setting.name(), three(sizes[at]), speed(encode[at]), speed(decode[at]));
    }
    Ok(())
}

/// Feeds one command, and checks what the second makes of its output.
fn pipe_through(mut compress: Command, mut restore: Command, data: &[u8]) -> Result<()> {
    let mut compress = compress
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot run {compress:?}"))?;
    let mut restore =
        restore.stdin(compress.stdout.take().context("no pipe")?).stdout(Stdio::piped()).spawn()?;
    let (mut input, output) =
        compress.stdin.take().zip(restore.stdout.take()).context("no pipe")?;
    std::thread::scope(|scope| {
        scope.spawn(move || feed(data, PIPE_BYTES, &mut input));
        expect(data, PIPE_BYTES, output)
    })?;
    ensure!(compress.wait()?.success() && restore.wait()?.success(), "a command failed");
    Ok(())
}

fn memory(hufflane: &Path, data: &[u8], work: &Path) -> Result<()> {
    heading("Peak MiB on a checked 5 GiB pipe", "through | compressing | restoring");
    let (compress_gauge, compress) = Gauge::on(&command(hufflane, "", "-"))?;
    let (restore_gauge, restore) = Gauge::on(&command(hufflane, "-d", "-"))?;
    pipe_through(compress, restore, data)?;
    row!(
        "the command, resident",
        two(compress_gauge.mebibytes()?),
        two(restore_gauge.mebibytes()?)
    );

    let heap = process::ours("hufflane-bench-heap")?;
    let [writing, reading] = ["writing", "reading"].map(|name| work.join(name));
    pipe_through(command(&heap, "compress", &writing), command(&heap, "restore", &reading), data)?;
    let mebibytes = |report: &Path| -> Result<String> {
        Ok(two(fs::read_to_string(report)?.parse::<f64>()? / f64::from(1 << 20)))
    };
    row!("the writer and reader, heap", mebibytes(&writing)?, mebibytes(&reading)?);
    Ok(())
}

fn range(hufflane: &Path, data: &[u8], work: &Path) -> Result<()> {
    let path = work.join("long.hfl");
    let mut writer = HuffmanWriter::new(File::create(&path)?);
    feed(data, RANGE_FILE_BYTES, &mut writer)?;
    writer.finish()?.sync_all()?;

    let start = RANGE_FILE_BYTES - (1 << 20);
    let mut pair = [
        command(hufflane, &format!("--range {start}:1M"), &path),
        command(hufflane, "-dc -T1", &path),
    ];
    let expected = data.iter().cycle().skip((start % data.len() as u64) as usize).take(1 << 20);
    ensure!(pair[0].output()?.stdout.iter().eq(expected), "the range is wrong");
    let times = process::race(&mut pair, 3, 0)?;
    println!(
        "\nThe last MiB of 4 GiB takes {:.1} ms: {:.2}% of a full decode's {:.2} s.",
        times[0] * 1e3,
        100.0 * times[0] / times[1],
        times[1]
    );
    Ok(())
}

pub fn run(args: &Args) -> Result<()> {
    let data = corpus::repeated(&corpus::load(&args.folder)?, FILE_BYTES)?;
    let (hufflane, work) = (process::ours("hufflane")?, tempfile::tempdir()?);
    speeds(&hufflane, &data, work.path())?;
    if !args.quick {
        memory(&hufflane, &data, work.path())?;
        range(&hufflane, &data, work.path())?;
    }
    Ok(())
}
