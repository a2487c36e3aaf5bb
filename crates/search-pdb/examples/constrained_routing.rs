//! The cheapest route through a network that keeps within limits on delay and on loss. Each resource gets
//! a table of the least costs under its limit alone, and the heuristic is the larger of the two.
//!
//! `cargo run --release -p search-pdb --example constrained_routing`

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use search_classic::AStar;
use search_core::{Problem, Successors, When};
use search_pdb::{AbstractSpace, Lookup, Max, Table};

const ROUTERS: usize = 16;
const GOAL: usize = ROUTERS - 1;

/// An amount of delay, and one of loss.
type Resources = [usize; 2];

struct Link {
    from: usize,
    to: usize,
    cost: u32,
    uses: Resources,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Packet {
    router: usize,
    left: Resources,
}

/// Routers in a row, each with links to those within three places.
fn network(random: &mut impl Rng) -> Vec<Link> {
    let pairs = (0..ROUTERS).flat_map(|from| (0..ROUTERS).map(move |to| (from, to)));
    let link = |(from, to)| {
        let uses = [(); 2].map(|()| random.random_range(1..10));
        Link { from, to, cost: random.random_range(1..20), uses }
    };
    pairs.filter(|&(from, to)| (1..=3).contains(&from.abs_diff(to))).map(link).collect()
}

fn hops(links: &[Link], packet: Packet) -> impl Iterator<Item = (Packet, u32)> {
    links.iter().filter(move |link| link.from == packet.router).filter_map(move |link| {
        let [delay, loss] = [0, 1].map(|kind| packet.left[kind].checked_sub(link.uses[kind]));
        Some((Packet { router: link.to, left: [delay?, loss?] }, link.cost))
    })
}

/// The abstraction: a router and what is left of one resource, with the other forgotten.
struct OneResource<'n> {
    links: &'n [Link],
    kind: usize,
    limit: usize,
}

fn index(router: usize, left: usize) -> usize {
    left * ROUTERS + router
}

impl AbstractSpace for OneResource<'_> {
    fn entries(&self) -> usize {
        (self.limit + 1) * ROUTERS
    }
    fn goals(&self) -> impl Iterator<Item = usize> {
        (0..=self.limit).map(|left| index(GOAL, left))
    }
    fn predecessors(&self, at: usize) -> impl Iterator<Item = (usize, u32)> {
        self.links.iter().filter(move |link| link.to == at % ROUTERS).filter_map(move |link| {
            let before = at / ROUTERS + link.uses[self.kind];
            (before <= self.limit).then(|| (index(link.from, before), link.cost))
        })
    }
}

/// The least cost, by trying every route that the resources allow.
fn brute_force(links: &[Link], packet: Packet) -> Option<u32> {
    if packet.router == GOAL {
        return Some(0);
    }
    hops(links, packet).filter_map(|(next, cost)| Some(cost + brute_force(links, next)?)).min()
}

fn main() {
    let links = network(&mut ChaCha8Rng::seed_from_u64(1));
    let domain = Successors::new(|&packet: &Packet| hops(&links, packet));
    // A table serves every limit up to its own.
    let tables =
        [0, 1].map(|kind| Table::build(&OneResource { links: &links, kind, limit: 36 }, |_| {}));
    let heuristic = Max([0, 1].map(|kind| {
        Lookup(&tables[kind], move |packet: &Packet| index(packet.router, packet.left[kind]))
    }));

    for left in [[36, 36], [36, 20], [24, 36], [24, 22], [15, 15]] {
        let start = Packet { router: 0, left };
        let problem = Problem::new(&domain, start, When(|packet: &Packet| packet.router == GOAL));
        let outcome = AStar::hashed(&domain).solve(&problem.guided_by(&heuristic));
        assert_eq!(outcome.cost(), brute_force(&links, start));

        let Some(route) = outcome.solution() else {
            println!("within {left:?}: no route");
            continue;
        };
        let routers = Vec::from_iter(route.states.iter().map(|packet| packet.router));
        println!("within {left:?}: {routers:?} costs {}", route.cost);
        let hop = |two: &[Packet]| Some(hops(&links, two[0]).find(|hop| hop.0 == two[1])?.1);
        assert_eq!(route.states.windows(2).map(hop).sum::<Option<u32>>(), Some(route.cost));
    }
}

#[test]
fn runs() {
    main();
}
