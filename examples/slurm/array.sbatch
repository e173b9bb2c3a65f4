#!/usr/bin/env bash
#SBATCH --job-name=ragsnet
#SBATCH --array=1-10
#SBATCH --cpus-per-task=4
#SBATCH --mem=8G
#SBATCH --time=01:00:00
#SBATCH --requeue
#
# One shard of a stability run in each task. Arguments go on to ragsnet stability:
#
#   job=$(sbatch --parsable examples/slurm/array.sbatch expression.csv --method direct)
#   sbatch --dependency=afterok:$job --wrap 'ragsnet merge shards/*.parquet -o stable.parquet'
#
# To repeat one task, say how many there were: SHARDS=10 sbatch --array=7 ...
set -euo pipefail

shards=${SHARDS:-$SLURM_ARRAY_TASK_COUNT}
mkdir -p shards
# exec, so that SLURM's SIGTERM reaches ragsnet. A requeued task resumes where it stopped.
exec ragsnet stability "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
    -o "shards/$SLURM_ARRAY_TASK_ID.parquet"
