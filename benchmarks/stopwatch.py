"""Runs a command, and prints its exit code, wall and CPU seconds and peak bytes as JSON.

It is a small process of its own because a child's peak memory starts from that of its parent.
"""

import json
import resource
import subprocess
import sys
import time

if __name__ == "__main__":
    began = time.perf_counter()
    code = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
    wall = time.perf_counter() - began
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps([code, wall, usage.ru_utime + usage.ru_stime, peak]))
