//! Runs walkers on threads and ranks, and carries them to and from a checkpoint.

use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::checkpoint::version_1::Migration;
use crate::checkpoint::{Restored, decode_head, encode_head};
use crate::team::Deal;
use crate::{Checkpoint, Interrupt, Model, Result, Team, Walker};

/// Walkers with states `S`, and the reports `R` of those that have finished the present round.
pub(crate) struct Population<S, R> {
    team: Team,
    deal: Deal,
    /// `None` before a walker's first round, and for those of other ranks.
    walkers: Vec<Option<Walker<S>>>,
    reports: Vec<Option<R>>,
}

impl<S, R> Population<S, R>
where
    S: Send + Serialize + DeserializeOwned,
    R: Send + Serialize + DeserializeOwned,
{
    pub fn new(count: usize, team: Team) -> Self {
        let deal = Deal::new(count, team.size());
        Self { team, deal, walkers: empty(count), reports: empty(count) }
    }

    fn is_own(&self, walker: usize) -> bool {
        self.deal.owner(walker) == self.team.rank()
    }

    /// By walker: those of the present round.
    pub fn reports(&self) -> &[Option<R>] {
        &self.reports
    }

    /// Gives `work` to each walker that has not yet reported, the costliest first. Returns all
    /// reports by walker, or `None` if interrupted; the next call then finishes the same round.
    pub fn round(
        &mut self,
        cost: impl Fn(usize) -> usize,
        work: impl Fn(usize, &mut Option<Walker<S>>) -> Result<R> + Sync,
        interrupt: Interrupt,
    ) -> Result<Option<Vec<R>>> {
        let left =
            |(index, report): (usize, &Option<R>)| report.as_ref().map_or(cost(index), |_| 0);
        let costs: Vec<usize> = self.reports.iter().enumerate().map(left).collect();
        self.deal.trades(&costs).into_iter().try_for_each(|pair| self.trade(pair))?;

        let is_due = |index: usize| {
            self.deal.owner(index) == self.team.rank() && self.reports[index].is_none()
        };
        let mut queue: Vec<(usize, &mut Option<Walker<S>>)> =
            self.walkers.iter_mut().enumerate().filter(|(index, _)| is_due(*index)).collect();
        queue.sort_by_key(|&(index, _)| std::cmp::Reverse(costs[index]));
        let mut done: Vec<(usize, Result<R>)> = (queue.into_iter().par_bridge())
            .filter(|_| !interrupt())
            .map(|(index, walker)| (index, work(index, walker)))
            .collect();
        done.sort_by_key(|&(index, _)| index);
        let done: Result<Vec<(usize, R)>> =
            done.into_iter().map(|(index, report)| Ok((index, report?))).collect();
        for (index, report) in self.team.gather(done?)?.into_iter().flatten() {
            self.reports[index] = Some(report);
        }
        let complete = self.reports.iter().all(Option::is_some);
        Ok(complete.then(|| self.reports.iter_mut().filter_map(Option::take).collect()))
    }

    /// Two walkers change ranks.
    fn trade(&mut self, pair: [usize; 2]) -> Result<()> {
        for [given, taken] in [pair, [pair[1], pair[0]]] {
            if let Some(bytes) = self.encode(given)? {
                self.walkers[given] = None;
                self.decode(taken, Some(self.team.swap(self.deal.owner(taken), bytes)))?;
            }
        }
        self.deal.trade(pair);
        Ok(())
    }

    /// Makes the walker `to` a copy of the walker `from`.
    pub fn copy(&mut self, from: usize, to: usize) -> Result<()> {
        let bytes = self.team.pass(self.deal.owner(from), self.deal.owner(to), self.encode(from)?);
        self.decode(to, bytes)
    }

    /// `None` unless this rank holds it.
    fn encode(&self, walker: usize) -> Result<Option<Vec<u8>>> {
        Ok(self.is_own(walker).then(|| postcard::to_stdvec(&self.walkers[walker])).transpose()?)
    }

    fn decode(&mut self, walker: usize, bytes: Option<Vec<u8>>) -> Result<()> {
        if let Some(bytes) = bytes {
            self.walkers[walker] = postcard::from_bytes(&bytes)?;
        }
        Ok(())
    }

    /// Saves `head` and the population. One configuration at a time is encoded, to spare memory.
    pub fn save(&self, checkpoint: &Checkpoint, head: &impl Serialize) -> Result<()> {
        let owners: Vec<usize> = (0..self.walkers.len()).map(|k| self.deal.owner(k)).collect();
        let head = (self.team.rank() == 0).then(|| encode_head(&(head, &self.reports)));
        checkpoint.write(&self.team, head.transpose()?, &owners, &|walker| self.encode(walker))
    }

    /// The head and the population of the newest intact checkpoint, if there is one.
    pub fn restore<H: DeserializeOwned>(
        checkpoint: &Checkpoint,
        team: Team,
        migrate: Migration,
    ) -> Result<Option<Restored<(H, Self)>>> {
        let Some(Restored { value: mut saved, skipped }) = checkpoint.open(&team)? else {
            return Ok(None);
        };
        let (head, reports): (H, Vec<Option<R>>) = decode_head(&saved.head(migrate)?)?;
        let mut population = Self { reports: Vec::new(), ..Self::new(reports.len(), team.clone()) };
        for walker in 0..reports.len() {
            population.decode(walker, saved.walker(walker, population.deal.owner(walker))?)?;
        }
        Ok(Some(Restored { value: (head, Self { reports, ..population }), skipped }))
    }

    /// Whether this rank's walkers are of this model, with the energies that they claim.
    pub fn suits(&mut self, model: &impl Model<State = S>) -> bool {
        self.walkers.par_iter_mut().flatten().all(|walker| walker.suits(model))
    }
}

fn empty<T>(count: usize) -> Vec<Option<T>> {
    (0..count).map(|_| None).collect()
}
