//! What long simulations need around them: a folder's brief, clocks, signals and progress.

mod brief;
pub mod earlier;
mod forecast;
mod job;
mod pace;
mod progress;

pub use forecast::{describe_stage, work_done, work_left};
pub use job::Job;
pub use pace::{Pace, Stop, unix_time};
pub use progress::Progress;
