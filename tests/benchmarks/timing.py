"""Timing a command beside a peer. The two run in turn, so that load falls on both alike."""

import statistics
import subprocess
import sys
import time


def seconds(command, directory, *, allowed=(0,), env=None):
    """The wall time of a whole process, which must end with one of the `allowed` statuses."""
    start = time.perf_counter()
    done = subprocess.run(command, cwd=directory, capture_output=True, env=env)
    elapsed = time.perf_counter() - start
    if done.returncode not in allowed:
        complaint = done.stderr[-500:].decode(errors="replace")
        sys.exit(f"{' '.join(map(str, command))} failed: {complaint}")
    return elapsed


def ratio(name, ours, peer, runs=3):
    """Print and return the median of ours over the peer's. Both are functions that give seconds."""
    pairs = [(ours(), peer()) for _ in range(runs)]
    result = statistics.median(a / b for a, b in pairs)
    a, b = map(statistics.median, zip(*pairs, strict=True))
    print(f"{name}: {a:.2f} s over {b:.2f} s = {result:.2f}", flush=True)
    return result
