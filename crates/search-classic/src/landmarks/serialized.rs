//! The form in which serde sees landmarks.

use search_core::Cost;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Landmarks;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Landmarks")]
struct Saved<C> {
    version: u32,
    revision: u64,
    count: u8,
    is_directed: bool,
    /// `None` where there is no path, since JSON cannot write infinity.
    distances: Vec<Option<C>>,
}

impl<C: Cost + Serialize> Serialize for Landmarks<C> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { revision, is_directed, .. } = *self;
        let distances = self.distances.iter().map(|&far| (far != C::MAX).then_some(far)).collect();
        Saved { version: VERSION, revision, count: self.count as u8, is_directed, distances }
            .serialize(serializer)
    }
}

impl<'de, C: Cost + Deserialize<'de>> Deserialize<'de> for Landmarks<C> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Saved::<C> { version, revision, count, is_directed, distances } =
            Saved::deserialize(deserializer)?;
        if version != VERSION {
            return Err(D::Error::custom(format!(
                "the landmarks are of version {version}, and only {VERSION} is read"
            )));
        }
        let distances = distances.into_iter().map(|far| far.unwrap_or(C::MAX)).collect();
        let landmarks = Self { distances, count: count.into(), is_directed, revision };
        if !landmarks.distances.len().is_multiple_of(landmarks.width()) {
            return Err(D::Error::custom(format!(
                "the distances are not those of {count} landmarks"
            )));
        }
        Ok(landmarks)
    }
}
