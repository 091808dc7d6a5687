#!/bin/bash
# One run on many nodes, with Open MPI. The arguments go to `llr run`.
#SBATCH --nodes=4 --ntasks-per-node=2 --cpus-per-task=16 --time=24:00:00 --signal=B:USR1@600

# Slurm signals this shell, which mpirun must therefore replace. It passes the signal on.
exec mpirun -n "$SLURM_NTASKS" --bind-to none \
    llr run "$@" --mpi --threads "$SLURM_CPUS_PER_TASK"
