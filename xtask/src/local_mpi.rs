//! Open MPI on this machine alone, for tests: ranks talk over shared memory and loopback only.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

pub const ENVIRONMENT: [(&str, &str); 11] = [
    ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
    ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
    ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
    ("OMPI_MCA_hwloc_base_binding_policy", "none"),
    ("OMPI_MCA_pml", "ob1"),
    ("OMPI_MCA_btl", "self,vader"),
    ("OMPI_MCA_osc", "sm"),
    ("OMPI_MCA_oob_tcp_if_include", "lo"),
    ("OMPI_MCA_mpi_yield_when_idle", "1"),
    ("OMPI_MCA_btl_vader_single_copy_mechanism", "none"),
    ("OMPI_MCA_odls_base_sigkill_timeout", "0"),
];

/// The program and its arguments are still to be added.
pub fn mpirun(ranks: usize) -> Command {
    let mut command = Command::new("mpirun");
    command.envs(ENVIRONMENT).args(["-n", &ranks.to_string()]);
    command
}

/// The living processes that an `mpirun` has started, in their order.
pub fn ranks_of(mpirun: u32) -> io::Result<Vec<u32>> {
    let children =
        Command::new("pgrep").args(["-r", "D,R,S", "-P", &mpirun.to_string()]).output()?.stdout;
    Ok(String::from_utf8_lossy(&children).lines().filter_map(|id| id.parse().ok()).collect())
}

/// Waits for an `mpirun` of which a rank was killed. Now and then that of Open MPI 4.1 deadlocks
/// after all its ranks are dead, and is then killed too. Ranks that live on are an error.
pub fn wait_after_kill(mpirun: &mut Child) -> io::Result<ExitStatus> {
    let began = Instant::now();
    while mpirun.try_wait()?.is_none() {
        std::thread::sleep(Duration::from_millis(5));
        if began.elapsed() > Duration::from_secs(10) && ranks_of(mpirun.id())?.is_empty() {
            mpirun.kill()?;
        } else if began.elapsed() > Duration::from_secs(300) {
            return Err(io::Error::other("ranks outlive the one that was killed"));
        }
    }
    mpirun.wait()
}
