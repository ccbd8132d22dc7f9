#!/usr/bin/env bash
# Tests slurm_sweep.sh on a real one-node Slurm. Its daemons live in network, host-name and process
# namespaces of their own, so they see nothing but loopback and end with the test.
#
# Needs root, a release build, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
set -euo pipefail

if [ "${1:-}" != --isolated ]; then
    exec unshare --net --uts --pid --fork --mount-proc "$0" --isolated
fi

project=$(cd "$(dirname "$0")/.." && pwd)
binary=$project/target/release/flashsweep
work=$(mktemp -d)
trap 'cd /; rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"

fail() {
    echo "FAILED: $*" >&2
    tail -n 20 ./*.log ./*.shards/*/*.log >&2 || true
    exit 1
}

within_two_minutes() {
    for _ in $(seq 240); do
        if "$@"; then return; fi
        sleep 0.5
    done
    fail "timed out waiting for $*"
}

node_is_idle() { [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }

start_slurm() {
    hostname localhost
    ip link set lo up
    # The resolver gives no IPv4 answers while 127.0.0.1 is the only address.
    ip address add 127.0.0.2/8 dev lo
    mkdir state spool
    (umask 077 && head -c 128 /dev/urandom >munge.key)
    munged --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
        --pid-file="$work/munge.pid" --log-file="$work/munge.log" --seed-file="$work/munge.seed"
    export SLURM_CONF=$work/slurm.conf
    cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=localhost Default=YES State=UP
CONF
    slurmctld
    slurmd
    within_two_minutes node_is_idle
}

sweep() {
    "$project/scripts/slurm_sweep.sh" "an experiment.json" 4 "all results.json" >/dev/null
    within_two_minutes queue_is_empty
}

start_slurm
echo '{"traces": "zipf:requests=50k", "policies": "lru,flash", "sizes": "64..512x2", "seeds": 2}' >"an experiment.json"
"$binary" run "an experiment.json" --json >single.json

# Stands in for the binary: records each shard that is started, and fails the third on request.
export FLASHSWEEP=$work/recorder
cat >"$FLASHSWEEP" <<RECORDER
#!/bin/sh
[ "\$1" = merge ] || echo "\$SLURM_ARRAY_TASK_ID" >>started
[ "\$SLURM_ARRAY_TASK_ID" != 3 ] || [ ! -e break ] || exit 1
exec "$binary" "\$@"
RECORDER
chmod +x "$FLASHSWEEP"

touch break
sweep
[ "$(sort started | xargs)" = "1 2 3 4" ] || fail "the first run should start every shard"
[ ! -e "all results.json" ] || fail "there should be no results while a shard is missing"
grep -q "missing: 3/4" ./*.shards/*/merge.log || fail "the merge should name the missing shard"

rm break started
sweep
[ "$(cat started)" = 3 ] || fail "the second run should start only the missing shard"
cmp single.json "all results.json" || fail "the merged results should be those of a single run"

rm started "all results.json"
sweep
[ ! -e started ] || fail "the third run should only merge"
cmp single.json "all results.json" || fail "merging alone should give the same results"
echo "slurm_sweep.sh: all three runs behaved"
