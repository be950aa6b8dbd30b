"""What timed.mjs is to the contenders on Node."""
import json
import resource
import statistics
import sys
import time

job = json.loads(sys.argv[1])


def report(work):
    """Warms up, times `work`, which gives rows, and prints the result."""
    times = []
    for run in range(-job.get("warmUps", 1), job["runs"]):
        start = time.perf_counter()
        rows = work()
        if run >= 0:
            times.append(time.perf_counter() - start)

    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    # A peer may take a workbook's whole numbers for doubles.
    answer = "; ".join(" ".join(str(value).removesuffix(".0") for value in row) for row in rows)
    print(json.dumps({"seconds": statistics.median(times), "megabytes": megabytes, "answer": answer}))
