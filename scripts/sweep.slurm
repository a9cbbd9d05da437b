#!/bin/bash
# One task of a Slurm job array does one shard of a sweep. Number the tasks from 1:
#
#   sbatch --array=1-8 scripts/sweep.slurm results PROGRAM --vary KEY=VALUES ...
#   tandem merge results/*.journal
#
# A task that is requeued, or submitted again with SHARDS set to the first array's size, resumes its journal.
#SBATCH --job-name=tandem-sweep
#SBATCH --requeue
set -euo pipefail

folder=${1:?the first argument is the folder for the journals}
shift
shard=${SLURM_ARRAY_TASK_ID:?submit this with sbatch --array=1-N}
mkdir -p -- "$folder"
exec "${TANDEM:-tandem}" sweep "$@" --jobs "${SLURM_CPUS_PER_TASK:-1}" \
    --shard "$shard/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" --journal "$folder/$shard.journal"
