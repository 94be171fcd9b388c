#!/usr/bin/env bash
# Usage: slurm_node.sh FOLDER COMMAND [ARGUMENT...]
#
# Runs a command beside a real one-node SLURM, as root. The node lives in new network, mount and
# process namespaces: it can reach nothing, changes nothing outside FOLDER, and ends with the command.
set -euo pipefail

if [ $$ != 1 ]; then
    exec unshare --net --mount --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi
state=$1
shift
node=$(hostname -s)
mkdir -p "$state"/{controller,spool}

ip link set lo up
ip address add 127.0.0.2/8 dev lo # SLURM resolves no name while 127.0.0.1 is the only address

cat >"$state/slurm.conf" <<CONF
ClusterName=clearway
SlurmctldHost=$node(127.0.0.1)
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=6000
PartitionName=tests Nodes=$node State=UP
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmctldPidFile=$state/controller.pid
SlurmdSpoolDir=$state/spool
SlurmdPidFile=$state/spool.pid
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=sched_interval=1,batch_sched_delay=0
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
MinJobAge=43200
CONF
# Nothing here uses cgroups. But on a host with cgroup v2, slurmd would pick that plugin, which
# cannot start without systemd.
echo CgroupPlugin=cgroup/v1 >"$state/cgroup.conf"
# Snakemake's plugin removes SLURM_CONF from a job's environment, so the usual path must work.
mount --bind "$state" /etc/slurm

wait_for() {
    for _ in $(seq 200); do
        if eval "$1" >/dev/null 2>&1; then return; fi
        sleep 0.2
    done
    echo "SLURM did not start: $1" >&2
    tail "$state"/*.log >&2
    exit 1
}

install -m 600 <(head -c 256 /dev/urandom) "$state/munge.key"
munged --foreground --force --socket "$state/munge.socket" --key-file "$state/munge.key" \
    --pid-file "$state/munge.pid" --seed-file "$state/munge.seed" &>"$state/munge.log" &
wait_for 'munge --no-input --socket "$state/munge.socket"'
slurmctld -D &>"$state/controller.log" &
slurmd -D &>"$state/node.log" &
wait_for 'sinfo --noheader --format %T | grep -x idle'

"$@"
