//! The algorithms' names and parameters.

use std::fmt;
use std::str::FromStr;

use search_core::{Budget, Weight};
use search_realtime::{Lookahead, Representative};

macro_rules! algorithms {
    ($($variant:ident $name:literal $about:literal,)*) => {
        /// An algorithm that can be asked for by name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Algorithm {
            $(#[doc = $about] $variant,)*
        }

        impl Algorithm {
            /// Every algorithm.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name on the command line.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            /// A few words on what it is.
            pub fn about(self) -> &'static str {
                match self { $(Self::$variant => $about),* }
            }
        }
    };
}

algorithms! {
    AStar "astar" "A*: optimal, or within a factor if given a weight",
    Dijkstra "dijkstra" "Dijkstra's algorithm: optimal, with no heuristic",
    Ida "ida" "IDA*: optimal, in almost no memory",
    LssLrta "lss-lrta" "LSS-LRTA*: an agent that learns",
    WlssLrta "wlss-lrta" "wLSS-LRTA*: an agent that learns faster, by a weight",
    Eda "eda" "EDA*: an agent that searches depth first under a growing bound",
    Palma "palma" "PALMA over LSS-LRTA*: an agent that prunes what it has searched",
}

impl Algorithm {
    /// Whether it moves before it has a whole plan.
    pub fn is_agent(self) -> bool {
        matches!(self, Self::LssLrta | Self::WlssLrta | Self::Eda | Self::Palma)
    }

    /// Whether [`Settings::lookahead`] has any effect.
    pub fn takes_lookahead(self) -> bool {
        self.is_agent()
    }

    /// Whether [`Settings::weight`] has any effect.
    pub fn takes_weight(self) -> bool {
        matches!(self, Self::AStar | Self::WlssLrta | Self::Eda)
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name that is no [`Algorithm`].
#[derive(Clone, Debug, thiserror::Error)]
#[error("there is no algorithm `{0}`")]
pub struct UnknownAlgorithm(String);

impl FromStr for Algorithm {
    type Err = UnknownAlgorithm;

    fn from_str(name: &str) -> Result<Self, UnknownAlgorithm> {
        let found = Self::ALL.iter().find(|known| known.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| UnknownAlgorithm(name.to_owned()))
    }
}

/// An algorithm, its parameters, and what is wanted of each run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The algorithm.
    pub algorithm: Algorithm,
    /// An agent's lookahead. The default is 10.
    pub lookahead: Lookahead,
    /// A\*'s w (by default 1), wLSS-LRTA\*'s w (8) or EDA\*'s C (8).
    pub weight: Option<Weight>,
    /// Where PALMA's bridges end.
    pub representative: Representative,
    /// The limits on each run.
    pub budget: Budget,
    /// The threads that one search may use. Only IDA\* uses more than one.
    pub threads: usize,
    /// Whether answers should have their paths.
    pub wants_path: bool,
}

impl Settings {
    /// The algorithm with its default parameters and no limits.
    pub fn new(algorithm: Algorithm) -> Self {
        Self {
            algorithm,
            lookahead: Lookahead::new(10).unwrap_or(Lookahead::ONE),
            weight: None,
            representative: Representative::default(),
            budget: Budget::UNLIMITED,
            threads: 1,
            wants_path: false,
        }
    }

    /// The same settings with another lookahead.
    #[must_use]
    pub fn with_lookahead(self, lookahead: Lookahead) -> Self {
        Self { lookahead, ..self }
    }
}
