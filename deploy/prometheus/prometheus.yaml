# The targets are those of compose.yaml. Each is the --metrics-port of a command.
global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files: [alerts.yaml]

scrape_configs:
  - job_name: waybill
    static_configs:
      - targets: ['waybill-1:9464', 'waybill-2:9464']

  - job_name: waybill-worker
    static_configs:
      # One for each `waybill worker`, however many processes it has.
      - targets: []
