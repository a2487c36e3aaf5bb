//! Optimal solutions for spaces that are given by rules, and for the other puzzles.

mod cube;
mod optimal;
mod recipes;
mod rules;

pub use cube::{scramble, solve_cube};
pub use optimal::{search_hierarchically, search_optimally};
pub use recipes::{CubeRecipe, HanoiRecipe, HanoiTables, RuleRecipe};
pub use rules::{Guide, RuleSolution, solve_rules};
