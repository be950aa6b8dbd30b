"""Writes the Parquet files of this folder. Needs pyarrow, Polars and DuckDB; run it here."""
import datetime as dt
import uuid
from decimal import Decimal as D

import duckdb
import polars
import pyarrow as pa
import pyarrow.parquet as pq

NAN = float("nan")
NOON = dt.datetime(2024, 2, 29, 12, 0, 0, 250000)
EARLY = dt.datetime(1969, 12, 31, 23, 59, 59, 1000)

# Each column has a value, a null and an extreme.
FLAT = pa.table({
    "yes": pa.array([True, None, False]),
    "i8": pa.array([1, None, -128], pa.int8()),
    "i16": pa.array([1, None, -32768], pa.int16()),
    "i32": pa.array([1, None, -2**31], pa.int32()),
    "i64": pa.array([1, None, -2**63], pa.int64()),
    "u8": pa.array([1, None, 255], pa.uint8()),
    "u16": pa.array([1, None, 65535], pa.uint16()),
    "u32": pa.array([1, None, 2**32 - 1], pa.uint32()),
    "u64": pa.array([1, None, 2**64 - 1], pa.uint64()),
    "f32": pa.array([0.1, None, float("inf")], pa.float32()),
    "f64": pa.array([0.1, None, NAN]),
    "small": pa.array([D("19.99"), None, D("-0.05")], pa.decimal128(9, 2)),
    "large": pa.array([D("19.99"), None, D("-" + "9" * 30)], pa.decimal128(38, 4)),
    "word": pa.array(["\ufeffZoë", None, ""]),
    "raw": pa.array([b"\x00\xff", None, b""]),
    "day": pa.array([dt.date(2024, 2, 29), None, dt.date(1, 1, 1)]),
    "clock": pa.array([dt.time(1, 2, 3), None, dt.time(23, 59, 59)], pa.time64("us")),
    "ms": pa.array([NOON, None, EARLY], pa.timestamp("ms")),
    "us": pa.array([NOON, None, EARLY], pa.timestamp("us")),
    "ns": pa.array([NOON, None, EARLY], pa.timestamp("ns")),
    "zoned": pa.array([NOON, None, EARLY], pa.timestamp("us", "Asia/Tokyo")),
})

PERSON = pa.struct([("name", pa.string()), ("age", pa.int32()), ("pets", pa.list_(pa.string()))])
NESTED = pa.table({
    "id": pa.array([1, 2, 3], pa.int32()),
    "who": pa.array([{"name": "Ada", "age": 36, "pets": ["cat", None]}, None, {"name": None, "age": 9, "pets": []}], PERSON),
    "tags": pa.array([["a", None, "b"], None, []]),
    "grid": pa.array([[[1, 2], None, []], [], None]),
    "items": pa.array([[{"n": 2, "price": D("1.50")}, None], None, []]),
})


def write(name, table, **options):
    pq.write_table(table, f"{name}.parquet", **{"store_schema": False, **options})


def one(name, values, type=None, **options):
    write(name, pa.table({"x": pa.array(values, type)}), **options)


write("flat-pyarrow", FLAT)
write("flat-plain", FLAT, use_dictionary=False, write_statistics=False, compression="none", data_page_version="2.0")
write("flat-int96", FLAT, use_deprecated_int96_timestamps=True, store_decimal_as_integer=True)
polars.from_arrow(FLAT).write_parquet("flat-polars.parquet")
write("nested-pyarrow", NESTED)
write("nested-small-pages", NESTED, data_page_size=1, write_batch_size=1, data_page_version="2.0")
polars.from_arrow(NESTED).write_parquet("nested-polars.parquet")

write("odd-types", pa.table({
    "half": pa.array([1.5, None], pa.float16()),
    "id": pa.array([uuid.UUID(int=255).bytes, None], pa.uuid()),
    "pair": pa.array([b"ab", None], pa.binary(2)),
    "nothing": pa.array([None, None]),
    "doc": pa.array(['{"a": 1}', None], pa.json_()),
    "ages": pa.array([[(1, 2.5), (2, None)], []], pa.map_(pa.int32(), pa.float64())),
    "wide": pa.array([D("19.99"), D("-5")], pa.decimal256(65, 30)),
}))

# Row n has n * 7919, its text and its half. Pages are small, and the columns cannot be null.
ROWS = range(300)
COUNTED = pa.table(
    [[n * 7919 for n in ROWS], [f"row {n}" for n in ROWS], [n / 2 for n in ROWS]],
    pa.schema([pa.field(name, type, False) for name, type in [("n", pa.int64()), ("s", pa.string()), ("h", pa.float64())]]),
)
PAGED = {"data_page_size": 1000, "write_batch_size": 100, "use_dictionary": False}
for codec in ["snappy", "gzip", "brotli", "zstd", "lz4"]:
    write(f"counted-{codec}", COUNTED, compression=codec, write_page_checksum=codec == "zstd", **PAGED)
write("counted-delta", COUNTED, column_encoding={"n": "DELTA_BINARY_PACKED", "s": "DELTA_BYTE_ARRAY"}, **PAGED)
write("counted-split", COUNTED, **PAGED,
      column_encoding={"n": "BYTE_STREAM_SPLIT", "s": "DELTA_LENGTH_BYTE_ARRAY", "h": "BYTE_STREAM_SPLIT"})

one("nan", [1.0, NAN, 1.0, 2.0, NAN, NAN], row_group_size=2)
one("nanoseconds", [1, 2, -1], pa.timestamp("ns"))
one("too-many-digits", [D("1" * 40)], pa.decimal256(50, 0))
one("year-10000", [2932897], pa.date32())
write("not-utf8", pa.table({"x": pa.array([b"caf\xe9"]).view(pa.string())}))
duckdb.sql("COPY (FROM FLAT) TO 'flat-duckdb.parquet' (PARQUET_VERSION V2)")
duckdb.sql("COPY (FROM NESTED) TO 'nested-duckdb.parquet'")
duckdb.sql("COPY (SELECT CAST(4294967295 - range AS UINTEGER) AS x FROM range(3)) TO 'unsigned-deltas.parquet' (PARQUET_VERSION V2)")

write("texts", pa.table({"id": [1, 2, 3], "qty": ["1,200", "five", "NA"], "due": ["05/01/24", "06/01/24", None]}))
write("twins-1", pa.table({"id": [1], "Id": [2]}))
write("twins-2", pa.table({"Id": [4], "id": [3]}))
