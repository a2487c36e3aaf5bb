//! Quantities as people type them.

use std::time::Duration;

use search_core::Weight;
use search_io::decimal;

/// A number and a unit from `units`, in the base unit.
fn quantity(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    let unit = &text.trim()[number.len()..];
    let (_, scale) = units.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit))?;
    Some(decimal(number).filter(|number| *number >= 0.0)? * scale)
}

/// A time, such as `500ms`. A bare number is seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    let units = [
        ("us", 1e-6),
        ("µs", 1e-6),
        ("ms", 1e-3),
        ("", 1.0),
        ("s", 1.0),
        ("m", 60.0),
        ("min", 60.0),
        ("h", 3600.0),
    ];
    let time = quantity(text, &units).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or_else(|| "expected a time such as 500ms, 2s, 10m or 1h".to_owned())
}

/// A size, such as `4GiB`. A bare number is bytes.
pub fn bytes(text: &str) -> Result<usize, String> {
    let [k, m, g, t] = [10, 20, 30, 40].map(|bits| (1u64 << bits) as f64);
    let binary =
        [("KiB", k), ("MiB", m), ("GiB", g), ("TiB", t), ("K", k), ("M", m), ("G", g), ("T", t)];
    let decimal = [("", 1.0), ("B", 1.0), ("KB", 1e3), ("MB", 1e6), ("GB", 1e9), ("TB", 1e12)];
    let size = quantity(text, &binary).or_else(|| quantity(text, &decimal));
    size.map(|size| size as usize)
        .ok_or_else(|| "expected a size such as 512MiB or 4GiB".to_owned())
}

/// A whole number, zero or more, which may be written as `1e6`.
pub fn whole(text: &str) -> Result<u64, String> {
    let is_whole = |number: &f64| number.fract() == 0.0 && (0.0..9e15).contains(number);
    let float = || text.trim().parse().ok().filter(is_whole).map(|number: f64| number as u64);
    let number = text.trim().parse().ok().or_else(float);
    number.ok_or_else(|| "expected a whole number, zero or more".to_owned())
}

/// A size for people.
pub fn mebibytes(bytes: u64) -> String {
    let size = bytes as f64 / f64::from(1 << 20);
    format!("{size:.*} MiB", (1.0 - size.max(0.01).log10()).clamp(0.0, 3.0).ceil() as usize)
}

/// A factor, such as `1.5`.
pub fn weight(text: &str) -> Result<Weight, String> {
    Weight::new(decimal(text).ok_or("expected a number such as 1.5")?)
        .map_err(|error| error.to_string())
}

/// A width and a height, as `WxH`.
pub fn size(text: &str) -> Result<(u32, u32), String> {
    let sides = text.split_once(['x', 'X', '×']);
    let size = sides.and_then(|(w, h)| Some((w.trim().parse().ok()?, h.trim().parse().ok()?)));
    size.ok_or_else(|| "expected WIDTHxHEIGHT, such as 4x4".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_take_their_units() {
        assert_eq!(duration("1.5 s"), Ok(Duration::from_millis(1500)));
        assert_eq!(duration("1,5s"), Ok(Duration::from_millis(1500)));
        assert_eq!(duration("2m"), Ok(Duration::from_secs(120)));
        assert_eq!(bytes("4GiB"), Ok(4 << 30));
        assert_eq!(bytes("2mb"), Ok(2_000_000));
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "s", "-1s", "NaN", "inf", "1 week", "1e400s", "1,500s"] {
            assert!(duration(text).is_err(), "{text}");
        }
    }
}
