//! What someone who knows gzip or zstd expects.

use std::os::unix::fs::MetadataExt;

use hufflane::{EncodeOptions, Planes, compress};
use hufflane_tests::{LEVELS, backends, blocks_of, pack, samples};

use crate::{Folder, packed};

#[test]
fn a_file_gets_a_compressed_twin_and_stays_unless_removed() {
    let folder = Folder::new();
    folder.ok("hufflane a");
    assert!(folder.names() == "a a.hfl" && folder.read("a.hfl") == packed(&folder.a));
    folder.ok("hufflane -f --rm -k a; test -e a; hufflane -f -k --rm a");
    assert_eq!(folder.names(), "a.hfl");
    folder.ok("hufflane -d --rm a.hfl");
    assert!(folder.names() == "a" && folder.read("a") == folder.a);
}

#[test]
fn pipes_and_joined_files() {
    let folder = Folder::new();
    for script in [
        "cat a | hufflane | hufflane -d",
        "hufflane - < a | hufflane -dc -",
        "hufflane a -o - | hufflane -d -o /dev/stdout",
    ] {
        assert!(folder.ok(script) == folder.a);
    }
    assert!(folder.ok("hufflane -c a /dev/null a | hufflane -d") == folder.a.repeat(2));
    assert_eq!(folder.names(), "a");
}

#[test]
fn flags_choose_the_options_and_threads_and_back_ends_change_nothing() {
    let mut folder = Folder::new();
    folder.a.extend([samples::log(200_000, 1), samples::grid(200_000, 1)].concat());
    folder.write("a", &folder.a);
    let [fast, usual, best, max] = LEVELS.map(|level| EncodeOptions::new().level(level));
    let mut cases = vec![
        (String::new(), usual.clone()),
        ("-1".into(), usual.clone()),
        ("-3 -T1".into(), usual.clone()),
        ("-9 -6".into(), usual.clone()),
        ("-1 -2 --no-progress".into(), usual.clone()),
        ("-S -12 -T12 -B1M".into(), usual.clone().block_size(1 << 20).unwrap()),
        ("--balanced --no-models".into(), fast.clone().models(false)),
        ("--format-version 1".into(), fast.clone().format_version(1).unwrap()),
        (
            "--element-width 2 --row-length 250".into(),
            usual.clone().element_width(2).unwrap().row_length(250),
        ),
        ("--best --fast -T 3".into(), fast.clone()),
        ("-19 --fast=5".into(), fast.clone()),
        ("--fast -2".into(), usual.clone()),
        ("--fast -B 64K".into(), blocks_of(65_536)),
        ("--block-size=1MiB --planes 4".into(), blocks_of(1 << 20).planes(Planes::Four)),
        ("--planes off".into(), usual.clone().planes(Planes::Off)),
    ];
    let high = ["-7", "-1 --best -T0", "-10", "-k12q", "-15T2", "--max --best"];
    cases.extend(high.map(|flags| (flags.into(), best.clone())));
    let highest = ["--max", "-16", "--best -19T2", "--ultra -22"];
    cases.extend(highest.map(|flags| (flags.into(), max.clone())));
    cases.extend(backends().iter().map(|backend| (format!("--backend {backend}"), usual.clone())));
    for (flags, options) in cases {
        assert!(
            folder.ok(&format!("hufflane -c {flags} a")) == pack(&folder.a, options),
            "{flags}"
        );
    }
}

#[test]
fn folders_odd_names_and_tar() {
    let folder = Folder::new();
    folder.ok(
        "mkdir -p d/e; cp a d/e/b.txt; : > d/.empty; hufflane a -o d/old.hfl; ln -s ../a d/link",
    );
    folder.says("hufflane d", 1, "d: this is a folder; -r goes through it");
    folder.says("hufflane -r --rm d", 0, "d/link: left out");
    assert_eq!(folder.names(), "a d d/.empty.hfl d/e d/e/b.txt.hfl d/link d/old.hfl");
    folder.ok(
        "hufflane -tqr d; hufflane -dqr --rm d; cmp a d/e/b.txt; cmp a d/old; test -e d/.empty",
    );
    folder.ok("cp a ./-12; hufflane --rm -- -12; hufflane -d -- -12.hfl; cmp a ./-12");
    folder.ok("hufflane a -o-19; hufflane --suffix -7 a; cmp ./-19 a-7");
    if cfg!(target_os = "linux") {
        folder.ok(
            r"cp a $'\xff\n'; hufflane --rm $'\xff\n'; hufflane -d $'\xff\n.hfl'; cmp a $'\xff\n'",
        );
        folder.ok("tar -I hufflane -cf d.tar.hfl d; hufflane -t d.tar.hfl; rm -r d; tar -I hufflane -xf d.tar.hfl; cmp a d/old");
    }
}

#[test]
fn test_list_and_verbose() {
    let folder = Folder::new();
    let len = packed(&folder.a).len();
    folder.says("hufflane -v a", 0, &format!("a: 700000 -> {len} bytes"));
    folder.says("hufflane -tv a.hfl", 0, "a.hfl: intact, 700000 bytes");
    let listing = String::from_utf8(folder.ok("cat a.hfl a.hfl | hufflane -l a.hfl -")).unwrap();
    let rows: Vec<Vec<&str>> =
        listing.lines().map(|line| line.split_whitespace().take(2).collect()).collect();
    assert_eq!(
        rows,
        [
            ["compressed", "original"],
            [&len.to_string(), "700000"],
            [&(2 * len).to_string(), "1400000"],
            [&(3 * len).to_string(), "2100000"]
        ]
    );
    let share = listing.lines().nth(1).unwrap().split_whitespace().nth(2).unwrap();
    folder.says("hufflane -dcv a.hfl > /dev/null", 0, &format!("({share})"));
    folder.says("hufflane -cv a > /dev/null", 0, &format!("({share})"));
    folder.says(
        "head -c 999 a.hfl | hufflane -t",
        1,
        "standard input: at byte 999: the input ends before the stream does",
    );
    folder.says("gzip < /dev/null | hufflane -d", 1, "this looks like gzip data");
    folder.says("hufflane -d a", 1, "does not end in .hfl");
}

#[test]
fn the_streams_of_empty_files_are_listed_with_their_size() {
    let folder = Folder::new();
    for count in [1, 3] {
        let wire = compress(b"").repeat(count);
        folder.write("empty.hfl", &wire);
        let row = String::from_utf8(folder.ok("hufflane -lq empty.hfl")).unwrap();
        let sizes = Vec::from_iter(row.split_whitespace().take(2));
        assert_eq!(sizes, [&wire.len().to_string(), "0"]);
    }
}

#[test]
fn ranges_and_limits() {
    let folder = Folder::new();
    folder.ok("hufflane -c a a > two.hfl");
    let two = folder.a.repeat(2);
    for (range, bytes) in
        [("0:0", 0..0), ("600K:200000", 614_400..814_400), ("1M:", 1 << 20..two.len())]
    {
        assert!(folder.ok(&format!("hufflane --range {range} two.hfl")) == two[bytes.clone()]);
        assert!(folder.ok(&format!("hufflane -dc --range {range} < <(cat two.hfl)")) == two[bytes]);
    }
    folder.says(
        "hufflane --range 1399990:20 two.hfl",
        0,
        "the data ends after 10 bytes of the range",
    );
    folder.says("hufflane -d --max-output 1M two.hfl", 1, "the limit of 1048576 bytes");
    folder.says(
        "hufflane --range 5:11 --max-output 10 -o part two.hfl",
        1,
        "the limit of 10 bytes",
    );
    assert_eq!(folder.ok("hufflane --range 5:10 --max-output 10 two.hfl"), two[5..15]);
    assert_eq!(folder.names(), "a two.hfl");
}

#[test]
fn a_shared_table_is_trained_used_and_missed() {
    let folder = Folder::new();
    folder.write("sample", samples::text(1_500_000, 1));
    folder.write("message", samples::text(200, 2));
    folder.ok("hufflane --train sample message -o table; hufflane --table table message");
    assert_eq!(
        folder.read("table"),
        hufflane::SharedTable::train([folder.read("sample"), folder.read("message")]).to_bytes()
    );
    assert_eq!(folder.ok("hufflane -dc -D table message.hfl"), folder.read("message"));
    folder.says("hufflane -t message.hfl", 1, "needs shared table");
    folder.says("hufflane -c --table a message", 1, "a: at byte 0: not a saved Hufflane table");
    folder.says("hufflane --train sample missing -o other", 1, "missing: No such file");
    assert!(!folder.path("other").exists());
}

#[test]
fn dictionaries_are_trained_used_rotated_and_missed() {
    let folder = Folder::new();
    let log = samples::log(200_000, 1);
    folder.write("sample", &log);
    folder.write("message", samples::log(200, 2));
    folder.ok("hufflane --train --dictionary-size 4K --lines sample -o old");
    folder.ok("hufflane --train --maxdict 128K sample -o new; hufflane -D old message");
    let old = hufflane::Dictionary::train(hufflane_tests::lines(&log), 4096);
    assert_eq!(folder.read("old"), old.to_bytes());
    assert!(2 * folder.read("message.hfl").len() < folder.ok("hufflane -c message").len());
    assert_eq!(
        folder.ok("hufflane -dc -D old --dictionary new message.hfl"),
        folder.read("message")
    );
    folder.says("hufflane -t -D new message.hfl", 1, &format!("needs dictionary {:08x}", old.id()));
    folder.says(
        "hufflane -c -D old --format-version 2 message",
        1,
        "cannot be used with this --format-version",
    );
    folder.says(
        "hufflane -f -D old -D new message -o old",
        1,
        "the output is the shared table or dictionary",
    );
    folder.says("hufflane --train --dictionary-size 1M sample", 2, "the most is 128K");
    assert!(
        String::from_utf8(folder.ok("hufflane --explain -D old message"))
            .unwrap()
            .contains("linked")
    );
}

#[test]
fn wrong_usage_exits_with_2() {
    let folder = Folder::new();
    let wrong = [
        "--nonsense",
        "-9x",
        "-c-f",
        "--fast=x",
        "-c -o b",
        "-o b a",
        "-t -l",
        "-B 63",
        "-B 2M",
        "-B 1.5K",
        "-T -1",
        "--range 5",
        "--range 1:2 --rm",
        "--max-output 5",
        "-d --max-output 99999999999T",
        "--json",
        "--explain a",
        "--backend mmx",
        "-S ''",
        "-S a/b",
        "-z -t",
        "--format-version 5",
        "--long=31",
        "--long=9",
        "--long --format-version 3",
        "--long --no-models",
        "--patch-from b --planes 4",
        "--max-window 1M",
        "--element-width 3",
        "--row-length 0",
        "--recover -t",
        "--recover --range 1:2",
    ];
    wrong.iter().for_each(|flags| folder.says(&format!("hufflane {flags} a"), 2, "error:"));
    folder.says(
        &format!(
            "hufflane --backend {} a",
            if cfg!(target_arch = "x86_64") { "neon" } else { "avx2" }
        ),
        1,
        "cannot run",
    );
    assert_eq!(folder.names(), "a");
}

#[test]
fn help_completions_and_the_man_page() {
    let folder = Folder::new();
    folder.ok("hufflane --help | grep 'tar -I hufflane'; hufflane --man | grep '^.TH hufflane'");
    folder.ok("source <(hufflane --completions bash); complete -p hufflane; hufflane --completions zsh | grep -e --max-output");
}

#[test]
fn zeros_may_follow_the_last_stream_and_nothing_may_follow_them() {
    let folder = Folder::new();
    folder.ok("{ hufflane -c a a; head -c 700001 /dev/zero; } > b.hfl; hufflane -t b.hfl; hufflane -t < <(cat b.hfl)");
    for rest in ["-dc b.hfl", "--recover -c b.hfl", "--range 0:1400000 b.hfl"] {
        assert!(folder.ok(&format!("hufflane {rest}")) == folder.a.repeat(2), "{rest}");
    }
    folder.ok("hufflane -l b.hfl | grep ' 1400000 '; cat b.hfl b.hfl > c.hfl");
    for mode in ["-t", "-l"] {
        folder.says(&format!("hufflane {mode} c.hfl"), 1, "trailing data");
    }
    folder.says("head -c 99 /dev/zero | hufflane -t", 1, "not a Hufflane stream");
    if cfg!(target_os = "linux") {
        folder.ok("mkfifo pipe; cat pipe > t.hfl & tar -I hufflane -cf pipe a; wait $!; tar -I hufflane -xOf t.hfl | cmp - a");
    }
}

#[test]
fn runs_of_zeros_come_back_as_holes() {
    let folder = Folder::new();
    let data = [&b"start"[..], &vec![0; 5 << 20], b"middle", &vec![0; 5 << 20]].concat();
    folder.write("z.hfl", compress(&data));
    folder.ok("hufflane -d z.hfl; hufflane -dc z.hfl > piped; truncate -s 10M empty");
    let blocks = |name| std::fs::metadata(folder.path(name)).unwrap().blocks();
    for name in ["z", "piped"] {
        // On a file system without holes, the empty file takes as much.
        assert!(folder.read(name) == data && blocks(name) < blocks("empty") + 2048, "{name}");
    }
    folder.ok(
        "cp a over; hufflane -dc z.hfl 1<> over; cp a after; hufflane -dc z.hfl z.hfl >> after",
    );
    assert!(
        folder.read("over") == data
            && folder.read("after") == [&folder.a[..], &data, &data].concat()
    );
}

#[test]
fn force_passes_other_data_through_to_standard_output_only() {
    let folder = Folder::new();
    folder.ok("hufflane a; printf x > x; : > empty; gzip < x > x.gz");
    let expected = [&folder.a[..], &folder.a, b"x", &folder.read("x.gz")].concat();
    assert!(folder.ok("hufflane -dcf a a.hfl empty - x.gz < x") == expected);
    folder.says("hufflane -df a -o b", 1, "not a Hufflane stream");
    folder.says("hufflane -tf a", 1, "not a Hufflane stream");
    folder.says("head -c 999 a.hfl | hufflane -dcf", 1, "the input ends before");
    folder.says("hufflane -dcf --max-output 10 a", 1, "the limit of 10 bytes");
}

#[test]
fn odd_inputs_are_refused_or_get_a_warning() {
    let folder = Folder::new();
    folder.ok("ln -s /dev/zero zero; ln -s a soft; ln a hard; mkfifo pipe; hufflane a");
    for flags in ["", "-f", "--explain", "--train"] {
        folder.says(&format!("hufflane {flags} zero"), 1, "zero: this is a character device");
    }
    folder.says("cat a > pipe & hufflane pipe", 0, "pipe: this is a FIFO; waiting");
    folder.says("hufflane a.hfl", 0, "compressed already");
    folder.says("hufflane --rm soft", 0, "soft: removed this link");
    folder.says("hufflane --rm hard", 0, "hard: removed this link");
    folder.ok("hufflane -qf a.hfl; cmp a.hfl pipe.hfl; hufflane -c <(cat a) | cmp - soft.hfl");
    assert_eq!(folder.names(), "a a.hfl a.hfl.hfl hard.hfl pipe pipe.hfl soft.hfl zero");
}

#[test]
fn no_name_compress_and_suffix() {
    let folder = Folder::new();
    folder.ok(
        "hufflane -n a; hufflane -d -z --rm -S .z a; cmp a.z a.hfl; hufflane -z -dn -S .z --rm a.z",
    );
    folder.ok("mkdir d; cp a d/b; hufflane -r --rm -S -z d; cp a.hfl d/c.hfl; hufflane -dr -S -z d; cmp a d/b; cmp a d/c");
    folder.says("hufflane -d -S .z a", 1, "does not end in .z");
}

#[test]
fn verbose_says_when_balanced_would_be_far_smaller() {
    let folder = Folder::new();
    folder.write("log", samples::log(50_000, 1));
    folder.write("sound", samples::stereo(50_000, 1));
    folder.says("hufflane --fast -v log", 0, "log: --balanced makes a sample of this");
    for rest in ["--fast sound", "log", "--fast --format-version 1 log"] {
        let said = folder.run(&format!("hufflane -fv {rest}"), 0).stderr;
        assert!(!String::from_utf8(said).unwrap().contains("--balanced"), "{rest}");
    }
}
