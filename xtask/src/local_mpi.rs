//! Open MPI on this machine alone, for tests: ranks talk over shared memory and loopback only.

use std::process::Command;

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

/// The processes that an `mpirun` has started, in their order.
pub fn ranks_of(mpirun: u32) -> std::io::Result<Vec<u32>> {
    let children = Command::new("pgrep").args(["-P", &mpirun.to_string()]).output()?.stdout;
    Ok(String::from_utf8_lossy(&children).lines().filter_map(|id| id.parse().ok()).collect())
}
