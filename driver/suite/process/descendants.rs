//! Makes sure that no process outlives the job that started it.
//!
//! Each command gets a process group, or on Windows a job object. A process can leave its group, but
//! on Linux not its family: orphans come back to us, and are ended one generation at a time.

use std::io;
use std::process::{Child, Command};
use std::sync::{PoisonError, RwLock};

/// Once this is taken for writing, no more processes start.
static STARTING: RwLock<()> = RwLock::new(());

/// Starts a process in a group of its own.
pub(crate) fn spawn_apart(command: &mut Command) -> io::Result<Child> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let _starting = STARTING.read().unwrap_or_else(PoisonError::into_inner);
    command.spawn()
}

/// A process that was [started apart](spawn_apart), and those that it starts. To drop this ends them.
pub(crate) struct ProcessGroup {
    #[cfg(unix)]
    leader: rustix::process::Pid,
    /// Windows reuses the number of a process as soon as it has ended, so only a job can end the rest.
    #[cfg(windows)]
    _job: win32job::Job,
}

#[cfg(unix)]
impl ProcessGroup {
    pub fn of(leader: &Child) -> io::Result<Self> {
        Ok(Self { leader: rustix::process::Pid::from_child(leader) })
    }
}

#[cfg(unix)]
impl Drop for ProcessGroup {
    fn drop(&mut self) {
        _ = rustix::process::kill_process_group(self.leader, rustix::process::Signal::KILL);
    }
}

#[cfg(windows)]
impl ProcessGroup {
    pub fn of(leader: &Child) -> io::Result<Self> {
        use std::os::windows::io::AsRawHandle;
        let mut limits = win32job::ExtendedLimitInfo::new();
        let job = win32job::Job::create_with_limit_info(limits.limit_kill_on_job_close())?;
        job.assign_process(leader.as_raw_handle() as isize)?;
        Ok(Self { _job: job })
    }
}

/// Has the orphans among this process's descendants become its children.
pub(crate) fn adopt_orphans() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
}

/// Ends every child of this process, and so all its descendants.
pub(crate) fn end_all() {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Signal, WaitOptions, kill_process, kill_process_group, wait};
        // This fails once there is no child.
        while let Ok(ended) = wait(WaitOptions::NOHANG) {
            if ended.is_some() {
                continue;
            }
            let mut is_any_ending = false;
            for child in children() {
                _ = kill_process_group(child, Signal::KILL);
                is_any_ending |= kill_process(child, Signal::KILL).is_ok();
            }
            if !is_any_ending {
                return;
            }
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
    }
}

#[cfg(target_os = "linux")]
fn children() -> impl Iterator<Item = rustix::process::Pid> {
    let own = std::process::id().to_string();
    std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(move |entry| {
        let id = entry.file_name().to_str()?.parse().ok()?;
        // `ID (NAME) STATE PARENT …`, where the name may hold anything.
        let status = std::fs::read(entry.path().join("stat")).ok()?;
        let parent = String::from_utf8_lossy(&status)
            .rsplit_once(')')?
            .1
            .split_whitespace()
            .nth(1)?
            .to_owned();
        rustix::process::Pid::from_raw(id).filter(|_| parent == own)
    })
}

/// Runs `work`. If Ctrl-C or its like comes first, this process ends its descendants, calls `tidy`, and dies.
#[cfg(unix)]
pub(crate) fn ending_with_us<T>(
    tidy: impl FnOnce() + Send,
    work: impl FnOnce() -> T,
) -> io::Result<T> {
    use signal_hook::consts::{SIGINT, SIGQUIT, SIGTERM};
    adopt_orphans();
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGQUIT])?;
    let handle = signals.handle();
    std::thread::scope(|scope| {
        std::thread::Builder::new().spawn_scoped(scope, move || {
            if let Some(signal) = signals.forever().next() {
                let _no_more = STARTING.write();
                end_all();
                tidy();
                _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        })?;
        let result = work();
        end_all();
        handle.close();
        Ok(result)
    })
}

/// On Windows, Ctrl-C reaches every process of the console by itself.
#[cfg(not(unix))]
pub(crate) fn ending_with_us<T>(
    _tidy: impl FnOnce() + Send,
    work: impl FnOnce() -> T,
) -> io::Result<T> {
    Ok(work())
}
