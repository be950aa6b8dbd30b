# LocalStack's S3 on 127.0.0.1:4566, with examples/data in the bucket `demo`:
#   docker compose -f localstack/compose.yaml up --wait
services:
  localstack:
    # The last release that needs no account.
    image: localstack/localstack:4.14.0
    ports:
      - 127.0.0.1:4566:4566
    environment:
      SERVICES: s3
      DISABLE_EVENTS: '1'
      SKIP_SSL_CERT_DOWNLOAD: '1'
    volumes:
      - ../examples/data:/seed:ro
      - ./seed.sh:/etc/localstack/init/ready.d/seed.sh:ro
    healthcheck:
      test: [CMD, test, -e, /tmp/seeded]
      interval: 2s
      retries: 60
