# Two Waybill processes on Temporal, PostgreSQL and NATS. See docs/operating/scaling-out.md.
name: waybill

x-waybill: &waybill
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  environment:
    WAYBILL_ADMIN_TOKEN: ${WAYBILL_ADMIN_TOKEN:?Set it to a long random text}
    WAYBILL_DATABASE_URL: postgres://waybill@postgres/waybill
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set it to a long random text}
    WAYBILL_NATS_URL: nats://nats:4222
    WAYBILL_TEMPORAL_ADDRESS: temporal:7233
    WAYBILL_METRICS_HOST: 0.0.0.0
    WAYBILL_METRICS_PORT: '9464'
  depends_on:
    postgres: { condition: service_healthy }
    nats: { condition: service_started }
    temporal: { condition: service_started }

services:
  waybill-1:
    <<: *waybill
    ports: ['127.0.0.1:8233:8233']

  waybill-2:
    <<: *waybill
    ports: ['127.0.0.1:8234:8233']

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: waybill
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it to a long random text}
    volumes: ['postgres:/var/lib/postgresql/data']
    healthcheck:
      test: ['CMD', 'pg_isready', '--host', '127.0.0.1', '--username', 'waybill']
      interval: 2s
      retries: 30

  nats:
    image: nats:2
    restart: unless-stopped
    command: ['--jetstream', '--store_dir', '/data']
    volumes: ['nats:/data']

  # Temporal's single-node server. For a cluster or Temporal Cloud, remove it and change WAYBILL_TEMPORAL_ADDRESS.
  temporal:
    image: temporalio/temporal
    restart: unless-stopped
    command: ['server', 'start-dev', '--headless', '--ip', '0.0.0.0', '--db-filename', '/home/temporal/temporal.db']
    ports: ['127.0.0.1:7233:7233']
    volumes: ['temporal:/home/temporal']

  prometheus:
    image: prom/prometheus
    profiles: [observe]
    restart: unless-stopped
    command: ['--config.file', '/etc/prometheus/prometheus.yaml', '--storage.tsdb.path', '/prometheus']
    ports: ['127.0.0.1:9090:9090']
    volumes: ['./deploy/prometheus:/etc/prometheus:ro', 'prometheus:/prometheus']

  grafana:
    image: grafana/grafana
    profiles: [observe]
    restart: unless-stopped
    # Whoever reaches the port may look, and there is no administrator.
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_SECURITY_DISABLE_INITIAL_ADMIN_CREATION: 'true'
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/waybill.json
    ports: ['127.0.0.1:3000:3000']
    volumes:
      - ./deploy/grafana/datasources.yaml:/etc/grafana/provisioning/datasources/waybill.yaml:ro
      - ./deploy/grafana/dashboards.yaml:/etc/grafana/provisioning/dashboards/waybill.yaml:ro
      - ./deploy/grafana/dashboard.json:/etc/grafana/dashboards/waybill.json:ro

volumes:
  prometheus:
  postgres:
  nats:
  temporal:
