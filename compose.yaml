# The service beside LocalStack's S3, with the examples in its bucket:
#   S3ROWS_TOKEN=$(openssl rand -hex 16) docker compose up --build
name: s3rows

services:
  localstack:
    image: localstack/localstack:4.14.0
    environment: [SERVICES=s3, DISABLE_EVENTS=1, SKIP_SSL_CERT_DOWNLOAD=1]
    volumes:
      - ./examples/data:/seed:ro
      - ./localstack/seed.sh:/etc/localstack/init/ready.d/seed.sh:ro
    healthcheck: { test: [CMD, test, -e, /tmp/seeded], interval: 2s, retries: 60 }

  s3rows:
    build: .
    environment:
      S3ROWS_TOKEN: ${S3ROWS_TOKEN:?Set S3ROWS_TOKEN to a secret of your choice}
      S3ROWS_ENDPOINT: http://localstack:4566
      S3ROWS_BUCKET: demo
      S3ROWS_REGION: us-east-1
      S3ROWS_ACCESSKEY: localstack
      S3ROWS_SECRETKEY: localstack-takes-any-key
    ports:
      - 127.0.0.1:8080:8080
    depends_on:
      localstack:
        condition: service_healthy
