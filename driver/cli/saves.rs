//! Waits for a file to be saved, in whichever way an editor does that.
//!
//! Many editors write a new file and rename it over the old, so it is the folder that is watched.
//! An event only says when to look: what counts is that the file's stamp has changed. So a slow
//! poll can stand in where the system sends no events, as on a network drive.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, SystemTime};

use notify::{RecommendedWatcher, RecursiveMode, Watcher};

const POLL: Duration = Duration::from_millis(500);
/// How long a file must stay the same to count as written.
const SETTLE: Duration = Duration::from_millis(40);
/// The same for one that is missing or empty, as it is in the middle of many a save.
const SETTLE_ABSENT: Duration = Duration::from_millis(500);

pub(crate) struct Saves {
    path: PathBuf,
    last: Option<Stamp>,
    events: Receiver<()>,
    /// Keeps the channel open even if there is no watcher.
    _sources: (SyncSender<()>, Option<RecommendedWatcher>),
}

#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    /// Tells a file from another that was renamed over it.
    created: Option<SystemTime>,
}

impl Saves {
    pub fn of(path: &Path) -> Self {
        let (sender, events) = mpsc::sync_channel(1);
        let watcher = watch_folder(path, sender.clone()).ok();
        Self { path: path.into(), last: stamp(path), events, _sources: (sender, watcher) }
    }

    /// Returns when the file has changed and then stayed the same for a moment.
    pub fn wait(&mut self) {
        loop {
            let seen = stamp(&self.path);
            if seen == self.last {
                _ = self.events.recv_timeout(POLL);
            } else if self.stays(seen) {
                self.last = seen;
                return;
            }
        }
    }

    fn stays(&self, seen: Option<Stamp>) -> bool {
        let period = if seen.is_some_and(|it| it.length > 0) { SETTLE } else { SETTLE_ABSENT };
        (0..period.div_duration_f32(SETTLE) as u32).all(|_| {
            std::thread::sleep(SETTLE);
            stamp(&self.path) == seen
        })
    }
}

fn stamp(path: &Path) -> Option<Stamp> {
    let file = fs::metadata(path).ok()?;
    Some(Stamp { length: file.len(), modified: file.modified().ok(), created: file.created().ok() })
}

fn watch_folder(path: &Path, sender: SyncSender<()>) -> notify::Result<RecommendedWatcher> {
    let mut watcher = notify::recommended_watcher(move |_| _ = sender.try_send(()))?;
    let path = fs::canonicalize(path)?;
    watcher.watch(path.parent().unwrap_or(&path), RecursiveMode::NonRecursive)?;
    Ok(watcher)
}
