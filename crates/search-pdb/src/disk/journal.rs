//! The progress of a build on disk: the states that are finished, layer by layer.
//!
//! The file is only added to, and each block has a checksum. So whatever a kill or a power cut leaves is
//! some whole layers and a tail that can be dropped. Numbers are little-endian.
//!
//! | Bytes | Contents |
//! | --- | --- |
//! | 8, 4 | `HSEARCHJ`, and the format's version |
//! | 8, 8 | the table's entries, and a hash of its name and its goals |
//! | 4, 4 | for each block: its length, and the CRC-32 of all blocks up to its end |
//! | 2, 1 | the block: its layer's distance, and an [`Ending`] |
//! | | its rising indexes, each as its difference from the last one or from 0, in LEB128 |

use std::fs::{File, TryLockError};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

const MAGIC: &[u8; 8] = b"HSEARCHJ";
const VERSION: u32 = 1;
const HEADER_BYTES: u64 = 28;
/// A block is written once it has this many bytes. None has twice as many.
const BLOCK_BYTES: usize = 4096;

/// What ends with a block.
#[derive(Clone, Copy)]
enum Ending {
    Nothing = 0,
    Layer = 1,
    Search = 2,
}

/// States of one distance that were finished together. Free moves give a distance several layers.
#[derive(Clone, Copy)]
pub(super) struct Layer {
    pub(super) distance: u16,
    pub(super) states: u64,
    start: Place,
}

/// A boundary between blocks.
#[derive(Clone, Copy)]
struct Place {
    offset: u64,
    /// Of all the blocks before it.
    checksum: u32,
}

impl Place {
    fn after(self, block: &[u8]) -> Self {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.checksum);
        hasher.update(block);
        Self { offset: self.offset + 8 + block.len() as u64, checksum: hasher.finalize() }
    }
}

/// An open and locked file of progress.
pub(super) struct Journal {
    file: File,
    entries: u64,
    most_bytes: u64,
    pub(super) layers: Vec<Layer>,
    /// Whether there are no more layers to find.
    pub(super) is_complete: bool,
    /// The layer that is being written.
    current: Layer,
    end: Place,
    /// The differences that are not written yet, and the index that they add up to.
    differences: Vec<u8>,
    last: u64,
}

impl Journal {
    /// Opens or makes the file, and drops whatever follows its last whole layer.
    pub(super) fn open(path: &Path, entries: u64, hash: u64, most_bytes: u64) -> io::Result<Self> {
        if path.exists() && !path.is_file() {
            return Err(io::Error::other("not a regular file"));
        }
        let mut file =
            File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(io::Error::other("another process is building this table"));
        }
        let header =
            [&MAGIC[..], &VERSION.to_le_bytes(), &entries.to_le_bytes(), &hash.to_le_bytes()];
        check_header(&mut file, &header.concat())?;
        let end = Place { offset: HEADER_BYTES, checksum: 0 };
        let mut journal = Self {
            file,
            entries,
            most_bytes,
            layers: Vec::new(),
            is_complete: false,
            current: Layer { distance: 0, states: 0, start: end },
            end,
            differences: Vec::new(),
            last: 0,
        };
        journal.find_layers()?;
        journal.file.set_len(journal.end.offset)?;
        Ok(journal)
    }

    fn find_layers(&mut self) -> io::Result<()> {
        let (mut blocks, mut states) = (Blocks::new(&self.file, self.end, self.entries)?, 0);
        while let Some((distance, ending)) = blocks.advance()? {
            states += blocks.indexes.len() as u64;
            if ending == Ending::Layer as u8 {
                let start = std::mem::replace(&mut self.end, blocks.place);
                self.layers.push(Layer { distance, states: std::mem::take(&mut states), start });
            } else if ending == Ending::Search as u8 {
                (self.end, self.is_complete) = (blocks.place, true);
                break;
            }
        }
        Ok(())
    }

    /// Calls `visit` with each index of one of the [`layers`](Self::layers).
    pub(super) fn read(
        &self,
        layer: &Layer,
        mut visit: impl FnMut(usize) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut blocks = Blocks::new(&self.file, layer.start, self.entries)?;
        while let Some((_, ending)) = blocks.advance()? {
            blocks.indexes.iter().try_for_each(|&index| visit(index))?;
            if ending != Ending::Nothing as u8 {
                return Ok(());
            }
        }
        Err(io::Error::other("it was changed during the build"))
    }

    pub(super) fn begin_layer(&mut self, distance: u16) {
        self.current = Layer { distance, states: 0, start: self.end };
    }

    /// Adds an index to the layer. It must be larger than the last.
    pub(super) fn push(&mut self, index: usize) -> io::Result<()> {
        let mut difference = index as u64 - std::mem::replace(&mut self.last, index as u64);
        while difference >= 0x80 {
            self.differences.push(difference as u8 | 0x80);
            difference >>= 7;
        }
        self.differences.push(difference as u8);
        self.current.states += 1;
        if self.differences.len() < BLOCK_BYTES { Ok(()) } else { self.write(Ending::Nothing) }
    }

    /// Ends the layer, and returns how many states it has. An empty one is not kept.
    pub(super) fn end_layer(&mut self) -> io::Result<u64> {
        if self.current.states > 0 {
            self.write(Ending::Layer)?;
            self.layers.push(self.current);
        }
        Ok(self.current.states)
    }

    pub(super) fn end_search(&mut self) -> io::Result<()> {
        self.is_complete = true;
        self.begin_layer(0);
        self.write(Ending::Search)
    }

    fn write(&mut self, ending: Ending) -> io::Result<()> {
        let block =
            [&self.current.distance.to_le_bytes()[..], &[ending as u8], &self.differences].concat();
        let end = self.end.after(&block);
        if end.offset > self.most_bytes {
            return Err(io::ErrorKind::StorageFull.into());
        }
        let [length, checksum] = [block.len() as u32, end.checksum].map(u32::to_le_bytes);
        self.file.seek(SeekFrom::Start(self.end.offset))?;
        self.file.write_all(&[&length[..], &checksum, &block].concat())?;
        self.differences.clear();
        (self.end, self.last) = (end, 0);
        Ok(())
    }
}

/// Refuses a file that begins otherwise than with `header`, and completes one that has only some of it.
fn check_header(file: &mut File, header: &[u8]) -> io::Result<()> {
    let mut found = Vec::new();
    Read::by_ref(file).take(HEADER_BYTES).read_to_end(&mut found)?;
    let Some(at) = found.iter().zip(header).position(|(found, wanted)| found != wanted) else {
        return file.write_all(&header[found.len()..]);
    };
    let cause = match at {
        0..8 => "it is not the progress of an hsearch build".to_owned(),
        8..12 => format!("its format is not version {VERSION}, which this hsearch reads"),
        _ => "it is the progress of another table".to_owned(),
    };
    Err(io::Error::other(format!("{cause}; delete it to begin again")))
}

/// Reads one block after another.
struct Blocks<'f> {
    reader: BufReader<&'f File>,
    place: Place,
    entries: u64,
    bytes: Vec<u8>,
    /// Those of the block that was read last.
    indexes: Vec<usize>,
}

impl<'f> Blocks<'f> {
    fn new(mut file: &'f File, place: Place, entries: u64) -> io::Result<Self> {
        file.seek(SeekFrom::Start(place.offset))?;
        let reader = BufReader::new(file);
        Ok(Self { reader, place, entries, bytes: Vec::new(), indexes: Vec::new() })
    }

    /// The next block's distance and ending, unless it is missing or damaged.
    fn advance(&mut self) -> io::Result<Option<(u16, u8)>> {
        self.fill(8)?;
        let &[length, checksum] = self.bytes.as_chunks().0 else { return Ok(None) };
        let [length, checksum] = [length, checksum].map(u32::from_le_bytes);
        self.fill((length as usize).min(2 * BLOCK_BYTES))?;
        self.place = self.place.after(&self.bytes);
        let is_sound = self.bytes.len() == length as usize && self.place.checksum == checksum;
        Ok(is_sound.then(|| self.decode()).flatten())
    }

    fn fill(&mut self, most: usize) -> io::Result<usize> {
        self.bytes.clear();
        self.reader.by_ref().take(most as u64).read_to_end(&mut self.bytes)
    }

    fn decode(&mut self) -> Option<(u16, u8)> {
        let (&[low, high, ending], differences) = self.bytes.split_first_chunk()?;
        let (mut index, mut shift) = (0u64, 0);
        self.indexes.clear();
        for &byte in differences {
            index = index.checked_add(u64::from(byte & 0x7F).checked_shl(shift)?)?;
            shift = if byte < 0x80 { 0 } else { shift + 7 };
            if shift == 0 {
                self.indexes.push((index < self.entries).then_some(index as usize)?);
            }
        }
        let distance = u16::from_le_bytes([low, high]);
        (distance < u16::MAX).then_some((distance, ending))
    }
}
