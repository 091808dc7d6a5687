//! What is known of these theories that helps to plan a run. None of it is a result.

use llr_core::{Costs, Probe, Result, Schedule, Search, Study, Window, Words};

use super::YangMills;

impl Study for YangMills {
    fn name(&self) -> String {
        self.group.to_string()
    }

    fn size(&self) -> f64 {
        self.lattice.plaquettes() as f64
    }

    fn energy_bounds(&self) -> Result<Window> {
        // An odd group lacks the matrix -1. Its lowest trace is that of the centre's nearest element.
        let n = self.group.colours() as f64;
        let is_odd = self.group.colours() % 2 == 1;
        self.between_plaquettes(if is_odd { -(std::f64::consts::PI / n).cos() } else { -1.0 }, 1.0)
    }

    /// Deconfinement needs a time extent that is the shortest, and three dimensions or four. It
    /// shows in the Polyakov loop, which is the first observable. The plaquette's variance would
    /// lead to the bulk crossover or transition instead, which is all that other lattices have.
    fn search(&self) -> Result<Search> {
        let (extents, colours) = (self.lattice.extents(), self.group.colours() as f64);
        let is_thermal = extents[1..].iter().all(|&extent| extent > extents[0]);
        Ok(match (extents.len(), is_thermal) {
            (4, true) => Search::Onset(self.between_plaquettes(0.2, 0.8)?, 0),
            (4, false) => Search::Transition(self.between_plaquettes(0.2, 0.8)?),
            (3, true) => Search::Onset(self.between_plaquettes(0.3, 0.97)?, 0),
            _ => Search::Couplings(0.5 * colours * colours, colours * colours),
        })
    }

    fn schedule(&self) -> Schedule {
        let mut schedule = Schedule::default();
        (schedule.sweeps, schedule.overrelaxation) = match self.lattice.dimensions() {
            2 => (8, 1),
            // The cost hardly changes from 2 reflections to 20.
            _ => (8, 5),
        };
        (schedule.thermalisation, schedule.newton_raphson) = (0, 6);
        let round = schedule.sweeps * (1 + schedule.overrelaxation);
        schedule.robbins_monro = (4 * self.slowest_time() / round).max(20);
        (schedule.repeats, schedule.mixed_every) = match self.lattice.dimensions() {
            2 => (4, 0),
            _ => (3, 3),
        };
        schedule
    }

    fn probe(&self) -> Probe<'static> {
        let overrelaxation = self.schedule().overrelaxation;
        let sweeps = (2 * self.slowest_time() / (1 + overrelaxation)).max(240);
        Probe { sweeps, overrelaxation, ..Probe::default() }
    }

    fn costs(&self) -> Costs {
        let (links, colours) = (self.lattice.links() as f64, self.group.colours() as f64);
        let mut costs = Costs::new(links);
        let stored = if self.group.is_symplectic() { 0.5 } else { 1.0 };
        (costs.state_bytes, costs.nanoseconds_per_update) = match self.vectorised {
            Some(_) => (8.0 * stored * colours.powi(2) * links, stored * colours.powi(3)),
            None => (16.0 * colours.powi(2) * links, 100.0 + 20.0 * colours.powi(3)),
        };
        costs
    }

    fn words(&self) -> Words {
        Words::new("plaquette", "plaquette", "link")
    }
}

impl YangMills {
    /// Roughly the sweeps of any kind in which the Polyakov loop forgets its past, between the
    /// phases. It diffuses, so they grow as the longest length squared.
    fn slowest_time(&self) -> usize {
        let longest = self.lattice.extents().iter().copied().fold(0, usize::max);
        if self.lattice.dimensions() == 2 { 0 } else { 2 * longest * longest }
    }

    fn between_plaquettes(&self, lo: f64, hi: f64) -> Result<Window> {
        Window::new(lo * self.size(), hi * self.size())
    }
}
