#!/usr/bin/env bash
# Usage: tests/slurm/run.sh [CONFIG REGION]
#
# Starts a one-node Slurm in a temporary folder, builds REGION on it in 8 shards, cancels one
# running job, and compares every stage file with those of a local build. Needs Debian's slurm-wlm
# and munge, and root. CONFIG's sources must lie in or below its folder, which is copied.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
config=${1:-$root/../shared/data/pipeline.toml}
region=${2:-rhein-neckar}
read -ra velohop <<<"${VELOHOP:-velohop}"

fail() {
    echo "test-slurm: $*" >&2
    exit 1
}

[[ -f $config ]] || fail "name a configuration and a region whose shortcuts take some seconds"
for tool in munged mungekey slurmctld slurmd sbatch; do
    command -v "$tool" >/dev/null || fail "$tool is missing: apt-get install slurm-wlm munge"
done
[[ $EUID -eq 0 ]] || fail "slurmd needs root"

work=$(mktemp -d)
export SLURM_CONF=$work/slurm.conf
started=()

stop() {
    local status=$?
    if ((${#started[@]})); then
        ((status == 0)) || timeout 10 scancel --partition=test || true
        kill "${started[@]}" 2>/dev/null || true
        wait
    fi
    if ((status == 0)); then rm -rf "$work"; else echo "test-slurm: the logs are in $work" >&2; fi
}
trap stop EXIT

within_a_minute() {
    for _ in {1..300}; do
        "$@" && return
        sleep 0.2
    done
    fail "timed out waiting for: $*"
}

node_is_idle() {
    [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]
}

start_slurm() {
    local host
    host=$(hostname -s)
    # The daemons listen on the address of the host's name.
    [[ $(getent ahostsv4 "$(hostname)") == 127.* ]] || fail "$(hostname) is not a loopback name"
    mkdir "$work/state" "$work/spool"
    cat >"$SLURM_CONF" <<CONF
ClusterName=velohop-test
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=46817
SlurmdPort=46818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=ALL Default=YES State=UP
CONF
    chmod 755 "$work"
    mungekey --create --keyfile="$work/munge.key"
    munged --foreground --key-file="$work/munge.key" --socket="$work/munge.socket" \
        --pid-file="$work/munged.pid" --seed-file="$work/munged.seed" 2>"$work/munged.log" &
    started+=($!)
    within_a_minute test -S "$work/munge.socket"
    slurmctld -D 2>"$work/slurmctld.log" &
    started+=($!)
    slurmd -D -N "$host" 2>"$work/slurmd.log" &
    started+=($!)
    within_a_minute node_is_idle
}

copy_sources() {
    mkdir "$work/$1"
    tar -C "$(dirname "$config")" --exclude=./artifacts --mode=u+w -cf - . | tar -C "$work/$1" -xf -
    {
        cat "$config"
        printf '\n[slurm]\nshards = 8\npoll_s = 0.5\nsbatch_args = ["--cpus-per-task=1"]\n'
    } >"$work/$1/pipeline.toml"
}

cancel_a_shortcuts_job() {
    local job
    while kill -0 "$1" 2>/dev/null; do
        job=$(squeue --noheader --array --states=RUNNING --format='%i %j' | grep -m1 shortcuts || true)
        if [[ -n $job ]] && scancel "${job%% *}"; then
            echo "test-slurm: cancelled $job"
            return
        fi
        sleep 0.1
    done
}

stage_files() {
    (cd "$work/$1/artifacts/.velohop/$region/files" && sha256sum -- *)
}

copy_sources local
copy_sources cluster
"${velohop[@]}" build "$region" --config "$work/local/pipeline.toml"

start_slurm
"${velohop[@]}" build "$region" --config "$work/cluster/pipeline.toml" --executor slurm \
    2> >(tee "$work/build.log" >&2) &
build=$!
started+=("$build")
cancel_a_shortcuts_job "$build"
wait "$build"

grep -q 'submitted shards 0,1,2,3,4,5,6,7 ' "$work/build.log" || fail "there were fewer than 8 shards"
grep -q 'submitted again' "$work/build.log" || fail "no shard was submitted again"
grep -Eq 'shortcuts: ([0-9]+) of \1 pieces' "$work/build.log" || fail "pieces were computed locally"
diff <(stage_files local) <(stage_files cluster) || fail "the stage files differ"
echo "test-slurm: all $(stage_files cluster | wc -l) stage files equal those of the local build"
