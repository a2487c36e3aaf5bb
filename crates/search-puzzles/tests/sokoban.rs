//! Sokoban, with all its pruning, against a search that takes one step at a time.

use std::collections::BTreeSet;

use rand::seq::SliceRandom;
use search_classic::AStar;
use search_conformance::{distances, for_each_seed};
use search_core::Successors;
use search_puzzles::sokoban::{Level, PushBound, Text};

const SIDE: isize = 7;
/// The player's cell, and the boxes'.
type Plain = (isize, BTreeSet<isize>);

/// The state after one step, and the pushes that it took.
fn step(floor: &[isize], (player, boxes): &Plain, by: isize) -> Option<(Plain, u32)> {
    let (to, mut boxes) = (player + by, boxes.clone());
    let pushes = boxes.remove(&to);
    (floor.contains(&to) && (!pushes || floor.contains(&(to + by)) && boxes.insert(to + by)))
        .then_some(((to, boxes), pushes.into()))
}

#[test]
fn push_counts_are_least_and_the_steps_can_be_played() {
    let mut solved = 0;
    for_each_seed(300, |random| {
        let mut floor: Vec<isize> =
            (1..5).flat_map(|y| (1..6).map(move |x| y * SIDE + x)).collect();
        floor.shuffle(random);
        floor.truncate(18);
        let mut inner: Vec<isize> = floor
            .iter()
            .copied()
            .filter(|at| (2..5).contains(&(at % SIDE)) && (2..4).contains(&(at / SIDE)))
            .collect();
        inner.truncate(2 + floor[0] as usize % 2);
        let start: Plain = (
            *floor.iter().find(|at| !inner.contains(at)).unwrap(),
            inner.iter().copied().collect(),
        );
        let goals: BTreeSet<isize> = floor[18 - inner.len()..].iter().copied().collect();
        let letter = |at: isize| match (floor.contains(&at), goals.contains(&at)) {
            (false, _) => '#',
            (_, is_goal) if start.1.contains(&at) => {
                if is_goal {
                    '*'
                } else {
                    '$'
                }
            }
            (_, is_goal) if start.0 == at => {
                if is_goal {
                    '+'
                } else {
                    '@'
                }
            }
            (_, is_goal) => {
                if is_goal {
                    '.'
                } else {
                    ' '
                }
            }
        };
        let text: String = (0..6)
            .flat_map(|y| (0..SIDE).map(move |x| letter(y * SIDE + x)).chain(['\n']))
            .collect();
        let plain = Successors::new(|state: &Plain| {
            [1, -1, SIDE, -SIDE]
                .into_iter()
                .filter_map(|by| step(&floor, state, by))
                .collect::<Vec<_>>()
        });
        let least = distances(&plain, &start)
            .into_iter()
            .filter(|((_, boxes), _)| *boxes == goals)
            .map(|(_, pushes)| pushes)
            .min();

        let Ok(level) = Level::parse_all(&Text::new("level.xsb", text.clone())).unwrap().remove(0)
        else {
            return assert_eq!(least, None, "{text}");
        };
        let outcome =
            AStar::hashed(&level).solve(&level.problem().guided_by(PushBound::new(&level)));
        assert_eq!(outcome.cost(), least, "{text}");
        if let Some(path) = outcome.solution() {
            let play = |state: Plain, letter: char| {
                step(
                    &floor,
                    &state,
                    [-1, -SIDE, 1, SIDE]["lurd".find(letter.to_ascii_lowercase()).unwrap()],
                )
                .unwrap()
                .0
            };
            assert_eq!(level.steps(&path.states).chars().fold(start.clone(), play).1, goals);
            solved += 1;
        }
    });
    assert!(solved > 30, "{solved}");
}

#[test]
fn a_bad_level_is_named_and_the_others_are_read() {
    let levels = Level::parse_all(&Text::new(
        "set.xsb",
        "; 1\n#####\n#@$$.#\n######\n\n; 2\n#####\n#@$.#\n#####\n",
    ))
    .unwrap();
    assert!(levels[0].as_ref().unwrap_err().to_string().starts_with("set.xsb:2:"));
    assert!(levels[1].is_ok());
}
