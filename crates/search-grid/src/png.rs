//! Maps from PNG images.

use std::io::{BufRead, Seek};
use std::path::Path;

use png::{Decoder, DecodingError, Transformations};
use search_io::FileError;

use crate::{Map, Terrain};

impl Map {
    /// The most pixels of an image: 8,192 × 8,192.
    pub const MAX_PIXELS: u64 = 1 << 26;

    /// Reads an image, which errors will call `name`. A pixel is a cell: a wall if it is darker than
    /// middle grey on a white background, and otherwise ground.
    ///
    /// # Errors
    ///
    /// If the image is damaged, or too large for a map.
    pub fn read_png(name: &Path, source: impl BufRead + Seek) -> Result<Self, FileError> {
        let damaged = |error: DecodingError| {
            FileError::new(name, format!("the image cannot be read: {error}")).with_source(error)
        };
        let mut decoder = Decoder::new(source);
        decoder.set_transformations(Transformations::normalize_to_color8());
        let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
        if u64::from(width) * u64::from(height) > Self::MAX_PIXELS {
            let cause = format!(
                "{width} by {height} pixels are more than the limit of {}",
                Self::MAX_PIXELS
            );
            return Err(FileError::new(name, cause));
        }
        let cells = Self::check_size(width.into(), height.into())
            .map_err(|error| FileError::from_source(name, error))?;
        let mut reader = decoder.read_info().map_err(damaged)?;
        let samples = reader.output_color_type().0.samples();
        let mut pixels = vec![0; cells * samples];
        let frame = reader.next_frame(&mut pixels).map_err(damaged)?;
        if (frame.width, frame.height) != (width, height) {
            return Err(FileError::new(name, "the image's first frame does not fill it"));
        }
        Ok(Self { width, height, terrain: pixels.chunks_exact(samples).map(terrain_of).collect() })
    }
}

/// `pixel` is grey or red, green and blue, and then perhaps opacity.
fn terrain_of(pixel: &[u8]) -> Terrain {
    let sample = |at: usize| u32::from(pixel[at]);
    let light = if pixel.len() < 3 {
        sample(0)
    } else {
        (299 * sample(0) + 587 * sample(1) + 114 * sample(2)) / 1000
    };
    let opacity = if pixel.len().is_multiple_of(2) { sample(pixel.len() - 1) } else { 255 };
    if (255 - light) * opacity >= 128 * 255 { Terrain::Wall } else { Terrain::Ground }
}
