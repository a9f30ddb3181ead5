//! Streams that never end: finding one's way in a long log, a feed that subscribers join, and a line's delay.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use hufflane::{DecodeOptions, EncodeOptions, HuffmanReader, HuffmanWriter, Level, Tail};
use hufflane_tests::lines;
use hufflane_tests::scripted::Scripted;
use hufflane_tokio::{BytesMut, Decoder, Encoder, EndHistory, HuffmanCodec};

use crate::process::{self, command};
use crate::table::{heading, row, three, two};

#[derive(clap::Args)]
pub struct Args {
    /// Files of lines. The logs repeat the first, and need 1 GB of temporary space
    #[arg(required = true)]
    files: Vec<PathBuf>,
}

const LOG_BYTES: [u64; 2] = [100_000_000, 1_000_000_000];
const LINES_PER_RECORD: usize = 10;
/// A log's writer is killed after so many bytes, or never.
const LIFE_BYTES: [u64; 2] = [u64::MAX, 1_000_000];
const SEEKS: usize = 20;
const SUBSCRIBERS: usize = 1000;
const LINES_PER_JOIN_POINT: usize = 1000;
const DELAYED_LINES: usize = 30;

pub fn run(args: &Args) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let read = |path: &PathBuf| fs::read(path).with_context(|| path.display().to_string());
    let texts = args.files.iter().map(read).collect::<Result<Vec<_>>>()?;
    heading(
        "Unfinished logs in the page cache: MB read, and milliseconds. A seek is the worst of 20 by a new reader.",
        "level | MB | reopened | MB stored | seek | seek to the end | reopening, tail | reopening, all",
    );
    for (level, life_bytes) in [Level::Fast, Level::Balanced]
        .into_iter()
        .flat_map(|level| LIFE_BYTES.map(|life| (level, life)))
    {
        let path = folder.path().join("log.hfl");
        long_logs(&path, &texts[0], level, life_bytes)?;
        fs::remove_file(path)?;
    }
    heading(
        "A feed for 1,000 subscribers, with a join point every 1,000 lines",
        "file | bytes over one history's | µs a line, once for all | µs a line, a history for each",
    );
    for (path, text) in args.files.iter().zip(&texts) {
        broadcast(
            &path.file_name().unwrap_or_default().to_string_lossy(),
            &Vec::from_iter(lines(text)),
        )?;
    }
    delay(&folder.path().join("live.hfl"))
}

fn long_logs(path: &Path, text: &[u8], level: Level, life_bytes: u64) -> Result<()> {
    let records =
        Vec::from_iter(Vec::from_iter(lines(text)).chunks(LINES_PER_RECORD).map(<[_]>::concat));
    let (mut records, options) = (records.iter().cycle(), EncodeOptions::new().level(level));
    let (mut len, mut lives) = (0, 0);
    for wanted in LOG_BYTES {
        while len < wanted {
            let mut writer = HuffmanWriter::append_checking_tail(path, options.clone())?;
            while writer.position() < wanted && writer.total_in() < life_bytes {
                writer.write_message(records.next().context("the file is empty")?)?;
            }
            (len, lives) = (writer.position(), lives + 1);
            writer.abandon();
        }
        let seek = |to: SeekFrom| -> Result<(f64, f64)> {
            cost(path, |file| {
                let (mut reader, mut byte) = (HuffmanReader::new(file), [0]);
                let position = reader.seek(to)?;
                reader.read_exact(&mut byte)?;
                let is_placed = to == SeekFrom::Start(position) || position == len - 1;
                ensure!(
                    is_placed && byte[0] == text[(position % text.len() as u64) as usize],
                    "a seek went wrong"
                );
                Ok(())
            })
        };
        let (mut rng, mut worst) = (fastrand::Rng::with_seed(1), (0.0, 0.0));
        for _ in 0..SEEKS {
            let (bytes, time) = seek(SeekFrom::Start(rng.u64(..len)))?;
            worst = (bytes.max(worst.0), time.max(worst.1));
        }
        let reopen = |find: fn(&mut Scripted<File>) -> io::Result<Tail>| -> Result<(f64, f64)> {
            cost(path, |file| {
                ensure!(find(file)?.decoded_len() == len, "the tail is wrong");
                Ok(())
            })
        };
        let costs = [
            worst,
            seek(SeekFrom::End(-1))?,
            reopen(|file| Tail::find_near_end(file, DecodeOptions::new()))?,
            reopen(|file| Tail::find(file, DecodeOptions::new()))?,
        ];
        let cells = costs.map(|(bytes, time)| format!("{bytes:.1} MB, {time:.1} ms")).join(" | ");
        row!(level, wanted / 1_000_000, lives - 1, fs::metadata(path)?.len() / 1_000_000, cells);
    }
    Ok(())
}

/// The megabytes that `work` reads, and its milliseconds.
fn cost(path: &Path, work: impl FnOnce(&mut Scripted<File>) -> Result<()>) -> Result<(f64, f64)> {
    let (mut file, start) = (Scripted::new(File::open(path)?, []), Instant::now());
    work(&mut file)?;
    Ok((file.bytes as f64 / 1e6, start.elapsed().as_secs_f64() * 1e3))
}

/// The bytes of a feed, and where its join points are.
fn feed(lines: &[&[u8]], lines_per_join_point: usize) -> Result<(BytesMut, Vec<usize>)> {
    let (mut codec, mut wire) = (HuffmanCodec::new().history(true), BytesMut::new());
    let mut join_points = Vec::new();
    for part in lines.chunks(lines_per_join_point) {
        codec.encode(EndHistory, &mut wire)?;
        join_points.push(wire.len());
        part.iter().try_for_each(|&line| codec.encode(line, &mut wire))?;
    }
    Ok((wire, join_points))
}

fn broadcast(name: &str, lines: &[&[u8]]) -> Result<()> {
    let (unbroken, start) = (feed(lines, usize::MAX)?.0, Instant::now());
    let (wire, join_points) = feed(lines, LINES_PER_JOIN_POINT)?;
    let once = start.elapsed().as_secs_f64() / lines.len() as f64;
    // Each subscriber joins at another point, and stays past the next.
    for (part, &offset) in join_points.iter().enumerate().cycle().take(SUBSCRIBERS) {
        let (mut codec, mut rest) = (HuffmanCodec::new(), BytesMut::from(&wire[offset..]));
        for &line in lines[part * LINES_PER_JOIN_POINT..].iter().take(LINES_PER_JOIN_POINT + 10) {
            ensure!(
                codec.decode(&mut rest)?.is_some_and(|message| message == line),
                "a subscriber got a wrong line"
            );
        }
    }
    let (sample, start) = (&lines[..lines.len().min(LINES_PER_JOIN_POINT)], Instant::now());
    let mut codecs = vec![(HuffmanCodec::new().history(true), BytesMut::new()); SUBSCRIBERS];
    for &line in sample {
        for (codec, wire) in &mut codecs {
            wire.clear();
            codec.encode(line, wire)?;
        }
    }
    let each = start.elapsed().as_secs_f64() / sample.len() as f64;
    row!(
        name,
        three(wire.len() as f64 / unbroken.len() as f64),
        two(once * 1e6),
        format!("{:.0}", each * 1e6)
    );
    Ok(())
}

fn delay(path: &Path) -> Result<()> {
    let (hufflane, mut rng) = (process::ours("hufflane")?, fastrand::Rng::with_seed(1));
    File::create(path)?;
    let mut writer = command(&hufflane, "--flush-timeout 100 --append -o", path)
        .stdin(Stdio::piped())
        .spawn()?;
    let mut follower = command(&hufflane, "-d --follow", path).stdout(Stdio::piped()).spawn()?;
    let mut input = writer.stdin.take().context("no pipe")?;
    let mut output = BufReader::new(follower.stdout.take().context("no pipe")?).lines();
    let time_line = |number: usize| -> Result<f64> {
        std::thread::sleep(Duration::from_millis(rng.u64(20..50)));
        let start = Instant::now();
        writeln!(input, "{number}")?;
        ensure!(output.next().transpose()? == Some(number.to_string()), "a line was lost");
        Ok(start.elapsed().as_secs_f64() * 1e3)
    };
    let delays: Result<Vec<f64>> = (0..DELAYED_LINES).map(time_line).collect();
    drop(input);
    follower.kill().and(follower.wait()).and(writer.wait())?;
    let mut delays = delays?;
    delays.sort_by(f64::total_cmp);
    heading(
        "A line's delay through --flush-timeout 100 and --follow, in milliseconds",
        "median | worst",
    );
    row!(two(delays[DELAYED_LINES / 2]), two(delays[DELAYED_LINES - 1]));
    Ok(())
}
