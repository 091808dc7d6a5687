use mpi::Threading;
use mpi::datatype::PartitionMut;
use mpi::environment::Universe;
use mpi::point_to_point::{send_receive, send_receive_into};
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};

use super::Link;
use crate::{Error, Result};

/// MPI counts are 32-bit, so larger messages travel in pieces.
const PIECE: usize = 1 << 30;

pub(super) struct World(Universe);

impl World {
    pub fn start() -> Result<Self> {
        match mpi::initialize_with_threading(Threading::Funneled) {
            None => Err(Error::Mpi("it is running already")),
            Some((_, Threading::Single)) => Err(Error::Mpi("the library does not allow threads")),
            Some((universe, _)) => Ok(Self(universe)),
        }
    }
}

impl Link for World {
    fn rank(&self) -> usize {
        self.0.world().rank() as usize
    }

    fn size(&self) -> usize {
        self.0.world().size() as usize
    }

    fn all_gather(&self, bytes: &[u8]) -> Vec<Vec<u8>> {
        let world = self.0.world();
        let mut counts = vec![0_i32; self.size()];
        world.all_gather_into(&(bytes.len() as i32), &mut counts[..]);
        let starts: Vec<i32> = counts
            .iter()
            .scan(0, |end, count| Some(std::mem::replace(end, *end + count)))
            .collect();
        let mut all = vec![0_u8; counts.iter().sum::<i32>() as usize];
        let mut parts = PartitionMut::new(&mut all[..], &counts[..], &starts[..]);
        world.all_gather_varcount_into(bytes, &mut parts);
        let part =
            |(&start, &count): (&i32, &i32)| all[start as usize..][..count as usize].to_vec();
        starts.iter().zip(&counts).map(part).collect()
    }

    fn send(&self, to: usize, bytes: &[u8]) {
        let world = self.0.world();
        let peer = world.process_at_rank(to as i32);
        peer.send(&(bytes.len() as u64));
        bytes.chunks(PIECE).for_each(|piece| peer.send(piece));
    }

    fn receive(&self, from: usize) -> Vec<u8> {
        let world = self.0.world();
        let peer = world.process_at_rank(from as i32);
        let mut bytes = vec![0_u8; peer.receive::<u64>().0 as usize];
        for piece in bytes.chunks_mut(PIECE) {
            peer.receive_into(piece);
        }
        bytes
    }

    fn swap(&self, with: usize, bytes: &[u8]) -> Vec<u8> {
        let world = self.0.world();
        let peer = world.process_at_rank(with as i32);
        let (length, _): (u64, _) = send_receive(&(bytes.len() as u64), &peer, &peer);
        let mut theirs = vec![0_u8; length as usize];
        for start in (0..bytes.len().max(theirs.len())).step_by(PIECE) {
            let piece = |length: usize| start.min(length)..(start + PIECE).min(length);
            let (sent, received) = (piece(bytes.len()), piece(theirs.len()));
            send_receive_into(&bytes[sent], &peer, &mut theirs[received], &peer);
        }
        theirs
    }

    fn abort(&self, code: i32) {
        self.0.world().abort(code)
    }
}
