//! The scout against PALMA, on the PALMA paper's maps and problems.

use anyhow::Result;
use hsearch_solvers::Algorithm;
use serde::Serialize;

use super::runs::Run;
use super::{LOOKAHEADS, carry_out};
use crate::page::Page;
use crate::plot::{Axis, Plot};
use crate::statistics::{Interval, mean};
use crate::table::interval;
use crate::{Finished, Options, Table, figure};

/// Means for each problem, and the scout's figures over PALMA's.
#[derive(Serialize)]
struct Summary {
    set: String,
    lookahead: u32,
    problems: usize,
    optimal: f64,
    palma_cost: f64,
    scout_cost: f64,
    scout_cost_low: Option<f64>,
    scout_cost_high: Option<f64>,
    cost_ratio: f64,
    episodes_ratio: f64,
    episode_time_ratio: f64,
    worst_move_ratio: f64,
}

pub(crate) fn run(options: &Options) -> Result<Finished> {
    let (folder, sets, runs) = carry_out("scout", &[Algorithm::Palma, Algorithm::Scout], options)?;
    let mut summaries = Vec::new();
    for (set, lookahead) in sets.iter().flat_map(|set| LOOKAHEADS.map(|lookahead| (set, lookahead)))
    {
        let [palma, scout] = [Algorithm::Palma, Algorithm::Scout]
            .map(|agent| Run::block(&runs, set, agent, lookahead));
        let average =
            |runs: &[&Run], field: fn(&Run) -> f64| mean(runs.iter().map(|run| field(run)));
        let ratio = |field| average(&scout, field) / average(&palma, field);
        let worst = |runs: &[&Run]| {
            runs.iter().filter_map(|run| run.worst_move_seconds).fold(0.0, f64::max)
        };
        let interval =
            Interval::of_mean(&scout.iter().map(|run| run.cost).collect::<Vec<_>>(), options.seed);
        summaries.push(Summary {
            set: set.name.clone(),
            lookahead,
            problems: scout.len(),
            optimal: average(&scout, |run| run.optimal),
            palma_cost: average(&palma, |run| run.cost),
            scout_cost: average(&scout, |run| run.cost),
            scout_cost_low: interval.map(|interval| interval.low),
            scout_cost_high: interval.map(|interval| interval.high),
            cost_ratio: ratio(|run| run.cost),
            episodes_ratio: ratio(|run| run.episodes as f64),
            episode_time_ratio: ratio(|run| run.seconds) / ratio(|run| run.episodes as f64),
            worst_move_ratio: worst(&scout) / worst(&palma),
        });
    }

    let geometric =
        |field: fn(&Summary) -> f64| figure(mean(summaries.iter().map(|s| field(s).ln())).exp());
    let finding = format!(
        "On {} maps, in the geometric mean over {} blocks, the scout walks {} of what PALMA does, and takes {} times as long for an episode.",
        if options.maps.is_some() { "real" } else { "generated" },
        summaries.len(),
        geometric(|summary| summary.cost_ratio),
        geometric(|summary| summary.episode_time_ratio),
    );
    let figures = [
        "Optimal",
        "PALMA",
        "Scout",
        "95% interval",
        "Cost ratio",
        "Episodes",
        "Time an episode",
        "Worst move",
    ];
    let mut table = Table::new(&["Set", "Lookahead"], &figures);
    let mut plot =
        Plot::new("Cost over PALMA's", Axis::logarithmic("lookahead"), Axis::logarithmic("ratio"));
    for of_set in summaries.chunks(LOOKAHEADS.len()) {
        plot.line(
            &of_set[0].set,
            of_set.iter().map(|summary| (summary.lookahead.into(), summary.cost_ratio)),
        );
        for s in of_set {
            let costs = [s.optimal, s.palma_cost, s.scout_cost].map(figure);
            let ratios = [s.cost_ratio, s.episodes_ratio, s.episode_time_ratio, s.worst_move_ratio]
                .map(figure);
            let cells = [s.set.clone(), s.lookahead.to_string()].into_iter().chain(costs);
            table
                .row(cells.chain([interval(s.scout_cost_low, s.scout_cost_high)]).chain(ratios))
                .mark(s.lookahead == 1, false);
        }
    }
    let mut page = Page::new("A scout for PALMA");
    page.text(&finding).text(
        "The scout runs PALMA's own search in thought, one episode for each real move, and walks its \
         trail with the loops cut out. The last four columns are the scout's figures over PALMA's.",
    );
    page.table(&table).plots([plot])?;
    folder.finish(&summaries, &page.finish(), format!("{table}\n{finding}\n"))
}
