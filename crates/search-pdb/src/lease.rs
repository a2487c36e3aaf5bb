//! Mapping a file safely, under a Linux read lease.
//!
//! A mapping shows whatever is written to its file, and reading past a truncation is a bus error.
//! A lease makes the kernel hold up whoever opens the file for writing or truncates it. A thread
//! watches for that, puts a copy of the bytes at the mapping's own address, and lets the writer go
//! on. Readers of the mapping notice nothing.

use std::ffi::c_int;
use std::fs::File;
use std::os::fd::AsRawFd;
use std::sync::{Arc, Weak};
use std::time::Duration;
use std::{io, mem, thread};

use memmap2::{Advice, Mmap, MmapOptions};

use crate::contents::{Contents, allocate};

/// How long a writer may wait to be noticed. The kernel holds it up for 45 seconds by default.
const POLL_INTERVAL: Duration = Duration::from_millis(25);
/// The crate `libc` lacks it.
const F_SETSIG: c_int = 10;

/// A read lease on a file. It ends at the latest when the file is closed and unmapped.
#[derive(Debug)]
pub(crate) struct Lease(File);

impl Lease {
    /// A lease on `file`, which must be open for reading alone. There is none if the file is another
    /// user's, is open for writing, or is on a file system without leases.
    pub(crate) fn take(file: &File) -> Option<Self> {
        let lease = Self(file.try_clone().ok()?);
        // A writer's arrival is signalled by SIGIO, which kills. SIGURG is ignored by default, and
        // covers the moment before the signal's recipient is cleared.
        lease.control(F_SETSIG, libc::SIGURG)?;
        lease.control(libc::F_SETLEASE, libc::F_RDLCK)?;
        lease.control(libc::F_SETOWN, 0)?;
        Some(lease)
    }

    /// Maps the file's `length` bytes, and starts the thread that guards them. Their pages are made
    /// ready, since the checksum will read them all.
    #[allow(
        unsafe_code,
        reason = "mapping lets processes share a table, and start without copying it"
    )]
    pub(crate) fn map(self, length: usize) -> io::Result<Arc<Contents>> {
        // SAFETY: the bytes must not change while they are mapped. The lease keeps writers out until
        // `watch` has replaced the mapping, and without that thread the mapping is dropped unread.
        let map = unsafe { MmapOptions::new().len(length).map(&self.0) }?;
        // What is not yet in the page cache is then read in huge pages, where the file system has them.
        let _ = map.advise(Advice::HugePage);
        let _ = map.advise(Advice::PopulateRead);
        let contents = Arc::new(Contents { map, lease: Some(self) });
        let watched = Arc::downgrade(&contents);
        thread::Builder::new().name("pdb-lease".to_owned()).spawn(move || watch(&watched))?;
        Ok(contents)
    }

    /// Whether the lease is in force, and no writer is waiting.
    fn is_unbroken(&self) -> bool {
        self.control(libc::F_GETLEASE, 0) == Some(libc::F_RDLCK)
    }

    fn release(&self) {
        // It fails only if the kernel has ended the lease already.
        let _ = self.control(libc::F_SETLEASE, libc::F_UNLCK);
    }

    /// The answer of `fcntl`, unless it fails.
    #[allow(unsafe_code, reason = "leases have no safe wrapper")]
    fn control(&self, command: c_int, argument: c_int) -> Option<c_int> {
        // SAFETY: the descriptor is open, and each command in this file takes an integer, not a pointer.
        let answer = unsafe { libc::fcntl(self.0.as_raw_fd(), command, argument) };
        (answer != -1).then_some(answer)
    }
}

/// Waits for a writer, or for the contents to be dropped. It holds them only while awake, so a drop
/// never waits for it.
fn watch(watched: &Weak<Contents>) {
    loop {
        thread::sleep(POLL_INTERVAL);
        let contents = watched.upgrade();
        let Some(Contents { map, lease: Some(lease) }) = contents.as_deref() else { return };
        // If memory is short, the writer goes on waiting and the copy is tried again.
        if !lease.is_unbroken() && detach(map).is_ok() {
            return lease.release();
        }
    }
}

/// Replaces a file's mapping with anonymous memory that has the same bytes at the same address.
#[allow(unsafe_code, reason = "only mremap can replace memory that other threads are reading")]
fn detach(map: &Mmap) -> io::Result<()> {
    let mut copy = allocate(map.len())?;
    copy.copy_from_slice(map);
    let copy = copy.make_read_only()?;
    let [from, to] = [&copy, map].map(|memory| memory.as_ptr().cast_mut().cast::<libc::c_void>());
    let flags = libc::MREMAP_MAYMOVE | libc::MREMAP_FIXED;
    // SAFETY: both are whole mappings of one length, with equal bytes that nothing can write. The
    // kernel replaces `map`'s pages in one step, so a reader sees the same bytes throughout.
    if unsafe { libc::mremap(from, map.len(), map.len(), flags, to) } == libc::MAP_FAILED {
        return Err(io::Error::last_os_error());
    }
    // Its pages are now `map`'s to unmap, and its old address may be given to anything.
    mem::forget(copy);
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::os::unix::fs::OpenOptionsExt;

    use super::*;

    #[test]
    fn a_file_is_mapped_until_a_writer_comes() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().canonicalize().unwrap().join("a");
        fs::write(&path, [7; 5000]).unwrap();
        let is_mapped =
            || fs::read_to_string("/proc/self/maps").unwrap().contains(path.to_str().unwrap());
        let contents = Lease::take(&File::open(&path).unwrap()).unwrap().map(5000).unwrap();
        assert!(is_mapped());
        fs::write(&path, [8]).unwrap();
        assert!(!is_mapped());
        assert_eq!(contents.bytes(), [7; 5000]);
    }

    #[test]
    fn dropping_the_contents_ends_the_watcher_and_the_lease() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        fs::write(&path, [7]).unwrap();
        let lease = Lease::take(&File::open(&path).unwrap());
        let contents =
            Arc::new(Contents { map: allocate(1).unwrap().make_read_only().unwrap(), lease });
        assert!(contents.lease.as_ref().unwrap().is_unbroken());
        let watched = Arc::downgrade(&contents);
        let watcher = thread::spawn(move || watch(&watched));
        drop(contents);
        watcher.join().unwrap();
        assert!(File::options().write(true).custom_flags(libc::O_NONBLOCK).open(&path).is_ok());
    }
}
