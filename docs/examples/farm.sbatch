#!/bin/bash
# Independent seeds as the tasks of one job. It needs no MPI. The arguments go to `llr run`.
#SBATCH --ntasks=16 --cpus-per-task=8 --time=4:00:00 --signal=USR1@120

# Without B:, Slurm signals the tasks. Each begins as a shell, which llr must replace.
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" bash -c \
    'exec llr run "$@" --no-mpi --threads "$SLURM_CPUS_PER_TASK" \
        --seed "$((SLURM_PROCID + 1))" --out "runs/seed$((SLURM_PROCID + 1))"' bash "$@"
