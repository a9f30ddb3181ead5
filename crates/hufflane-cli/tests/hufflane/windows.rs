//! `--long` and `--patch-from`.

use hufflane_tests::samples;

use crate::Folder;

const NOISE_BYTES: usize = 1_500_000;

/// With `twice`, which is the same noise two times.
fn with_far_copy() -> Folder {
    let folder = Folder::new();
    folder.write("twice", samples::noise(NOISE_BYTES, 1).repeat(2));
    folder
}

/// With `old`, and `new`, which differs from it in a few places.
fn with_versions() -> Folder {
    let (folder, old) = (Folder::new(), samples::noise(NOISE_BYTES, 2));
    folder.write("new", [&old[900_000..], b"a change", &old[..800_000]].concat());
    folder.write("old", old);
    folder
}

#[test]
fn a_long_file_is_restored_with_no_flag_whatever_its_window() {
    let folder = with_far_copy();
    for flags in ["--long", "--long=30 --fast", "--long=21 -T2", "--best --long", "--max"] {
        let stream = folder.ok(&format!("hufflane {flags} -fk twice; cat twice.hfl"));
        assert!(stream.len() < NOISE_BYTES + 500, "{flags}");
        folder.ok("hufflane -t twice.hfl; hufflane -dc twice.hfl | cmp - twice");
    }
    folder.ok("hufflane -dc --long=31 twice.hfl | cmp - twice");
    assert_eq!(
        folder.ok("hufflane --range 2000000:99 twice.hfl"),
        folder.read("twice")[2_000_000..][..99]
    );
    for flags in ["--long=20", "--max --long=0"] {
        assert!(folder.ok(&format!("hufflane -c {flags} twice")).len() > 2 * NOISE_BYTES);
    }
    folder.ok("cmp <(hufflane -c --long -T1 twice) <(hufflane --long -T2 < twice)");
}

#[test]
fn a_window_over_the_limit_names_the_flag() {
    let folder = with_far_copy();
    folder.ok("hufflane --long=22 twice; hufflane -t --max-window 4M twice.hfl");
    folder.says("hufflane -d --max-window 2M twice.hfl -o back", 1, "raise --max-window");
    assert_eq!(folder.names(), "a twice twice.hfl");
}

#[test]
fn a_patch_needs_just_its_old_version_before_any_output() {
    let folder = with_versions();
    folder.ok("hufflane --patch-from old new; hufflane -dc --patch-from old new.hfl | cmp - new");
    folder.ok("cat old | hufflane -dc --patch-from - new.hfl | cmp - new");
    assert!(folder.read("new.hfl").len() < 300);
    folder.ok("cp old other; printf x | dd of=other bs=1 seek=850000 conv=notrunc status=none");
    for flags in ["", "--patch-from other", "--patch-from a"] {
        let output = folder.run(&format!("hufflane -dc {flags} new.hfl"), 1);
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.stdout.is_empty() && said.contains("1500000 bytes"), "{said}");
        assert!(said.contains("--patch-from"), "{said}");
    }
}

#[test]
fn the_old_version_is_never_removed_or_overwritten() {
    let folder = with_versions();
    let old = folder.read("old");
    folder.says("hufflane --patch-from old --rm old", 1, "this is the old version");
    folder.says("hufflane --patch-from old -f new -o old", 1, "the output is the old version");
    folder.ok("hufflane --patch-from old new -o old.hfl");
    folder.says("hufflane -df --patch-from old old.hfl", 1, "the output is the old version");
    assert!(folder.read("old") == old);
}

#[test]
fn an_old_version_over_the_limit_is_refused_unread() {
    let folder = Folder::new();
    folder.says("truncate -s 1073741825 huge; hufflane --patch-from huge a", 1, "at most 1 GiB");
    assert_eq!(folder.names(), "a huge");
}
