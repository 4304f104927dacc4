#!/bin/bash
# Runs a case as a chain of Slurm jobs, each of which submits the next until the run is finished.
# Copy this file, edit the lines below for your cluster, and type
#
#     sbatch rbc_dns.slurm CASE.ini [--set SECTION.KEY=VALUE]...
#
# To end the chain, create the file STOP in the output directory. A failure ends it too.
# For jobs shorter than about ten minutes, shorten the 300 s of --signal.
#
#SBATCH --job-name=rbc_dns
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=32
#SBATCH --time=24:00:00
#SBATCH --signal=USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append

# module load openmpi hdf5 fftw
program=${RBC_DNS:-rbc_dns}
launcher=${RBC_LAUNCHER:-srun} # or mpirun, if your MPI was built without Slurm's PMI

set -u -o pipefail

# Slurm writes a duration as [[DAYS-]HH:]MM:SS. Anything else, such as UNLIMITED, gives nothing.
seconds_in() {
  [[ $1 =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]] || return 0
  local part=("${BASH_REMATCH[@]}")
  echo $((((10#${part[2]:-0} * 24 + 10#${part[4]:-0}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
}

# The wall limit is the main guard, and SIGUSR1 five minutes before the end the second one.
read -r time_left time_limit < <(squeue --noheader --jobs "$SLURM_JOB_ID" --format '%L %l')
limit=$(seconds_in "${time_left:-}")
[[ $* == *time.wall_limit* ]] && limit=

log=$(mktemp)
trap 'rm -f "$log"' EXIT
# shellcheck disable=SC2086 # the launcher may carry options
$launcher "$program" "$@" ${limit:+--set "time.wall_limit=$limit"} | tee "$log" || exit

# A job that took no step would be followed by another like it, for ever.
grep -Eq 'Stopped at .*(for time\.|on a signal).* took [0-9]+ steps' "$log" || exit 0

# These may have been given on sbatch's command line. Other options belong in the lines above.
[[ -n $(seconds_in "${time_limit:-}") ]] || time_limit=
sbatch ${time_limit:+"--time=$time_limit"} \
  ${SLURM_JOB_NAME:+"--job-name=$SLURM_JOB_NAME"} \
  ${SLURM_JOB_NUM_NODES:+"--nodes=$SLURM_JOB_NUM_NODES"} \
  ${SLURM_NTASKS:+"--ntasks=$SLURM_NTASKS"} \
  ${SLURM_NTASKS_PER_NODE:+"--ntasks-per-node=$SLURM_NTASKS_PER_NODE"} \
  ${SLURM_JOB_PARTITION:+"--partition=$SLURM_JOB_PARTITION"} \
  ${SLURM_JOB_ACCOUNT:+"--account=$SLURM_JOB_ACCOUNT"} \
  ${SLURM_JOB_QOS:+"--qos=$SLURM_JOB_QOS"} \
  "$0" "$@"
