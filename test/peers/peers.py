"""DuckDB, Polars and pyarrow on local folders.

    peers.py read FOLDER FORMAT PEER...    prints each one's columns and rows, as text
    peers.py write FROM TO                 each rewrites the Parquet file FROM under TO, partitioned by shop
"""
import datetime, decimal, json, sys

import duckdb
import polars
import pyarrow.dataset
import pyarrow.parquet


def plain(value):
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if isinstance(value, decimal.Decimal):
        return format(value, "f")
    if isinstance(value, bytes):
        return value.hex()
    return value if value is None or isinstance(value, bool) else str(value)


def by_duckdb(folder, kind):
    return duckdb.sql(f"FROM read_{kind}('{folder}/**/*', hive_partitioning = true)").to_arrow_table()


def by_polars(folder, kind):
    scan = {"parquet": polars.scan_parquet, "csv": polars.scan_csv, "json": polars.scan_ndjson}[kind]
    return scan(folder if kind == "parquet" else f"{folder}/**/*").collect().to_arrow()


def by_pyarrow(folder, kind):
    return pyarrow.dataset.dataset(folder, format=kind, partitioning="hive").to_table()


def described(table):
    rows = [{name: plain(value) for name, value in row.items()} for row in table.sort_by("id").to_pylist()]
    return {"types": {field.name: str(field.type) for field in table.schema}, "rows": rows}


def read(folder, kind, *names):
    readers = {"duckdb": by_duckdb, "polars": by_polars, "pyarrow": by_pyarrow}
    return {name: described(readers[name](folder, kind)) for name in names}


def write(source, folder):
    duckdb.sql(f"COPY (FROM '{source}') TO '{folder}/duckdb' (FORMAT parquet, PARTITION_BY (shop))")
    polars.read_parquet(source).write_parquet(f"{folder}/polars", partition_by="shop")
    pyarrow.parquet.write_to_dataset(pyarrow.parquet.read_table(source), f"{folder}/pyarrow", partition_cols=["shop"])


print(json.dumps({"read": read, "write": write}[sys.argv[1]](*sys.argv[2:])))
