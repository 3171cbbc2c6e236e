# The image of a project that `waybill init` wrote. Build it in the project's folder, with .env and node_modules in its
# .dockerignore. Debian, not Alpine: Temporal's worker needs glibc.
FROM node:22-bookworm AS build
WORKDIR /app
COPY . .
RUN npm ci --omit=dev

FROM node:22-bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY --from=build /app .
USER node
ENV NODE_ENV=production
# Not through npm, which would stand between the worker and SIGTERM.
ENTRYPOINT ["/app/node_modules/.bin/waybill"]
CMD ["worker"]
