//! Writing a file so that a reader sees all of it or none.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{FileError, list_folder};

const SUFFIX: &str = ".partial";

/// The temporary files of the writes that are under way.
static PARTIALS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn partials() -> MutexGuard<'static, Vec<PathBuf>> {
    PARTIALS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a program that is about to exit: deletes the temporary files of the writes that are under way.
/// While the result is held, no write begins or returns.
#[must_use]
pub fn abandon_writes() -> impl Sized {
    let partials = partials();
    partials.iter().for_each(|partial| drop(fs::remove_file(partial)));
    partials
}

/// Writes `file` through a temporary file beside it, which is synced and then renamed into place.
///
/// If `write` or the disk fails, whatever was at `file` stays as it was. Whatever bytes a killed process
/// has left of an earlier attempt are removed.
pub fn write_atomically(
    file: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), FileError> {
    let file = file.as_ref();
    let attempt = || -> io::Result<()> {
        // A link is followed, and a device or a pipe is written to and not replaced.
        let (target, existing) = (file.canonicalize(), file.metadata().ok());
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            let mut writer = BufWriter::new(File::options().write(true).open(file)?);
            return write(&mut writer).and_then(|()| writer.flush());
        }
        let file = target.as_deref().unwrap_or(file);
        let folder =
            file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.exists() {
            return Err(io::Error::other("its folder does not exist"));
        }
        // Named after the file, so that what a killed process leaves can be told from other things.
        let name: String =
            file.file_name().unwrap_or_default().to_string_lossy().chars().rev().take(50).collect();
        let prefix = format!(".{}.", name.chars().rev().collect::<String>());
        remove_leftovers(folder, &prefix);
        let mut builder = tempfile::Builder::new();
        // Temporary files are private by default; this one should get what the umask allows.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut listed = partials();
        let partial = builder.prefix(&prefix).suffix(SUFFIX).tempfile_in(folder)?;
        let path = partial.path().to_owned();
        listed.push(path.clone());
        drop(listed);

        let _ = partial.as_file().try_lock();
        let _ = existing.map(|found| partial.as_file().set_permissions(found.permissions()));
        let mut writer = BufWriter::new(partial.as_file());
        let written = write(&mut writer).and_then(|()| writer.into_inner()?.sync_all());
        let kept = written.and_then(|()| Ok(partial.persist(file).map(drop)?));
        partials().retain(|other| *other != path);
        kept
    };
    attempt().map_err(|error| FileError::new(file, format!("cannot be written: {error}")))
}

/// A writer locks its temporary file before the first byte, so one with bytes and no lock has none.
fn remove_leftovers(folder: &Path, prefix: &str) {
    for path in list_folder(folder).unwrap_or_default() {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let has_bytes = || path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0);
        let is_unlocked =
            || File::options().append(true).open(&path).is_ok_and(|file| file.try_lock().is_ok());
        if name.starts_with(prefix) && name.ends_with(SUFFIX) && has_bytes() && is_unlocked() {
            let _ = fs::remove_file(&path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn a_link_stays_a_link_and_its_file_keeps_its_mode() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
        fs::write(&file, "old").and_then(|()| symlink(&file, &link)).unwrap();
        fs::set_permissions(&file, PermissionsExt::from_mode(0o600)).unwrap();
        write_atomically(&link, |out| out.write_all(b"new")).unwrap();
        assert!(link.is_symlink() && fs::read(&file).unwrap() == b"new");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }

    #[test]
    fn a_write_removes_what_a_killed_one_left_but_not_a_live_ones_file() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.txt");
        fs::write(folder.path().join(".a.txt.123456.partial"), "half").unwrap();
        write_atomically(&file, |out| {
            out.write_all(b"outer").and_then(|()| out.flush())?;
            write_atomically(&file, |out| out.write_all(b"inner")).map_err(io::Error::other)
        })
        .unwrap();
        assert_eq!(fs::read(&file).unwrap(), b"outer");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a.txt");
        write_atomically(&file, |out| out.write_all(b"old")).unwrap();
        let failure = write_atomically(&file, |out| {
            out.write_all(b"new")?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(failure.is_err());
        assert_eq!(std::fs::read(&file).unwrap(), b"old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
