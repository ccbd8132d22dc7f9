#!/usr/bin/env bash
# Runs an experiment as a Slurm job array, and merges the shards when it ends.
# Run it again after a failure, and only the missing shards are submitted.
#
# usage: slurm_sweep.sh EXPERIMENT.json SHARDS RESULTS.json [SBATCH-OPTION...]
#
# The current folder, the traces and the binary ($FLASHSWEEP, or flashsweep on the PATH) must be
# at the same paths on every node. The merge job's id goes to standard output.
set -euo pipefail

fail() {
    echo "error: $*" >&2
    exit 2
}

# sbatch runs a copy of this script for each job, with one of these two as its first argument.
case "${1:-}" in
--shard-job)
    binary=$2 experiment=$3 shards=$4 parts=$5
    exec "$binary" run --shard "$SLURM_ARRAY_TASK_ID/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}" \
        --output="$parts/$SLURM_ARRAY_TASK_ID.json" -- "$experiment"
    ;;
--merge-job)
    binary=$2 results=$3 parts=$4
    exec "$binary" merge --output="$results" -- "$parts"/*.json
    ;;
esac

[ $# -ge 3 ] || fail "usage: $0 EXPERIMENT.json SHARDS RESULTS.json [SBATCH-OPTION...]"
experiment=$1 shards=$2 results=$3
shift 3
[ -f "$experiment" ] || fail "cannot read $experiment"
[[ $shards =~ ^[1-9][0-9]{0,5}$ ]] || fail "SHARDS must be a whole number from 1 to 999999, not '$shards'"
[ ! "$results" -ef "$experiment" ] || fail "$results is the experiment, and would be lost"
command -v sbatch >/dev/null || fail "sbatch is not on the PATH"
binary=$(command -v "${FLASHSWEEP:-flashsweep}") || fail "cannot find flashsweep; set FLASHSWEEP"

# An edited experiment or another number of shards gets a folder of its own.
parts="$results.shards/$(sha256sum <"$experiment" | cut -c1-12)-$shards"
mkdir -p -- "$parts"
logs=${parts//%/%%}

# A shard's file appears whole or not at all, so its presence means that it is done.
missing=()
for ((shard = 1; shard <= shards; shard++)); do
    [ -f "$parts/$shard.json" ] || missing+=("$shard")
done

dependency=()
if [ ${#missing[@]} -gt 0 ]; then
    indices=$(IFS=,; echo "${missing[*]}")
    [ ${#missing[@]} -lt "$shards" ] || indices="1-$shards"
    array=$(sbatch --parsable --job-name=flashsweep --output="$logs/%a.log" "$@" --array="$indices" \
        "$0" --shard-job "$binary" "$experiment" "$shards" "$parts")
    # After any ending: a merge that names the missing shards beats one that waits for ever.
    dependency=(--dependency="afterany:${array%%;*}")
fi
merge=$(sbatch --parsable --job-name=flashsweep-merge --output="$logs/merge.log" "$@" "${dependency[@]}" \
    "$0" --merge-job "$binary" "$results" "$parts")
echo "submitted ${#missing[@]} of $shards shards; job ${merge%%;*} writes $results; logs are in $parts" >&2
echo "${merge%%;*}"
