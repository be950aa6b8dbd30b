#!/bin/sh
# Run inside the container, once LocalStack is ready.
set -e
awslocal s3 mb s3://demo
awslocal s3 sync /seed s3://demo
touch /tmp/seeded
