# Debian, not Alpine: Temporal's worker needs glibc. The full image has the compiler that SQLite may need.
FROM node:22-bookworm AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts && npm rebuild better-sqlite3
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
# Temporal's worker reads the system's certificate authorities.
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/templates templates
RUN ln -s /app/dist/cli/waybill.js /usr/local/bin/waybill && install -d -o node -g node /data
USER node
ENV NODE_ENV=production WAYBILL_DATA=/data WAYBILL_HOST=0.0.0.0
VOLUME /data
EXPOSE 8233 7233
HEALTHCHECK --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.WAYBILL_PORT ?? 8233}/readyz`).then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["waybill"]
CMD ["start"]
