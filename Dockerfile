# DuckDB's native library needs glibc, so this is Debian and not Alpine.
FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
# Without --ignore-scripts, `prepare` would build before the sources are here.
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build
# Spark's two packages are optional peers. With that mark and the development list gone, they stay and the tools go.
RUN npm pkg delete devDependencies peerDependenciesMeta && npm prune --ignore-scripts

FROM node:20-bookworm-slim
ENV NODE_ENV=production S3ROWS_CACHE_DIR=/var/cache/s3rows
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/examples examples
COPY --from=build /app/dist dist
RUN ln -s /app/dist/src/cli/main.js /usr/local/bin/s3rows \
  && install -d -o node -g node -m 700 /var/cache/s3rows
# The image's `node` user, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 8080
# With --tls-cert the port speaks HTTPS, under a certificate that is not for this address.
HEALTHCHECK --interval=15s --timeout=5s --start-period=20s \
  CMD ["node", "-e", "process.env.NODE_TLS_REJECT_UNAUTHORIZED = '0'; const ask = (scheme) => fetch(scheme + '://127.0.0.1:8080/healthz'); ask('http').catch(() => ask('https')).then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["s3rows"]
CMD ["serve", "--host", "0.0.0.0"]
