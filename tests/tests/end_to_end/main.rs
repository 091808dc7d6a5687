//! `llr` as its users run it.

mod bad_input;
#[allow(dead_code)]
#[path = "../../../xtask/src/exact.rs"]
mod exact;
mod fits;
mod gauge;
mod growing;
mod harness;
mod hdf5;
mod imports;
#[cfg(unix)]
mod interruptions;
#[cfg(feature = "mpi")]
#[allow(dead_code)]
#[path = "../../../xtask/src/local_mpi.rs"]
mod local_mpi;
mod machines;
#[cfg(feature = "mpi")]
mod mpi;
mod outputs;
mod own_model;
mod physics;
#[allow(dead_code)]
#[path = "../../../xtask/src/published.rs"]
mod published;
mod regression;
#[cfg(feature = "mpi")]
mod scripts;
mod spins;
mod stored_formats;
