//! The algorithms' names.

use std::fmt;
use std::str::FromStr;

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
    Jps "jps" "Jump point search: optimal, and the fastest on a grid",
    Ida "ida" "IDA*: optimal, in almost no memory",
    HaStar "hastar" "Hierarchical A*: optimal, with abstract distances found on demand",
    Hida "hida" "Hierarchical IDA*: the same, depth first",
    Switchback "switchback" "Switchback: the same, with no abstract state expanded twice",
    BiBlind "bi-blind" "From both ends, level by level: optimal, for unit costs",
    BiFrontToEnd "bi-front-to-end" "The same, with estimates to the far end",
    BiFrontToFront "bi-front-to-front" "The same, with estimates to the other side's frontier",
    BiDijkstra "bi-dijkstra" "Dijkstra's algorithm from both ends: optimal, for any costs",
    Mm "mm" "MM: the same with estimates; the sides meet in the middle",
    Nbs "nbs" "NBS: the same, expanding states in pairs",
    Bae "bae" "BAE*: the same, and usually the fewest expansions",
    LssLrta "lss-lrta" "LSS-LRTA*: an agent that learns",
    WlssLrta "wlss-lrta" "wLSS-LRTA*: an agent that learns faster, by a weight",
    Eda "eda" "EDA*: an agent that searches depth first under a growing bound",
    Palma "palma" "PALMA over LSS-LRTA*: an agent that prunes what it has searched",
    Scout "scout" "PALMA's search, run ahead in thought: an agent that walks far less",
    Rtaa "rtaa" "RTAA*: an agent that learns less, in less time",
    DaLssLrta "da-lss-lrta" "daLSS-LRTA*: an agent that avoids depressions",
    Rta "rta" "RTA*: an agent that searches depth first to a horizon",
    Lrta "lrta" "LRTA*: the same, with estimates that converge over trials",
    Subgoals "subgoals" "Rows and columns in turn: any board at once, in many moves",
}

impl Algorithm {
    /// Whether it moves before it has a whole plan.
    pub fn is_agent(self) -> bool {
        self.has_planner()
            || self.has_horizon()
            || matches!(self, Self::Eda | Self::Palma | Self::Scout)
    }

    /// Whether it is a learning planner, to which pruning can be added.
    pub fn has_planner(self) -> bool {
        matches!(self, Self::LssLrta | Self::WlssLrta | Self::Rtaa | Self::DaLssLrta)
    }

    /// Whether a horizon and a deadline have any effect.
    pub fn has_horizon(self) -> bool {
        matches!(self, Self::Rta | Self::Lrta)
    }

    /// Whether it works on any domain.
    pub(crate) fn is_general(self) -> bool {
        !matches!(self, Self::Subgoals | Self::Jps)
            && !self.is_hierarchical()
            && !self.is_bidirectional()
    }

    /// Whether it can be run on an explicit graph.
    pub fn takes_graphs(self) -> bool {
        self.is_general() || self.is_bidirectional()
    }

    /// Whether it can be run on a grid.
    pub fn takes_grids(self) -> bool {
        self.takes_graphs() || self == Self::Jps
    }

    /// Whether it can be run on sliding tiles.
    pub fn takes_tiles(self) -> bool {
        self != Self::Jps
    }

    /// Whether it searches back from the goal too.
    pub fn is_bidirectional(self) -> bool {
        (Self::BiBlind..=Self::Bae).contains(&self)
    }

    /// Whether it asks no heuristic.
    pub fn is_blind(self) -> bool {
        matches!(self, Self::Dijkstra | Self::BiBlind | Self::BiDijkstra)
    }

    /// Whether it takes a heuristic that the user chooses.
    pub fn is_guided(self) -> bool {
        !self.is_blind() && !self.is_hierarchical() && self != Self::Subgoals
    }

    /// Whether it needs the domain as rules, which it abstracts.
    pub fn is_hierarchical(self) -> bool {
        matches!(self, Self::HaStar | Self::Hida | Self::Switchback)
    }

    /// Whether it finds the cheapest solution, in any domain that it can be given. That leaves out jump
    /// point search, which is for grids alone.
    pub fn is_optimal(self) -> bool {
        matches!(self, Self::AStar | Self::Dijkstra | Self::Ida)
            || self.is_hierarchical()
            || self.is_bidirectional()
    }

    /// Whether a weight has any effect.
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
