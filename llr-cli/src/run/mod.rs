//! What long simulations need around them: a plan, a memory check, clocks, signals and progress.

mod brief;
mod forecast;
mod job;
mod memory;
mod pace;
mod progress;
mod scouting;

pub use forecast::{describe_stage, rounds_left};
pub use job::Job;
pub use memory::{check_memory, check_memory_in_advance};
pub use pace::{Pace, Stop, unix_time};
pub use progress::Progress;
