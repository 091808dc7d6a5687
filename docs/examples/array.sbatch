#!/bin/bash
# Independent seeds as a job array. It needs no MPI. The arguments go to `llr run`.
#SBATCH --array=1-16 --cpus-per-task=8 --time=4:00:00 --signal=B:USR1@120

# Slurm signals this shell, which llr must therefore replace.
exec llr run "$@" --no-mpi --threads "$SLURM_CPUS_PER_TASK" \
    --seed "$SLURM_ARRAY_TASK_ID" --out "runs/seed$SLURM_ARRAY_TASK_ID"
