//! The distances between two cells that can be a heuristic. With terrain costs, each is that across
//! the cheapest terrain.

use anyhow::{Result, ensure};
use search_core::Cost;
use search_grid::{Cell, Length, Movement};

use super::{GridDomain, Queries};
use crate::heuristics::{Choice, HeuristicRequest};

fn has_diagonals(request: &HeuristicRequest<'_, Queries>) -> bool {
    request.model.grid.grid().movement() != Movement::Four
}

pub(super) fn octile<D: GridDomain>(
    request: &HeuristicRequest<'_, Queries>,
) -> Result<Choice<Queries, D>> {
    if has_diagonals(request) {
        return Ok(Choice::of_own_distance(request.name));
    }
    Ok(in_steps(request, |dx, dy| dx.max(dy) + dx.min(dy) * (std::f64::consts::SQRT_2 - 1.0)))
}

pub(super) fn manhattan<D: GridDomain>(
    request: &HeuristicRequest<'_, Queries>,
) -> Result<Choice<Queries, D>> {
    ensure!(
        !has_diagonals(request),
        "it overestimates where there are diagonal steps; give --four-connected, or use octile"
    );
    Ok(Choice::of_own_distance(request.name))
}

pub(super) fn euclidean<D: GridDomain>(
    request: &HeuristicRequest<'_, Queries>,
) -> Result<Choice<Queries, D>> {
    Ok(in_steps(request, |dx, dy| (dx * dx + dy * dy).sqrt()))
}

pub(super) fn chebyshev<D: GridDomain>(
    request: &HeuristicRequest<'_, Queries>,
) -> Result<Choice<Queries, D>> {
    Ok(in_steps(request, f64::max))
}

/// The heuristic that gives so many straight `steps` for a difference in x and in y.
fn in_steps<D: GridDomain>(
    request: &HeuristicRequest<'_, Queries>,
    steps: fn(f64, f64) -> f64,
) -> Choice<Queries, D> {
    // A hair less, so that no rounding makes it inconsistent.
    const SHRINKAGE: f64 = 1.0 - 1e-6;
    let step = D::of(&request.model.grid).own_distance(&Cell::new(0, 0), &Cell::new(1, 0)).to_f64()
        * SHRINKAGE;
    Choice::of_distance(request.name, move |_, from: &Cell, to: &Cell| {
        Length::at_most(step * steps(from.x.abs_diff(to.x).into(), from.y.abs_diff(to.y).into()))
    })
}
