//! The games' rules against published counts, and the solver against published scores.

use std::path::Path;

use anyhow::{Context, Result};
use search_core::Budget;
use search_games::games::{Chess, ConnectFour, ConnectFourBoard, Othello, OthelloBoard};
use search_games::{
    AlphaBeta, Ending, Limits, MAX_POSITIONS_BYTES, Notation, Score, Value, count_positions, perft,
};
use search_io::{Line, Text};

use super::{Arguments, Tally};

pub(crate) const CONNECT_FOUR_SETS: [&str; 4] = ["L3_R1", "L2_R1", "L2_R2", "L1_R1"];

/// The file `name` under `games`; empty if there is none.
fn read(root: &Path, name: &str) -> Result<Text> {
    let file = root.join("games").join(name);
    Ok(if file.exists() { Text::read(file, MAX_POSITIONS_BYTES)? } else { Text::new(file, "") })
}

fn numbers(line: Line<'_>) -> Result<Vec<u64>> {
    line.fields().map(|field| Ok(line.number_in(field, "a count")?)).collect()
}

pub(super) fn check_counts(arguments: &Arguments, tally: &mut Tally) -> Result<()> {
    // With --all, each count that takes under a minute.
    let (most_sequences, most_positions) =
        if arguments.all { (2_000_000_000, 80_000_000) } else { (25_000_000, 2_000_000) };
    let mut expect = |line: Line<'_>, counted: &[u64], published: &[u64]| {
        tally.expect(counted == published, || {
            line.error(format!("we count {counted:?}")).to_string()
        });
    };
    let (root, unlimited) = (&arguments.folder, &Budget::UNLIMITED);
    let limit = |limit| anyhow::anyhow!("a count stopped at the {limit}");
    for line in read(root, "othello/perft.txt")?.lines() {
        if let [depth, leaves, full_depth] = numbers(line)?[..]
            && leaves <= most_sequences
        {
            let count = |depth: u64| {
                perft(&Othello, &Othello.start(), depth.try_into()?, unlimited).map_err(limit)
            };
            // The table's games end with one more pass than ours.
            let (counted, ended_early) =
                (count(depth)?.leaves(), count(depth.saturating_sub(1))?.ended_early);
            expect(line, &[counted, counted - ended_early], &[leaves, full_depth]);
        }
    }
    for line in read(root, "connect4/position_counts.txt")?.lines() {
        if let [depth, positions] = numbers(line)?[..]
            && positions <= most_positions
        {
            let counted = count_positions(
                &ConnectFour,
                &ConnectFour.start(),
                depth.try_into()?,
                |board| board,
                unlimited,
            );
            expect(line, &[counted.map_err(limit)?], &[positions]);
        }
    }
    for line in read(root, "chess/perftsuite.epd")?.lines() {
        let board = Chess.read_line(line.text()).map_err(|error| line.error(error))?;
        for entry in line.text().split(";D").skip(1) {
            let (depth, nodes) =
                entry.trim().split_once(' ').with_context(|| line.error("a count is missing"))?;
            let (depth, nodes) =
                (line.number_in(depth, "a depth")?, line.number_in(nodes, "a count")?);
            if nodes <= most_sequences / 4 {
                expect(
                    line,
                    &[perft(&Chess, &board, depth, unlimited).map_err(limit)?.full_depth],
                    &[nodes],
                );
            }
        }
    }
    Ok(())
}

/// A position with its published score.
pub(crate) struct Known<S> {
    pub(crate) state: S,
    pub(crate) score: Score,
    place: String,
}

/// The positions of a file in which `score` picks out each line's score.
fn read_known<G: Notation>(
    game: &G,
    text: &Text,
    score: impl Fn(Line<'_>) -> Option<&str>,
) -> Result<Vec<Known<G::State>>> {
    let known = |line: Line<'_>| {
        Ok(Known {
            state: game.read_line(line.text()).map_err(|error| line.error(error))?,
            score: score(line)
                .and_then(|score| score.parse().ok())
                .with_context(|| line.error("there is no score"))?,
            place: format!("{}:{}", text.file().display(), line.number()),
        })
    };
    text.lines().map(known).collect()
}

pub(crate) fn connect_four_set(root: &Path, set: &str) -> Result<Vec<Known<ConnectFourBoard>>> {
    read_known(&ConnectFour, &read(root, &format!("connect4/Test_{set}"))?, |line| {
        line.fields().nth(1)
    })
}

pub(crate) fn ffo_endgames(root: &Path) -> Result<Vec<Known<OthelloBoard>>> {
    read_known(&Othello, &read(root, "othello/fforum-1-19.obf")?, |line| {
        line.fields().nth(2)?.split(':').nth(1)
    })
}

pub(super) fn check_scores(arguments: &Arguments, tally: &mut Tally) -> Result<()> {
    for set in CONNECT_FOUR_SETS {
        check_solver(ConnectFour, &connect_four_set(&arguments.folder, set)?, tally);
    }
    if arguments.all {
        check_solver(ConnectFour, &connect_four_set(&arguments.folder, "L1_R2")?, tally);
    }
    check_solver(Othello, &ffo_endgames(&arguments.folder)?, tally);
    Ok(())
}

/// Each score must be the published one, and the best move must keep it.
fn check_solver<G: Notation + Copy>(game: G, positions: &[Known<G::State>], tally: &mut Tally) {
    let mut search = AlphaBeta::new(game);
    for Known { state, score, place } in positions {
        let decision = search.solve(state, &Limits::default());
        let reply =
            decision.best().map(|best| search.solve(&game.play(state, best), &Limits::default()));
        let found = (decision.ending, decision.value, reply.map(|reply| -reply.value.score()));
        let published =
            (Ending::Exact, Value::Finished { result: *score, plies: None }, Some(*score));
        tally.expect(found == published, || format!("{place}: {found:?}, not {score}"));
    }
}
