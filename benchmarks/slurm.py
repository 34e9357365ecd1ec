"""Runs the manual's job script under Slurm, on two nodes that talk by TCP. It needs root, and takes four minutes.

The nodes are network namespaces on this machine, joined to each other and to nothing else. On Debian, first install
slurmctld, slurmd, slurm-client, munge, libpmix-dev, iproute2 and openmpi-bin.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from time import sleep

import psutil
from oroshi.cases.schema import Case
from oroshi.validation.harness import case
from processes import run
from ranks import largest_gap

MANUAL = Path(__file__).parents[1] / "docs" / "cluster.md"
NODES = {"oroshi1": "192.0.2.1", "oroshi2": "192.0.2.2"}  # addresses that are set aside for examples
CONTROLLER, OTHER = NODES
CASE = case("jacksboro", grid__spacing=30)
TOO_LARGE = case("jacksboro", grid__spacing=10)  # for the script's gigabyte a rank, though not for this machine
CONFIGURATION = """
ClusterName=oroshi
SlurmctldHost={controller}
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/%n
TmpFS={home}/%n
SlurmctldPidFile={home}/controller.pid
SlurmdPidFile={home}/%n.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherFrequency=1
JobAcctGatherParams=OverMemoryKill
MailProg=/bin/true
NodeName={nodes} CPUs=1 RealMemory=4000
PartitionName=all Nodes=ALL Default=YES
"""
# What a cluster's `module load openmpi` would do.
MODULE = "() { export MPI4PY_LIBMPI=libmpi.so.40 OMPI_MCA_btl=self,tcp; }"


class Cluster:
    def __init__(self, home: Path) -> None:
        self.home = home
        self.environment = os.environ | {
            "SLURM_CONF": str(home / "slurm.conf"),
            "HOME": str(home),
            "SCRATCH": str(home),
            "BASH_FUNC_module%%": MODULE,
        }

    def command_on(self, node: str, *command: str) -> list[str]:
        """The node has its own name, and knows the other's."""
        become = f'hostname {node} && mount --bind {self.home}/hosts /etc/hosts && exec "$@"'
        return [
            "nsenter",
            f"--net=/run/netns/{node}",
            "unshare",
            "--uts",
            "--mount",
            "bash",
            "-c",
            become,
            "bash",
            *command,
        ]

    def ask(self, *command: str) -> str:
        on_controller = self.command_on(CONTROLLER, *command)
        done = subprocess.run(on_controller, cwd=self.home, env=self.environment, capture_output=True, text=True)
        return done.stdout.strip()

    def submit(self, job: Case, *options: str) -> str:
        """Return the job's number. The options replace the script's own."""
        (self.home / "site.yaml").write_text(job.model_dump_json(exclude_unset=True))
        number = self.ask("sbatch", "--parsable", "--nodes=2", "--ntasks-per-node=1", *options, "job.sh")
        require(number.isdecimal(), "sbatch takes the script")
        return number

    def output(self, number: str) -> str:
        file = self.home / f"slurm-{number}.out"
        return file.read_text() if file.exists() else ""

    def is_running(self, number: str) -> bool:
        return bool(self.ask("squeue", "--noheader", "--jobs", number))

    def ending(self, number: str) -> tuple[int, str]:
        """Wait for the job, and return its exit status and all that it printed."""
        while self.is_running(number):
            sleep(1)
        status = re.findall(r" ExitCode=(\d+)", self.ask("scontrol", "show", "job", number))[0]
        print(self.output(number), flush=True)
        return int(status), self.output(number)

    def bytes_sent(self) -> int:
        (link,) = json.loads(self.ask("ip", "-json", "-statistics", "link", "show", "cable"))
        return link["stats64"]["tx"]["bytes"]


@contextmanager
def cluster_in(home: Path) -> Iterator[Cluster]:
    cluster = Cluster(home)
    home.chmod(0o755)
    (home / "oroshi").symlink_to(sys.prefix)
    (home / "job.sh").write_text(re.findall(r"```sh\n(#!/bin/bash.*?)```", MANUAL.read_text(), re.DOTALL)[0])
    (home / "slurm.conf").write_text(CONFIGURATION.format(controller=CONTROLLER, home=home, nodes=",".join(NODES)))
    (home / "hosts").write_text("127.0.0.1 localhost\n" + "".join(f"{at} {node}\n" for node, at in NODES.items()))
    subprocess.run(["mungekey", "--keyfile", home / "munge.key"], check=True)
    munge_files = [
        f"--{name}={home}/munge.{name.removesuffix('-file')}"
        for name in ("socket", "key-file", "pid-file", "seed-file")
    ]
    daemons = [
        (CONTROLLER, ["munged", "--foreground", "--force", *munge_files]),
        (CONTROLLER, ["slurmctld", "-D"]),
        *((node, ["slurmd", "-D"]) for node in NODES),
    ]
    with ExitStack() as undo:
        for node in NODES:
            (home / node).mkdir()
            ip(f"netns add {node}")
            undo.callback(ip, f"netns delete {node}")
        ip(f"link add cable netns {CONTROLLER} type veth peer name cable netns {OTHER}")
        for node, address in NODES.items():
            ip(f"-netns {node} address add {address}/24 dev cable")
            ip(f"-netns {node} link set cable up")
            ip(f"-netns {node} link set lo up")
        log = undo.enter_context((home / "daemons.log").open("w"))
        for node, daemon in daemons:
            command = cluster.command_on(node, *daemon)
            undo.callback(stop, psutil.Popen(command, env=cluster.environment, stdout=log, stderr=log))
            sleep(1)
        undo.callback(cluster.ask, "scancel", "--me")
        is_up = cluster.ask("sinfo", "--noheader", "--format=%D %t") == "2 idle"
        require(is_up, "Both nodes are up", (home / "daemons.log").read_text())
        yield cluster


def ip(arguments: str) -> None:
    subprocess.run(["ip", *arguments.split()], check=True)


def stop(daemon: psutil.Popen) -> None:
    daemon.terminate()
    daemon.wait(30)


def require(is_true: bool, what: str, details: str = "") -> None:
    if not is_true:
        raise SystemExit(f"{details}\nFAILED: {what}")
    print(f"Passed: {what}", flush=True)


def check_the_limit_on_memory(cluster: Cluster) -> None:
    status, output = cluster.ending(cluster.submit(TOO_LARGE))
    require(status == 2 and output.count("GB is free") == 1, "A grid beyond the job's memory is refused, once")


def check_the_signal(cluster: Cluster) -> None:
    """The tolerance cannot be met. Once the job is solving, its time limit is brought within the signal's reach."""
    number = cluster.submit(CASE.with_keys({"solver.tolerance": 1e-9}))
    while "momentum" not in cluster.output(number) and cluster.is_running(number):
        sleep(0.2)
    cluster.ask("scontrol", "update", f"JobId={number}", "TimeLimit=2")
    status, output = cluster.ending(number)
    is_saved = (cluster.home / "site" / "checkpoint.npz").exists()
    require(status == 1 and is_saved and "Stopped" in output, "Slurm's signal stops the job, with a checkpoint")


def check_the_resume(cluster: Cluster) -> None:
    before = cluster.bytes_sent()
    status, _ = cluster.ending(cluster.submit(CASE))
    require(status == 0, "The same script then converges")
    summary = json.loads((cluster.home / "site" / "summary.json").read_text())
    require(summary["ranks"] == 2 and summary["earlier_iterations"] > 0, "It went on from the checkpoint, on two ranks")
    megabytes = (cluster.bytes_sent() - before) / 1e6
    require(megabytes > 10, f"The ranks used the network: {megabytes:.0f} MB one way")
    run(CASE, threads=2, keep=cluster.home / "serial")
    gap = largest_gap(cluster.home / "site", cluster.home / "serial")
    require(gap < 2 * CASE.solver.tolerance, f"It is within {gap:.3%} of an unbroken run on one rank")


def main() -> None:
    with tempfile.TemporaryDirectory() as home, cluster_in(Path(home)) as cluster:
        check_the_limit_on_memory(cluster)
        check_the_signal(cluster)
        check_the_resume(cluster)


if __name__ == "__main__":
    main()
