# See docs/operating/scaling-out.md. Temporal, PostgreSQL, NATS, Prometheus, KEDA and the secret `waybill` are not made here.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources: [waybill.yaml, worker.yaml, autoscaler.yaml]

configMapGenerator:
  # For Waybill and for the workers. OTEL_* variables belong here too.
  - name: waybill
    literals:
      - WAYBILL_TEMPORAL_ADDRESS=temporal-frontend:7233
      - WAYBILL_METRICS_HOST=0.0.0.0
      - WAYBILL_METRICS_PORT=9464

images:
  - { name: waybill, newName: registry.example/waybill, newTag: '1' }
  - { name: waybill-worker, newName: registry.example/my-flows, newTag: '1' }
