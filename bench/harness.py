"""What the benchmark scripts share: where the corpora are, and how a command is timed."""
import argparse
import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

HOME = Path(os.environ.get("SGREP_BENCH", Path.home() / ".cache/sgrep-bench"))
DATA = HOME / "data"


@dataclass
class Run:
    seconds: float
    status: int
    answer: str


def parser(description: str | None) -> argparse.ArgumentParser:
    common = argparse.ArgumentParser(description=description)
    common.add_argument("--sgrep", type=Path, default=Path("target/release/sgrep"))
    return common


def environment(sgrep: Path) -> dict[str, str]:
    """Puts sgrep and the peers on the path, and keeps the caller's configuration files out."""
    if not (HOME / "ready").exists():
        sys.exit("the corpora are missing: run bench/prepare")
    if not sgrep.exists():
        sys.exit(f"{sgrep} is missing: build it with cargo build --release")
    path = os.pathsep.join([str(sgrep.resolve().parent), str(HOME / "bin"), os.environ["PATH"]])
    return {"PATH": path, "LC_ALL": "C.UTF-8", "HOME": str(HOME), "SGREP_SIMD": os.environ.get("SGREP_SIMD", "")}


def timed(command: list[str], env: dict[str, str], limit: float = 600, keep_output: bool = True) -> Run:
    """The wall time of one run. A run that passes `limit` is stopped, and has a negative status."""
    output = subprocess.PIPE if keep_output else subprocess.DEVNULL
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=DATA, env=env, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.DEVNULL) as child:
        # The time-out of `subprocess` polls, which would add to short runs.
        watchdog = threading.Timer(limit, child.kill)
        watchdog.start()
        answer, _ = child.communicate()
        seconds = time.perf_counter() - start
        watchdog.cancel()
    return Run(seconds, child.returncode, (answer or b"").decode(errors="replace").strip())


def best_of(runs: int, commands: list[list[str]], env: dict[str, str]) -> list[float]:
    """The best time of each command, from alternating runs."""
    rounds = [[timed(command, env).seconds for command in commands] for _ in range(runs)]
    return [min(times) for times in zip(*rounds)]
