//! Logs with announcements and signposts, whose writer died once.

use hufflane::{EncodeOptions, Level};
use hufflane_tests::{live_log, reopened};

pub fn written_by_the_encoder() -> [(String, Vec<u8>, Vec<u8>); 2] {
    [Level::Fast, Level::Balanced].map(|level| {
        let options = EncodeOptions::new().level(level);
        let messages = [b"first".to_vec(), Vec::new(), vec![7; 2_500_000], vec![8; 1_200_000]];
        let (mut log, _) = live_log(&messages, options.clone());
        log.pop();
        let mut writer = reopened(log, options);
        writer.write_message(&messages[3]).unwrap();
        (format!("log-{level}"), writer.finish().unwrap(), messages.concat())
    })
}
