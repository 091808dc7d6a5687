//! Refuses work that will not fit, before anything large is allocated.

use anyhow::Result;
use llr_core::{Costs, Team};
use llr_lattice::Lattice;
use serde::{Deserialize, Serialize};
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::failure::refuse;

/// Tallies, reports and slopes, which every rank holds of every walker.
const BYTES_PER_WALKER: f64 = 4096.0;
/// The records, and their bootstrap.
const ANALYSIS_BYTES: f64 = 48e6;
/// Neighbour tables, and the copies of one field on its way to a checkpoint or to another rank.
const SPARE_FIELDS: f64 = 4.0;

/// What one process may use, in bytes; infinite where the system does not say.
#[derive(Clone, Serialize, Deserialize)]
struct Room {
    host: String,
    /// For all processes of the host.
    machine: f64,
    /// For all processes of the job on this host: the least limit of its cgroup and those above.
    job: f64,
    /// For this process alone.
    ulimit: f64,
}

/// For this process, as one of so many `ranks`.
pub fn check(lattice: &Lattice, costs: Costs, walkers: f64, ranks: usize) -> Result<()> {
    require(lattice, walkers, bytes_per_rank(costs, walkers, ranks), &[Room::here()])
}

/// For the ranks of each host together. Every rank must call it.
pub fn check_team(lattice: &Lattice, costs: Costs, walkers: f64, team: &Team) -> Result<()> {
    let each = bytes_per_rank(costs, walkers, team.size());
    require(lattice, walkers, each, &team.gather(Room::here())?)
}

fn bytes_per_rank(costs: Costs, walkers: f64, ranks: usize) -> f64 {
    let fields = (walkers / ranks as f64).ceil() + SPARE_FIELDS;
    fields * costs.state_bytes + walkers * BYTES_PER_WALKER + ANALYSIS_BYTES
}

fn require(lattice: &Lattice, walkers: f64, each: f64, rooms: &[Room]) -> Result<()> {
    for room in rooms {
        let neighbours = rooms.iter().filter(|other| other.host == room.host).count();
        for (ranks, limit, source, remedy) in [
            (neighbours, room.machine, "the machine has", "MPI ranks on more machines"),
            (
                neighbours,
                room.job,
                "the job's cgroup allows",
                "a higher limit, such as Slurm's --mem",
            ),
            (1, room.ulimit, "`ulimit -v` or `-d` leaves", "fewer --threads, or a higher limit"),
        ] {
            let needed = ranks as f64 * each;
            if needed > limit {
                let place = match ranks {
                    1 => String::new(),
                    _ => format!(" for the {ranks} ranks on {}", room.host),
                };
                refuse!(
                    "{lattice} with {walkers} walkers (windows x repeats) needs {:.2} GB of memory{place}, \
                     and {source} {:.2} GB: use a smaller lattice, fewer windows or repeats, or {remedy}",
                    needed / 1e9,
                    limit / 1e9
                );
            }
        }
    }
    Ok(())
}

impl Room {
    fn here() -> Self {
        // Each thread reserves address space at its first allocation, which must be counted.
        rayon::broadcast(|_| drop(std::hint::black_box(Box::new(0_u8))));
        let known =
            |bytes: Option<u64>| bytes.filter(|&b| b > 0).map_or(f64::INFINITY, |b| b as f64);
        let (mut system, id) = (System::new().ok(), sysinfo::get_current_pid().ok());
        if let Some((system, id)) = system.as_mut().zip(id) {
            system.refresh_memory();
            let memory = ProcessRefreshKind::nothing().with_memory();
            system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, memory);
        }
        let process = system.as_ref().zip(id).and_then(|(system, id)| system.process(id));
        let cgroup = process.and_then(|own| own.cgroup_limits());
        let cgroup = cgroup.or_else(|| system.as_ref()?.cgroup_limits());
        let used = process.map_or([0; 2], |own| [own.virtual_memory(), own.memory()]);
        let left = ulimits().into_iter().zip(used).map(|(limit, used)| known(limit) - used as f64);
        Self {
            host: host(),
            machine: known(system.as_ref().map(System::available_memory)),
            job: known(cgroup.map(|limits| limits.total_memory)),
            ulimit: left.fold(f64::INFINITY, f64::min).max(0.0),
        }
    }
}

/// This machine's name.
pub fn host() -> String {
    System::host_name().unwrap_or_default()
}

/// Those of the address space and of the data. Only Linux enforces them.
fn ulimits() -> [Option<u64>; 2] {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current)
    }
    #[cfg(not(target_os = "linux"))]
    [None; 2]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ranks_of_a_host_share_its_memory_and_their_cgroup_but_not_their_ulimit() {
        let refusal = |hosts: &str, [machine, job, ulimit]: [f64; 3]| {
            let room = |host: char| Room { host: host.into(), machine, job, ulimit };
            let rooms: Vec<Room> = hosts.chars().map(room).collect();
            require(&"8^4".parse().unwrap(), 60.0, 1e9, &rooms).err().map(|error| error.to_string())
        };
        assert_eq!(refusal("abab", [2.5e9, 2.5e9, 1.5e9]), None);
        let crowded = refusal("abbb", [2.5e9, 9e9, 9e9]).unwrap();
        assert!(crowded.contains("3.00 GB of memory for the 3 ranks on b"), "{crowded}");
        assert!(refusal("abab", [9e9, 1.5e9, 9e9]).unwrap().contains("cgroup allows 1.50 GB"));
        assert!(refusal("ab", [9e9, 9e9, 0.5e9]).unwrap().contains("ulimit"));
    }
}
