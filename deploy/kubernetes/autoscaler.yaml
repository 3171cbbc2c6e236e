# Each trigger asks for its value divided by its threshold, in pods, and the larger wish counts.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: waybill-worker
spec:
  scaleTargetRef: { name: waybill-worker }
  # A worker registers its queue, so one has to have run before there is a backlog to see.
  minReplicaCount: 1
  maxReplicaCount: 10
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown:
          stabilizationWindowSeconds: 300
          policies:
            - { type: Pods, value: 1, periodSeconds: 60 }
  triggers:
    - name: backlog
      type: prometheus
      metricType: AverageValue
      metadata:
        serverAddress: http://prometheus:9090
        # Waybill and every worker report the same backlog.
        query: >-
          sum(max by (task_queue, task_type) (waybill_backlog_tasks{namespace="default", task_queue=~"my-flows(-durable)?"}))
        threshold: '50'
    - name: slots
      type: prometheus
      metricType: AverageValue
      metadata:
        serverAddress: http://prometheus:9090
        query: >-
          sum(temporal_worker_task_slots_used{namespace="default", task_queue="my-flows", worker_type="ActivityWorker"})
        threshold: '70'
