//! A file's bytes, kept as they were whatever happens to the file.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::sync::Arc;

use memmap2::{Mmap, MmapMut};

#[cfg(target_os = "linux")]
use crate::lease::Lease;

/// A file up to this size is read. That takes about a millisecond, and needs no thread.
#[cfg(target_os = "linux")]
const SMALL_BYTES: u64 = 4 << 20;

/// A file that is open for reading, with a lease on it if it is large and one can be had.
pub(crate) struct Reader {
    pub(crate) file: File,
    #[cfg(target_os = "linux")]
    lease: Option<Lease>,
}

/// All of a file: a copy of it, or a mapping under a lease.
#[derive(Debug)]
pub(crate) struct Contents {
    pub(crate) map: Mmap,
    #[cfg(target_os = "linux")]
    pub(crate) lease: Option<Lease>,
}

impl Reader {
    /// Takes the lease, so it must come before anything is read.
    pub(crate) fn new(file: File) -> Self {
        Self {
            #[cfg(target_os = "linux")]
            lease: file
                .metadata()
                .is_ok_and(|found| found.len() > SMALL_BYTES)
                .then(|| Lease::take(&file))
                .flatten(),
            file,
        }
    }

    /// The contents of the file, which was found to have `length` bytes.
    pub(crate) fn into_contents(self, length: usize) -> io::Result<Arc<Contents>> {
        #[cfg(target_os = "linux")]
        if let Some(mapped) = self.lease.and_then(|lease| lease.map(length).ok()) {
            return Ok(mapped);
        }
        let (mut file, mut copy) = (self.file, allocate(length)?);
        file.rewind()?;
        file.read_exact(&mut copy).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                io::Error::new(error.kind(), "cut short while it was read")
            }
            _ => error,
        })?;
        Ok(Arc::new(Contents {
            map: copy.make_read_only()?,
            #[cfg(target_os = "linux")]
            lease: None,
        }))
    }
}

impl Contents {
    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.map
    }
}

/// Anonymous memory, in huge pages if the system has them.
pub(crate) fn allocate(length: usize) -> io::Result<MmapMut> {
    let memory = MmapMut::map_anon(length).map_err(|error| {
        io::Error::new(error.kind(), format!("there is no memory for its {length} bytes: {error}"))
    })?;
    #[cfg(target_os = "linux")]
    let _ = memory.advise(memmap2::Advice::HugePage);
    Ok(memory)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lack_of_memory_is_an_error() {
        let error = allocate(isize::MAX as usize).unwrap_err();
        assert!(error.to_string().starts_with("there is no memory for its"), "{error}");
    }

    #[test]
    fn a_file_that_has_shrunk_is_an_error() {
        let error = Reader::new(tempfile::tempfile().unwrap()).into_contents(100).unwrap_err();
        assert_eq!(error.to_string(), "cut short while it was read");
    }
}
