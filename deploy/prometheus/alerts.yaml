# Every process of a site reports the site's figures, so those are taken with max.
groups:
  - name: waybill
    rules:
      - alert: WaybillDown
        expr: up{job=~"waybill.*"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} does not answer.'

      - alert: WaybillRequestsFailing
        expr: >-
          (sum(rate(waybill_http_request_seconds_count{status=~"5.."}[5m])) or vector(0))
          / sum(rate(waybill_http_request_seconds_count[5m])) > 0.05
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: '{{ $value | humanizePercentage }} of requests end in a server error.'

      - alert: WaybillEventsUnrouted
        expr: max(min_over_time(waybill_events_unrouted[5m])) > 100
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'Events are piling up before the router. Check for slow trigger expressions.'

      - alert: WaybillEventsUnpublished
        expr: max(min_over_time(waybill_events_unpublished[10m])) > 100
        labels: { severity: warning }
        annotations:
          summary: 'JetStream is not taking events. Check that NATS is up and its stream has room.'

      - alert: WaybillDeliveriesPending
        expr: max by (namespace) (waybill_deliveries_pending) > 100
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'Deliveries are piling up in {{ $labels.namespace }}. Check the engine and the webhooks.'

      - alert: WaybillDeadLetters
        expr: max by (namespace) (waybill_dead_letters) > 0
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.namespace }} has {{ $value }} dead letters to replay or discard.'

      - alert: WaybillTasksWaiting
        expr: max by (namespace, task_queue) (waybill_backlog_age_seconds) > 60
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'Tasks wait in {{ $labels.task_queue }}: it has no worker, or too few.'

      - alert: WaybillSlotsFull
        expr: >-
          sum by (namespace, task_queue, worker_type) (temporal_worker_task_slots_used)
          / sum by (namespace, task_queue, worker_type) (temporal_worker_task_slots_used + temporal_worker_task_slots_available)
          > 0.9
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: 'The workers of {{ $labels.task_queue }} have no room to spare.'

      - alert: WaybillWorkersDying
        expr: sum by (namespace, task_queue) (increase(waybill_worker_processes_lost_total[15m])) > 2
        labels: { severity: warning }
        annotations:
          summary: 'Worker processes of {{ $labels.task_queue }} keep dying.'

      - alert: WaybillActivitiesFailing
        expr: >-
          sum by (namespace, activity_type) (rate(temporal_activity_execution_failed_total[5m]))
          / sum by (namespace, activity_type) (rate(temporal_activity_execution_latency_seconds_count[5m])) > 0.5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'Most attempts of {{ $labels.activity_type }} fail.'

      - alert: WaybillWorkflowsStuck
        expr: sum by (namespace, workflow_type) (rate(temporal_workflow_task_execution_failed_total[5m])) > 0
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: 'The code of {{ $labels.workflow_type }} throws, or does not fit its history. Its runs wait for a fix.'

      # A series begins with its first failure, which increase() alone does not see.
      - alert: WaybillCompensationFailed
        expr: >-
          sum by (namespace, workflow_type, compensation) (
          (waybill_compensations_total{outcome="failed"} unless waybill_compensations_total{outcome="failed"} offset 1h)
          or increase(waybill_compensations_total{outcome="failed"}[1h])) > 0
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.workflow_type }} could not run {{ $labels.compensation }}. Someone has to undo its work.'

      - alert: WaybillWorkOverdue
        expr: max by (namespace, workflow) (waybill_work_overdue) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $value }} pieces of {{ $labels.workflow }} work are past their due time.'

      - alert: WaybillAnswersSlow
        expr: histogram_quantile(0.95, sum by (le) (rate(waybill_answer_seconds_bucket[5m]))) > 1
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'People wait {{ $value | humanizeDuration }} for their next step.'
