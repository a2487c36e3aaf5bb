//! The standard traits that each released type has. A private field can take an auto trait away
//! with no change to any signature. This file passes by compiling.

use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::rc::Rc;

use search_abstraction as abstraction;
use search_bidirectional as bidirectional;
use search_classic as classic;
use search_core as core;
use search_games as games;
use search_graph as graph;
use search_grid as grid;
use search_hierarchical as hierarchical;
use search_io as io;
use search_pdb as pdb;
use search_perm as perm;
use search_psvn as psvn;
use search_puzzles as puzzles;
use search_realtime as realtime;
use search_store as store;
use search_tiles as tiles;

trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

/// Compiles only if each type has the traits that stand before it.
macro_rules! have {
    ($([$($traits:tt)*] $($name:ty),+;)*) => {$(
        const _: () = {
            const fn has<T: $($traits)*>() {}
            $(has::<$name>();)+
        };
    )*};
}

have! {
    [Auto]
        bidirectional::Bidirectional<grid::Grid>, classic::AStar<grid::Grid>,
        classic::AStar<tiles::Puzzle, store::Hashed<tiles::Puzzle>>,
        classic::Differential<'static, grid::Grid, core::Blind>, core::Successors<Rc<u32>, fn()>,
        core::Toward<'static, grid::Grid>, core::TowardAny<'static, grid::Grid>,
        games::AlphaBeta<games::games::Othello>, grid::GridProblem<'static>, grid::JumpPoints,
        pdb::InstanceTable<'static, tiles::Puzzle>, realtime::Eda<grid::Grid>,
        realtime::Learner<grid::Grid, realtime::LssLrta>,
        realtime::Palma<grid::Grid, realtime::LssLrta>, realtime::Rta<grid::Grid>,
        realtime::Scout<grid::Grid, realtime::Palma<grid::Grid, realtime::LssLrta>>,
        store::Nodes<store::Dense, u32>;
    [Auto + Clone]
        tiles::tables::TableHeuristic<'static>;
    [Auto + Clone + Eq + Error]
        abstraction::RulesError, games::BrokenBound, games::PositionError, graph::GraphError,
        grid::EndpointError, grid::InvalidTerrainCost, grid::MapError, grid::ParseCellError,
        io::FileError, psvn::StateError, puzzles::PuzzleError, tiles::BoardError,
        tiles::tables::TableError;
    [Auto + Copy + Eq + Error]
        bidirectional::UnevenCosts, classic::OutdatedLandmarks, games::TableTooLarge,
        games::games::PlayerCountError, grid::OtherSize, perm::RankError, realtime::AgentError;
    [Auto + Copy + Error]
        core::InvalidNumber;
    [Auto + Debug]
        core::Reversed<'static, graph::Graph>;
    [Auto + Debug + Clone]
        abstraction::Chain, abstraction::PerfectHash, abstraction::Rules,
        classic::IdaStar<store::Automaton>, classic::Landmarks<u32>, core::AnyOf<u32>, core::Meter,
        games::Maxn<games::games::Othello>, grid::Belief, grid::Grid, grid::Query,
        grid::WeightedGrid, io::Text, pdb::Database, pdb::DiskSearch, pdb::MaxOf<core::Blind>,
        pdb::RuleSpace, pdb::RuleTable, pdb::Table, psvn::Psvn, puzzles::cube::CubeTables,
        puzzles::cube::EdgeSpace, puzzles::sokoban::Level, puzzles::sokoban::PushBound<'static>,
        realtime::Minimin<store::Automaton>, store::Automaton, tiles::Conflicts,
        tiles::DynamicPairs, tiles::LinearConflict, tiles::Manhattan, tiles::PackedManhattan,
        tiles::PackedPuzzle, tiles::Puzzle, tiles::ReachableRanking, tiles::Shuffler<'static>,
        tiles::TileHierarchy<'static>, tiles::tables::Tables;
    [Auto + Debug + Clone + Default]
        classic::IdaStar<store::CycleCheck<u32>>, games::Limits, games::StopSignal, grid::Route,
        grid::Scenario, pdb::RuleTables, puzzles::cube::CornerSpace, store::Heap,
        store::OpenList<1>, store::Stacks;
    [Auto + Debug + Clone + Eq]
        abstraction::Abstraction, abstraction::Share, core::Outcome<u32, u32>, games::Decision<u32>,
        graph::Graph, grid::Map, hierarchical::TrellisPath<u32>, pdb::Description, pdb::Header,
        pdb::TableHeader, tiles::Instance, tiles::Instances, tiles::tables::Partition;
    [Auto + Debug + Clone + Eq + Default]
        core::Path<u32, u32>;
    [Auto + Debug + Clone + Hash + Ord]
        abstraction::Rule, puzzles::sokoban::Position;
    [Auto + Debug + Clone + Hash + Ord + Default]
        abstraction::Vector;
    [Auto + Debug + Copy]
        abstraction::Goals<'static>, bidirectional::FrontToEnd<core::Blind, core::Blind>,
        core::Estimate<fn()>, core::Target<u32>, core::When<fn()>, games::games::ChineseCheckers,
        games::games::MultiOthello, games::games::RandomTree, io::Line<'static>,
        pdb::Lookup<'static, fn()>, pdb::Max<(core::Blind, core::Blind)>,
        pdb::Sum<(core::Blind, core::Blind)>, perm::Lexicographic, perm::MyrvoldRuskey,
        puzzles::Gap, puzzles::Pancakes, puzzles::cube::CubeMemo, puzzles::cube::RubiksCube,
        puzzles::sokoban::Stored<'static>, realtime::Candidate<u32>, realtime::DaLssLrta,
        realtime::EdaOptions, realtime::LssLrta, realtime::NoLearning, realtime::RtaOptions,
        realtime::Rtaa, store::Trail;
    [Auto + Debug + Copy + Default]
        core::Blind, games::games::Chess, games::games::ConnectFour, games::games::Othello,
        games::games::TicTacToe, store::Dense;
    [Auto + Debug + Copy + Eq]
        abstraction::Move, bidirectional::Side, bidirectional::Strategy, core::Edge<u32>,
        core::Labels, core::Limit, core::Status, games::Bounds, games::Ending, games::Refinement,
        games::Value, games::games::MoveOrder, grid::Advance, pdb::Encoding, pdb::Ranking,
        puzzles::cube::Turn, puzzles::hanoi::Hanoi, realtime::Progress<u32>, realtime::Step<u32>,
        tiles::Slide, tiles::tables::Estimate;
    [Auto + Debug + Copy + Eq + Default]
        core::Budget, core::Stats, games::Perft, games::Pruning, games::Refinements, grid::Movement,
        grid::Passable, grid::Rules, hierarchical::Effort, realtime::PalmaStats,
        realtime::Representative;
    [Auto + Debug + Copy + Eq + Hash]
        games::games::ChineseCheckersBoard, games::games::Column, games::games::Hop,
        games::games::MultiOthelloBoard, games::games::OthelloBoard, games::games::OthelloMove,
        games::games::TreeNode, grid::Direction, grid::Terrain;
    [Auto + Debug + Copy + Eq + Hash + Default]
        games::games::ConnectFourBoard, games::games::TicTacToeBoard;
    [Auto + Debug + Copy + Hash + Ord]
        abstraction::Term, core::Weight, graph::Node, grid::TerrainCost, puzzles::cube::Cube,
        puzzles::hanoi::Towers, puzzles::sokoban::Square, tiles::Board, tiles::Direction,
        tiles::PackedBoard, tiles::Shape, tiles::Tile;
    [Auto + Debug + Copy + Hash + Ord + Default]
        core::Real, core::StateId, games::Player, grid::Cell, grid::Length, perm::Rank;
    [Auto + Debug + Copy + Ord]
        realtime::Horizon, realtime::Lookahead, store::Key, tiles::ConflictRule;
    [Auto + Debug + Eq]
        core::Event<'static, u32, u32>;
    [Auto + Default]
        store::Hashed<tiles::Puzzle>;
    [Send + Unpin + UnwindSafe]
        hierarchical::HierarchicalAStar<'static, abstraction::Chain>,
        hierarchical::HierarchicalIdaStar<'static, abstraction::Chain>,
        hierarchical::ReverseResumable<'static, grid::Grid, fn()>,
        hierarchical::Switchback<'static, abstraction::Chain>;
}
