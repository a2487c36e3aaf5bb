//! A search from three closures: measuring four litres with jugs of three and five.
//!
//! `cargo run -p search-classic --example closures`

fn main() {
    let moves = |&(small, large): &(u32, u32)| {
        let (into_large, into_small) = (small.min(5 - large), large.min(3 - small));
        let jugs = [
            (3, large),
            (small, 5),
            (0, large),
            (small, 0),
            (small - into_large, large + into_large),
            (small + into_small, large - into_small),
        ];
        jugs.map(|next| (next, 1u32))
    };
    let is_done = |&(_, large): &(u32, u32)| large == 4;
    // Any state but a goal needs at least one more move.
    let estimate = |jugs: &(u32, u32)| u32::from(!is_done(jugs));

    let outcome = search_classic::astar((0, 0), moves, estimate, is_done);
    println!("{:?}, after {} expansions", outcome.path.states, outcome.stats.expanded);
    assert_eq!(outcome.cost(), Some(6));
}

#[test]
fn runs() {
    main();
}
