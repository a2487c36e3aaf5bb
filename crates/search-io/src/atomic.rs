//! Writing a file so that a reader sees all of it or none.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::FileError;

/// Writes `file` through a temporary file beside it, which is synced and then renamed into place.
///
/// If `write` or the disk fails, whatever was at `file` stays as it was.
pub fn write_atomically(
    file: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), FileError> {
    let file = file.as_ref();
    let attempt = || -> io::Result<()> {
        let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty());
        if folder.is_some_and(|folder| !folder.exists()) {
            return Err(io::Error::other("its folder does not exist"));
        }
        // Named after the file, so that what a killed process leaves can be told from other things.
        let name: String =
            file.file_name().unwrap_or_default().to_string_lossy().chars().rev().take(50).collect();
        let prefix = format!(".{}.", name.chars().rev().collect::<String>());
        let mut builder = tempfile::Builder::new();
        // Temporary files are private by default; this one should get what the umask allows.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let partial = builder
            .prefix(&prefix)
            .suffix(".partial")
            .tempfile_in(folder.unwrap_or(Path::new(".")))?;
        let mut writer = BufWriter::new(partial.as_file());
        write(&mut writer)?;
        writer.into_inner()?.sync_all()?;
        partial.persist(file)?;
        Ok(())
    };
    attempt().map_err(|error| FileError::new(file, format!("cannot be written: {error}")))
}

#[cfg(test)]
mod tests {
    use super::*;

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
