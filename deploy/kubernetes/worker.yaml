# One process in each pod. The autoscaler sets the number of pods.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: waybill-worker
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: waybill-worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: waybill-worker }
      annotations: { prometheus.io/scrape: 'true', prometheus.io/port: '9464' }
    spec:
      # The service named waybill would set WAYBILL_PORT, to a URL.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000, seccompProfile: { type: RuntimeDefault } }
      # Activities get 30 seconds to end, and 30 more once they are cancelled.
      terminationGracePeriodSeconds: 70
      containers:
        - name: worker
          image: waybill-worker
          args: [worker]
          envFrom:
            - configMapRef: { name: waybill }
          env:
            - { name: WAYBILL_URL, value: 'http://waybill:8233' }
            # The autoscaler's queries name these two, and its threshold is a share of the third.
            - { name: WAYBILL_NAMESPACE, value: default }
            - { name: WAYBILL_TASK_QUEUE, value: my-flows }
            - { name: WAYBILL_MAX_ACTIVITIES, value: '100' }
            - name: WAYBILL_TOKEN
              valueFrom: { secretKeyRef: { name: waybill, key: worker-token } }
          ports:
            - { name: metrics, containerPort: 9464 }
          startupProbe: { httpGet: { path: /readyz, port: metrics }, periodSeconds: 2, failureThreshold: 150 }
          livenessProbe: { httpGet: { path: /healthz, port: metrics }, timeoutSeconds: 5, failureThreshold: 6 }
          readinessProbe: { httpGet: { path: /readyz, port: metrics }, periodSeconds: 5, timeoutSeconds: 5 }
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
