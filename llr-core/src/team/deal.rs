//! Which rank holds which walker. A round lasts as long as its busiest rank, and a walker's work
//! changes with its window, so ranks trade walkers before a round. A trade is one for one, which
//! keeps each rank's memory as it is. No result depends on the deal.

use std::cmp::Reverse;

/// What a trade is taken to cost both ranks, in thermal sweeps.
const TRADE: usize = 2;
/// A rank may exceed the mean load by a trade's cost, or by this share.
const SLACK: f64 = 0.02;
/// The idlest ranks among which a busy one looks for a partner.
const PARTNERS: usize = 8;

/// The rank of each walker.
pub struct Deal {
    /// By walker.
    owners: Vec<usize>,
    ranks: usize,
}

/// A rank's work in the next round, and its walkers with theirs.
#[derive(Clone, Default)]
struct Hand {
    /// When its trades are done.
    start: usize,
    load: usize,
    walkers: Vec<(usize, usize)>,
}

impl Deal {
    /// The walkers in turn.
    pub fn new(walkers: usize, ranks: usize) -> Self {
        Self { owners: (0..walkers).map(|walker| walker % ranks).collect(), ranks }
    }

    /// The rank that holds this walker.
    pub fn owner(&self, walker: usize) -> usize {
        self.owners[walker]
    }

    /// Books that two walkers have changed places.
    pub fn trade(&mut self, [one, other]: [usize; 2]) {
        self.owners.swap(one, other);
    }

    /// The trades, in order, that even out these `costs` by walker. They come in passes, in each of
    /// which a rank trades at most once, so those of a pass go on side by side.
    pub fn trades(&self, costs: &[usize]) -> Vec<[usize; 2]> {
        let mut hands = vec![Hand::default(); self.ranks];
        for (walker, (&owner, &cost)) in self.owners.iter().zip(costs).enumerate() {
            hands[owner].load += cost;
            hands[owner].walkers.push((walker, cost));
        }
        let mean = costs.iter().sum::<usize>() as f64 / self.ranks as f64;
        let mut bearable = (mean.ceil() as usize + TRADE).max((mean * (1.0 + SLACK)) as usize);
        let mut trades = Vec::new();
        loop {
            hands.sort_by_key(|hand| Reverse(hand.end()));
            let (busy, mut idle): (Vec<&mut Hand>, Vec<&mut Hand>) =
                hands.iter_mut().partition(|hand| hand.end() > bearable);
            let before = trades.len();
            for hand in busy {
                if hand.end() <= bearable || idle.is_empty() {
                    break;
                }
                let offers = idle.iter().enumerate().rev().take(PARTNERS);
                let offers = offers.filter_map(|(at, other)| Some((hand.best_trade(other)?, at)));
                match offers.min_by_key(|&((end, _), _)| end) {
                    Some(((_, places), at)) => trades.push(hand.trade(idle.remove(at), places)),
                    // The round will last this long, whatever the others trade.
                    None if trades.len() == before => bearable = hand.end(),
                    None => {}
                }
            }
            if trades.len() == before {
                return trades;
            }
        }
    }
}

impl Hand {
    fn end(&self) -> usize {
        self.start + self.load
    }

    fn start_after_trade(&self, other: &Self) -> usize {
        self.start.max(other.start) + TRADE
    }

    /// The later of the two ends after the trade that advances it most, and the walkers' places.
    fn best_trade(&self, other: &Self) -> Option<(usize, [usize; 2])> {
        let (gives, takes) = (self.kinds(), other.kinds());
        let pairs = gives.iter().flat_map(|give| takes.iter().map(move |take| (give, take)));
        let outcomes = pairs.map(|(&(given, own), &(taken, theirs))| {
            let load = (self.load - given + taken).max(other.load - taken + given);
            (self.start_after_trade(other) + load, [own, theirs])
        });
        outcomes.min().filter(|&(end, _)| end < self.end())
    }

    /// Each cost once, with the place of a walker that has it.
    fn kinds(&self) -> Vec<(usize, usize)> {
        let mut kinds: Vec<(usize, usize)> =
            self.walkers.iter().enumerate().map(|(place, &(_, cost))| (cost, place)).collect();
        kinds.sort_unstable();
        kinds.dedup_by_key(|&mut (cost, _)| cost);
        kinds
    }

    fn trade(&mut self, other: &mut Self, [own, theirs]: [usize; 2]) -> [usize; 2] {
        let (given, taken) = (self.walkers[own], other.walkers[theirs]);
        (self.walkers[own], other.walkers[theirs]) = (taken, given);
        (self.load, other.load) = (self.load - given.1 + taken.1, other.load - taken.1 + given.1);
        [self.start, other.start] = [self.start_after_trade(other); 2];
        [given.0, taken.0]
    }
}
