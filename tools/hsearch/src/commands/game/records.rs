//! One result of a game command.

use std::fmt;
use std::time::Duration;

use search_core::Limit;
use search_games::{Decision, Ending, Score, Value};
use serde::Serialize;

use super::Playable;

/// A forced checkmate, in moves of the winner: above zero if that is the side to move, and zero if the
/// side to move is mated already.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Mate(pub(super) i32);

impl Mate {
    fn of(value: Value) -> Option<Self> {
        let Value::Finished { result, plies } = value else { return None };
        let moves = i32::from(plies?.div_ceil(2));
        (result != 0).then_some(Self(moves * result.signum()))
    }
}

impl fmt::Display for Mate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0 => write!(f, "mated"),
            moves @ 1.. => write!(f, "mate in {moves}"),
            moves => write!(f, "mated in {}", -moves),
        }
    }
}

/// Scripts rely on the names of these fields.
#[derive(Default, Serialize)]
pub(super) struct Record {
    pub(super) id: usize,
    pub(super) status: &'static str,
    pub(super) score: Option<Score>,
    pub(super) best: Option<String>,
    pub(super) nodes: u64,
    pub(super) seconds: f64,
    pub(super) depth: u8,
    /// Whether the score is a result of the game, and no estimate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) proven: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) mate: Option<Mate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) algorithm: Option<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) line: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) limit: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) error: Option<String>,
}

impl Record {
    pub(super) fn invalid(error: &str) -> Self {
        Self { status: "invalid", error: Some(error.to_owned()), ..Self::default() }
    }

    fn ended(limit: Option<String>) -> Self {
        Self {
            status: if limit.is_some() { "budget-exhausted" } else { "solved" },
            limit,
            ..Self::default()
        }
    }

    pub(super) fn count(count: Result<u64, Limit>, depth: u8, time: Duration) -> Self {
        let ended = Self::ended(count.err().map(|limit| limit.to_string()));
        Self { nodes: count.unwrap_or(0), seconds: time.as_secs_f64(), depth, ..ended }
    }

    pub(super) fn search<G: Playable, V>(
        game: &G,
        state: &G::State,
        decision: &Decision<G::Move, V>,
        value: Value,
        must_solve: bool,
    ) -> Self {
        let limit = match decision.ending {
            Ending::Exact => None,
            _ if !must_solve && decision.depth > 0 => None,
            Ending::BudgetExhausted(limit) => Some(limit.to_string()),
            _ => Some("depth limit".to_owned()),
        };
        let name = |state: &mut G::State, &chosen| {
            let name = game.move_name(state, chosen);
            *state = game.play(state, chosen);
            Some(name)
        };
        let line: Vec<String> = decision.line.iter().scan(state.clone(), name).collect();
        // An unfinished solution has no score, and its move must not pass for the best.
        let line = if must_solve && limit.is_some() { Vec::new() } else { line };
        Self {
            score: limit.is_none().then_some(value.score()),
            best: line.first().cloned(),
            nodes: decision.nodes,
            depth: decision.depth,
            proven: Some(limit.is_none() && matches!(value, Value::Finished { .. })),
            mate: Mate::of(value).filter(|_| G::IS_WON_BY_MATE && limit.is_none()),
            line,
            ..Self::ended(limit)
        }
    }

    pub(super) fn made_by(self, algorithm: &'static str, time: Duration) -> Self {
        Self { algorithm: Some(algorithm), seconds: time.as_secs_f64(), ..self }
    }
}
