#!/bin/bash
# Solves a model on a Slurm cluster, and goes on from its checkpoint after pre-emption or the time limit:
#   sbatch resume.slurm model.mps.gz
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=TERM@120
set -euo pipefail

model=$1
state=$model.checkpoint
result=$model.json
resume=()
[[ ! -f $state ]] || resume=(--resume "$state")

# SIGTERM, at pre-emption or two minutes before the time limit, makes the ranks save and end.
# If they are killed first, the checkpoint of the last ten minutes is still whole.
trap : TERM
rm -f "$result"
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --kill-on-bad-exit branchwork solve "$model" --mpi \
  --checkpoint "$state" --checkpoint-interval 600 "${resume[@]}" --json "$result" --solution "$model.sol"

if grep -q '"status": "interrupted"' "$result"; then
  scontrol requeue "$SLURM_JOB_ID"
fi
