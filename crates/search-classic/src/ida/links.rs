//! The paths to the nodes of a batched search, as a tree of moves that point to their parents.

/// Dead links are left until there are this many more than twice the live ones.
const SLACK: usize = 1 << 13;

/// The last move of a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Link(u32);

impl Link {
    /// The path with no moves.
    pub(super) const TOP: Self = Self(u32::MAX);
}

/// Each move, with the link before it, which is earlier in the list.
pub(super) struct Links<A> {
    moves: Vec<(Link, A)>,
    /// The length at which the dead ones are worth removing.
    most: usize,
}

impl<A: Clone> Links<A> {
    pub(super) fn new() -> Self {
        Self { moves: Vec::new(), most: SLACK }
    }

    /// The path that is one move longer than that of `link`.
    #[inline(always)]
    pub(super) fn extend(&mut self, link: Link, action: A) -> Link {
        self.moves.push((link, action));
        Link(self.moves.len() as u32 - 1)
    }

    #[inline(always)]
    pub(super) fn last_move(&self, link: Link) -> Option<&A> {
        self.moves.get(link.0 as usize).map(|(_, action)| action)
    }

    /// A path's moves, last first.
    pub(super) fn path(&self, link: Link) -> Vec<A> {
        let at = |link: Link| self.moves.get(link.0 as usize);
        let steps = std::iter::successors(at(link), |&&(before, _)| at(before));
        steps.map(|(_, action)| action.clone()).collect()
    }

    pub(super) fn is_cluttered(&self) -> bool {
        self.moves.len() >= self.most
    }

    /// Removes all that is on none of the `live` paths, and renumbers those.
    pub(super) fn keep_only(&mut self, live: &mut [Link]) {
        let (mut kept, mut unnumbered) = (Vec::new(), Vec::new());
        let mut renumbered = vec![Link::TOP; self.moves.len()];
        for link in live {
            while *link != Link::TOP && renumbered[link.0 as usize] == Link::TOP {
                unnumbered.push(link.0 as usize);
                *link = self.moves[link.0 as usize].0;
            }
            *link = renumbered.get(link.0 as usize).copied().unwrap_or(Link::TOP);
            while let Some(old) = unnumbered.pop() {
                kept.push((*link, self.moves[old].1.clone()));
                *link = Link(kept.len() as u32 - 1);
                renumbered[old] = *link;
            }
        }
        self.most = 2 * kept.len() + SLACK;
        self.moves.clear();
        self.moves.append(&mut kept);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.moves[..])
    }
}
