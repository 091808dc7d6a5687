//! Teams whose ranks are threads, which needs no MPI.

use std::fs;
use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rand::RngExt;

use super::{Deal, Link, Team};
use crate::{Checkpoint, Error, Model, Plan, Random, Record, Simulation, Start, Walk, Window};

struct Channels {
    rank: usize,
    to: Vec<Sender<Vec<u8>>>,
    from: Vec<Mutex<Receiver<Vec<u8>>>>,
}

impl Link for Channels {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.to.len()
    }

    fn all_gather(&self, bytes: &[u8]) -> Vec<Vec<u8>> {
        (0..self.size()).for_each(|rank| self.send(rank, bytes));
        (0..self.size()).map(|rank| self.receive(rank)).collect()
    }

    fn send(&self, to: usize, bytes: &[u8]) {
        self.to[to].send(bytes.into()).unwrap();
    }

    /// The limit only turns a deadlock into a failure.
    fn receive(&self, from: usize) -> Vec<u8> {
        self.from[from].lock().unwrap().recv_timeout(Duration::from_secs(120)).unwrap()
    }

    fn swap(&self, with: usize, bytes: &[u8]) -> Vec<u8> {
        self.send(with, bytes);
        self.receive(with)
    }

    fn abort(&self, _: i32) {}
}

/// What `work` gives on each rank.
fn on_ranks<T: Send>(ranks: usize, work: impl Fn(Team) -> T + Sync) -> Vec<T> {
    let mut links: Vec<Channels> =
        (0..ranks).map(|rank| Channels { rank, to: Vec::new(), from: Vec::new() }).collect();
    for (from, to) in (0..ranks * ranks).map(|pair| (pair / ranks, pair % ranks)) {
        let (sender, receiver) = channel();
        links[from].to.push(sender);
        links[to].from.push(receiver.into());
    }
    std::thread::scope(|scope| {
        let start = |link| scope.spawn(|| work(Team { link: Some(Arc::new(link)) }));
        let threads: Vec<_> = links.into_iter().map(start).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// `E` is the sum of eight numbers between -1 and 1.
struct Dice;

impl Model for Dice {
    type State = [f64; 8];

    fn start(&self, _: Start, _: &mut Random) -> [f64; 8] {
        [0.0; 8]
    }

    fn energy(&self, dice: &[f64; 8]) -> f64 {
        dice.iter().sum()
    }

    fn sweep(&self, dice: &mut [f64; 8], walk: &mut Walk) {
        for die in dice {
            let new = walk.random().random_range(-1.0..1.0);
            if walk.metropolis(new - *die) {
                *die = new;
            }
        }
    }
}

/// Resumes, goes on to `rounds` with very unequal effort, and saves. Also tells of any damage.
fn stint(path: &Path, team: Team, rounds: u64) -> (Record, Option<Error>) {
    let mut plan = Plan::new(Window::new(-3.0, 3.0).unwrap().split(7, 0.5).unwrap(), 1);
    (plan.schedule.newton_raphson, plan.schedule.robbins_monro, plan.schedule.repeats) = (4, 14, 2);
    let checkpoint = Checkpoint::new(path);
    let restored = Simulation::resume(&Dice, plan, &checkpoint, team).unwrap();
    let mut simulation = restored.value;
    simulation.economise_warm_up();
    simulation.set_effort(vec![1, 2, 9, 30, 12, 3, 1]).unwrap();
    simulation.run(rounds).unwrap();
    simulation.save(&checkpoint).unwrap();
    (simulation.record().clone(), restored.skipped)
}

fn alone(rounds: u64) -> Record {
    stint(&tempfile::tempdir().unwrap().path().join("state"), Team::solo(), rounds).0
}

fn names(folder: &Path) -> Vec<String> {
    let names = folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    let mut names: Vec<String> = names.map(|name| name.into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn any_number_of_ranks_resumes_any_other_with_the_same_bits() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("state");
    for (ranks, rounds) in [(3, 5), (2, 10), (20, 15), (1, 20), (5, 25), (4, 30)] {
        for (record, damage) in on_ranks(ranks, |team| stint(path, team, rounds)) {
            assert!(record == alone(rounds) && damage.is_none(), "{ranks} ranks: {damage:?}");
        }
    }
    let kept = ["state", "state.previous", "state.walkers-4", "state.walkers-5"];
    assert_eq!(names(folder.path()), kept);
    assert_eq!(names(&folder.path().join(kept[3])), ["0", "1", "2", "3"]);
    (0..2).for_each(|_| drop(stint(path, Team::solo(), 30)));
    assert_eq!(names(folder.path()), kept[..2]);
}

#[test]
fn damage_to_a_ranks_file_falls_back_and_does_not_displace_the_predecessor() {
    let harms: [fn(&Path); 4] = [
        |file| fs::remove_file(file).unwrap(),
        |file| fs::remove_dir_all(file.parent().unwrap()).unwrap(),
        |file| fs::write(file, &fs::read(file).unwrap()[..100]).unwrap(),
        |file| fs::write(file, vec![1; fs::read(file).unwrap().len()]).unwrap(),
    ];
    for (harm, ranks) in harms.into_iter().zip([1, 2, 3, 4]) {
        let folder = tempfile::tempdir().unwrap();
        let path = &folder.path().join("state");
        for rounds in [4, 8] {
            on_ranks(3, |team| stint(path, team, rounds));
        }
        harm(&folder.path().join("state.walkers-2/1"));
        let (record, damage) = on_ranks(ranks, |team| stint(path, team, 6)).swap_remove(0);
        assert!(record == alone(6) && matches!(damage, Some(Error::Damaged { .. })));
        fs::write(path, "").unwrap();
        assert_eq!(stint(path, Team::solo(), 0).0, alone(4));
    }
}

#[test]
fn ranks_that_share_no_folder_save_through_rank_0() {
    let folders = [(); 3].map(|()| tempfile::tempdir().unwrap());
    let path = |rank: usize| folders[rank].path().join("state");
    on_ranks(2, |team| stint(&path(0), team, 3));
    for rounds in [6, 9] {
        let found = on_ranks(3, |team| stint(&path(team.rank()), team, rounds));
        assert!(found.iter().all(|(record, damage)| *record == alone(rounds) && damage.is_none()));
    }
    assert_eq!(names(folders[0].path()), ["state", "state.previous"]);
    assert!(names(folders[1].path()).is_empty());
}

#[test]
fn trades_even_out_the_loads_and_keep_each_ranks_count() {
    let random = &mut crate::seeded(1);
    for ranks in [1, 2, 7, 64, 512] {
        let costs: Vec<usize> = (0..8 * ranks)
            .map(|_| (1.0 + 16.0 * random.random::<f64>().powi(2)) as usize)
            .collect();
        let mut deal = Deal::new(costs.len(), ranks);
        assert!(deal.trades(&vec![6; costs.len()]).is_empty());
        deal.trades(&costs).into_iter().for_each(|pair| deal.trade(pair));
        let mean = costs.iter().sum::<usize>() as f64 / ranks as f64;
        for rank in 0..ranks {
            let own = (0..costs.len()).filter(|&walker| deal.owner(walker) == rank);
            let own: Vec<usize> = own.map(|walker| costs[walker]).collect();
            assert!(own.len() == 8 && own.iter().sum::<usize>() as f64 <= 1.1 * mean, "{own:?}");
        }
    }
}
