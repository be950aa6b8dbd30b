"""DuckDB with httpfs. Like s3rows without its cache, it keeps no object between runs."""
import pathlib

import duckdb
import duckdb_extension_excel
import duckdb_extension_httpfs
from timed import job, report

store = job["store"]
connection = duckdb.connect(config={"autoinstall_known_extensions": False, "enable_external_file_cache": False})
connection.execute("SET enable_progress_bar = false")
for package in (duckdb_extension_httpfs, duckdb_extension_excel):
    extension = next(pathlib.Path(package.__file__).parent.rglob("*.duckdb_extension"))
    connection.execute(f"LOAD '{extension}'")
connection.execute(
    "CREATE SECRET (TYPE s3, KEY_ID ?, SECRET ?, REGION ?, ENDPOINT ?, URL_STYLE 'path', USE_SSL false)",
    [store["accesskey"], store["secretkey"], store["region"], store["endpoint"].removeprefix("http://")],
)

report(lambda: connection.execute(job["sql"]).fetchall())
