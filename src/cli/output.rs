//! Where results go, and the progress shown meanwhile. A file appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::failure::Failure;

const BUFFER: usize = 1 << 16;

/// Held while a finished file is put in place, which a signal must not cut short.
static PUBLISHING: Mutex<()> = Mutex::new(());

/// Runs `work` with the place to write its result to.
pub fn with<T>(path: Option<&Path>, work: impl FnOnce(&mut dyn Write) -> Result<T, Failure>) -> Result<T, Failure> {
    let Some(path) = path.filter(|path| *path != Path::new("-")) else {
        return with_progress(io::stdout().lock(), io::stdout().is_terminal(), work);
    };
    let failed = |error: io::Error| {
        Failure::new(format!("cannot write {}: {error}", path.display()), "check the folder and its permissions")
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe cannot be replaced, only written to.
        return with_progress(File::options().write(true).open(path).map_err(failed)?, false, work);
    }
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        return Err(failed(io::ErrorKind::PermissionDenied.into()));
    }
    // Replacing a file asks only for the folder's permission, so the file's own is tried first.
    existing.iter().try_for_each(|_| File::options().append(true).open(path).map(drop)).map_err(failed)?;
    let target = followed(path).map_err(failed)?;
    let folder = target.parent().unwrap_or(&target);
    // This file has no name, so nothing of it is left even if the process is killed.
    let mut spool = fs::metadata(folder).and_then(|_| tempfile::tempfile_in(folder)).map_err(failed)?;
    let result = with_progress(&mut spool, false, work)?;
    publish(spool, &target, folder, existing.map(|existing| existing.permissions())).map_err(failed)?;
    Ok(result)
}

/// Where a path leads through links, also if nothing is there yet.
fn followed(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..40 {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or(&path).join(target);
    }
    Err(io::Error::other("the links form a loop"))
}

fn publish(mut spool: File, target: &Path, folder: &Path, permissions: Option<fs::Permissions>) -> io::Result<()> {
    let _publishing = PUBLISHING.lock();
    let _ = ctrlc::set_handler(|| {
        let _published = PUBLISHING.lock();
        std::process::exit(130);
    });
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let mut named = tempfile::Builder::new().prefix(".cornu-").make_in(folder, create)?;
    spool.rewind()?;
    io::copy(&mut spool, named.as_file_mut())?;
    permissions.map_or(Ok(()), |permissions| named.as_file().set_permissions(permissions))?;
    named.persist(target).map(drop).map_err(|error| error.error)
}

/// Counts what passes, for the progress line.
struct Counted<'a, W> {
    inner: W,
    bar: &'a ProgressBar,
    /// Whether the result goes to the terminal too, where it shows its own progress.
    is_terminal: bool,
}

impl<W: Write> Write for Counted<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_terminal && !self.bar.is_finished() {
            self.bar.finish_and_clear();
        }
        self.inner.write(bytes).inspect(|&count| self.bar.inc(count as u64))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

fn with_progress<T>(
    inner: impl Write,
    is_terminal: bool,
    work: impl FnOnce(&mut dyn Write) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let bar = &ProgressBar::hidden();
    std::thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        if io::stderr().is_terminal() {
            // Without a thread to spare, the work goes on unseen.
            let _ = std::thread::Builder::new().spawn_scoped(scope, move || show(bar, &ended));
        }
        let mut out = BufWriter::with_capacity(BUFFER, Counted { inner, bar, is_terminal });
        let result = work(&mut out)?;
        out.flush()?;
        Ok(result)
    })
}

/// Shows the progress line from the first second on, until the work ends.
fn show(bar: &ProgressBar, ended: &mpsc::Receiver<()>) {
    let mut wait = Duration::from_secs(1);
    while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) && !bar.is_finished() {
        if let (true, Ok(style)) =
            (bar.is_hidden(), ProgressStyle::with_template("{spinner} working for {elapsed}, {decimal_bytes} written"))
        {
            bar.set_style(style);
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        bar.tick();
        wait = Duration::from_millis(100);
    }
    bar.finish_and_clear();
}

/// One line of CSV, each number in the shortest form that gives it back.
pub fn row(out: &mut (impl Write + ?Sized), values: impl IntoIterator<Item = f64>) -> io::Result<()> {
    let (mut buffer, mut values) = (zmij::Buffer::new(), values.into_iter().peekable());
    while let Some(value) = values.next() {
        // Outside this range the two would write exponents differently.
        if (1e-4..1e15).contains(&value.abs()) {
            out.write_all(buffer.format_finite(value).as_bytes())?
        } else {
            write!(out, "{value:?}")?
        }
        out.write_all(if values.peek().is_some() { b"," } else { b"\n" })?;
    }
    Ok(())
}
