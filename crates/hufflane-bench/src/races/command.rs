//! The `hufflane` command as a whole process, against `lz4`; and streams that pass 2^32 bytes.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use anyhow::{Context, Result, ensure};
use hufflane::{HuffmanReader, HuffmanWriter};

use crate::corpus;
use crate::process::{self, Gauge, command};
use crate::table::{heading, row, two};

#[derive(clap::Args)]
pub struct Args {
    /// A folder of files, which are joined and repeated. About 4 GB of temporary space is needed
    folder: PathBuf,
}

const FILE_BYTES: usize = 400_000_000;
const PIPE_BYTES: u64 = 5 << 30;
const RANGE_FILE_BYTES: u64 = 4 << 30;
const ROUNDS: usize = 7;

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

fn against_lz4(hufflane: &Path, data: &[u8], work: &Path) -> Result<()> {
    let [plain, ours, theirs] = ["data", "data.hfl", "data.lz4"].map(|name| work.join(name));
    fs::write(&plain, data)?;
    process::seconds(&mut command(hufflane, "", &plain), 0)?;
    process::seconds(command("lz4", "-q -1", &plain).arg(&theirs), 0)?;
    expect(data, data.len() as u64, HuffmanReader::new(File::open(&ours)?))?;

    heading(
        "400 MB in the page cache, output discarded",
        "command | seconds | against | seconds | speed ratio",
    );
    for (flags, peer, peer_flags, files) in [
        ("-T1", Path::new("lz4"), "-1", [&plain, &plain]),
        ("-d -T1", Path::new("lz4"), "-d", [&ours, &theirs]),
        ("-T2", hufflane, "-T1", [&plain, &plain]),
        ("-d -T2", hufflane, "-d -T1", [&ours, &ours]),
        ("--best -T2", hufflane, "--best -T1", [&plain, &plain]),
    ] {
        let mut pair = [
            command(hufflane, &format!("-c {flags}"), files[0]),
            command(peer, &format!("-c {peer_flags}"), files[1]),
        ];
        let times = process::race(&mut pair, ROUNDS, 0)?;
        let peer = peer.file_name().unwrap_or_default().display();
        row!(
            format!("hufflane {flags}"),
            format!("{:.3}", times[0]),
            format!("{peer} {peer_flags}"),
            format!("{:.3}", times[1]),
            two(times[1] / times[0])
        );
    }
    Ok(())
}

fn pipe_through_commands(hufflane: &Path, data: &[u8]) -> Result<()> {
    let (compress_gauge, mut compress) = Gauge::on(&command(hufflane, "", "-"))?;
    let (restore_gauge, mut restore) = Gauge::on(&command(hufflane, "-d", "-"))?;
    let mut compress = compress
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .context("cannot run GNU time")?;
    let mut restore =
        restore.stdin(compress.stdout.take().context("no pipe")?).stdout(Stdio::piped()).spawn()?;
    let (mut input, output) =
        compress.stdin.take().zip(restore.stdout.take()).context("no pipe")?;
    std::thread::scope(|scope| {
        scope.spawn(move || feed(data, PIPE_BYTES, &mut input));
        expect(data, PIPE_BYTES, output)
    })?;
    ensure!(compress.wait()?.success() && restore.wait()?.success(), "a command failed");
    row!(
        "the command, resident",
        two(compress_gauge.mebibytes()?),
        two(restore_gauge.mebibytes()?)
    );
    Ok(())
}

fn pipe_through_adapters(data: &[u8]) -> Result<()> {
    let heap_mebibytes = |work: &mut dyn FnMut() -> Result<()>| -> Result<f64> {
        let mut result = Ok(());
        let peak = allocation_counter::measure(|| result = work()).bytes_max;
        result.map(|()| peak as f64 / f64::from(1 << 20))
    };
    let (output, input) = io::pipe()?;
    std::thread::scope(|scope| {
        let writing = scope.spawn(move || {
            heap_mebibytes(&mut || {
                let mut writer = HuffmanWriter::new(&input);
                feed(data, PIPE_BYTES, &mut writer)?;
                Ok(writer.try_finish()?)
            })
        });
        let reading = heap_mebibytes(&mut || expect(data, PIPE_BYTES, HuffmanReader::new(&output)));
        drop(output);
        row!(
            "the writer and reader, heap",
            two(writing.join().expect("the writer does not panic")?),
            two(reading?)
        );
        Ok(())
    })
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
    let (hufflane, work) = (process::ours("hufflane")?, tempfile::tempdir()?);
    let data = corpus::repeated(&corpus::load(&args.folder)?, FILE_BYTES);
    against_lz4(&hufflane, &data, work.path())?;
    heading("Peak MiB on a checked 5 GiB pipe", "through | compressing | restoring");
    pipe_through_commands(&hufflane, &data)?;
    pipe_through_adapters(&data)?;
    range(&hufflane, &data, work.path())
}
