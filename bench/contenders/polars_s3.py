"""Polars' SQL, over the objects of the job's `url` as the table t."""
import urllib.request

import polars
from timed import job, report

store = job["store"]
url = job["url"]
access = {
    "credential_provider": None,
    "storage_options": {
        "aws_endpoint_url": store["endpoint"],
        "aws_region": store["region"],
        "aws_access_key_id": store["accesskey"],
        "aws_secret_access_key": store["secretkey"],
        "aws_allow_http": "true",
    },
}
SCANS = {"csv": polars.scan_csv, "jsonl": polars.scan_ndjson, "parquet": polars.scan_parquet}


def table():
    extension = url.removesuffix(".gz").rsplit(".", 1)[1]
    if extension in SCANS:
        return SCANS[extension](url, **access)
    # Polars does not fetch workbooks itself.
    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with without_proxy.open(url.replace("s3:/", store["endpoint"])) as response:
        return polars.read_excel(response.read())


report(lambda: polars.SQLContext(t=table()).execute(job["sql"], eager=True).rows())
