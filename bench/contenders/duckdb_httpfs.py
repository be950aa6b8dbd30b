"""DuckDB with httpfs, timed as timed.mjs times the others."""
import json
import pathlib
import resource
import statistics
import sys
import time

import duckdb
import duckdb_extension_httpfs

job = json.loads(sys.argv[1])
store = job["store"]
extension = next(pathlib.Path(duckdb_extension_httpfs.__file__).parent.rglob("httpfs.duckdb_extension"))
connection = duckdb.connect(config={"autoinstall_known_extensions": False})
connection.execute(f"LOAD '{extension}'")
connection.execute(
    "CREATE SECRET (TYPE s3, KEY_ID ?, SECRET ?, REGION ?, ENDPOINT ?, URL_STYLE 'path', USE_SSL false)",
    [store["accesskey"], store["secretkey"], store["region"], store["endpoint"].removeprefix("http://")],
)

times = []
for run in range(-job.get("warmUps", 1), job["runs"]):
    start = time.perf_counter()
    rows = connection.execute(job["sql"]).fetchall()
    if run >= 0:
        times.append(time.perf_counter() - start)

megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
answer = "; ".join(" ".join(map(str, row)) for row in rows)
print(json.dumps({"seconds": statistics.median(times), "megabytes": megabytes, "answer": answer}))
