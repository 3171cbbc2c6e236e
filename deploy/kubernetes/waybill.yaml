apiVersion: apps/v1
kind: Deployment
metadata:
  name: waybill
spec:
  replicas: 2
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  selector:
    matchLabels: { app.kubernetes.io/name: waybill }
  template:
    metadata:
      labels: { app.kubernetes.io/name: waybill }
      annotations: { prometheus.io/scrape: 'true', prometheus.io/port: '9464' }
    spec:
      # The service named waybill would set WAYBILL_PORT, to a URL.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, runAsUser: 1000, fsGroup: 1000, seccompProfile: { type: RuntimeDefault } }
      terminationGracePeriodSeconds: 60
      containers:
        - name: waybill
          image: waybill
          args: [start]
          envFrom:
            - configMapRef: { name: waybill }
          env:
            - { name: WAYBILL_HOST, value: 0.0.0.0 }
            - { name: WAYBILL_PORT, value: '8233' }
            - { name: WAYBILL_DATA, value: /tmp/waybill }
            - { name: WAYBILL_NATS_URL, value: 'nats://nats:4222' }
            - name: WAYBILL_DATABASE_URL
              valueFrom: { secretKeyRef: { name: waybill, key: database-url } }
            - name: WAYBILL_ADMIN_TOKEN
              valueFrom: { secretKeyRef: { name: waybill, key: admin-token } }
          ports:
            - { name: http, containerPort: 8233 }
            - { name: metrics, containerPort: 9464 }
          startupProbe: { httpGet: { path: /healthz, port: http }, periodSeconds: 2, failureThreshold: 150 }
          livenessProbe: { httpGet: { path: /healthz, port: http }, timeoutSeconds: 5, failureThreshold: 6 }
          readinessProbe: { httpGet: { path: /readyz, port: http }, periodSeconds: 5, timeoutSeconds: 5 }
          lifecycle:
            # Requests keep coming until every node has heard that the pod is leaving.
            preStop: { exec: { command: [sleep, '5'] } }
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 2Gi }
          securityContext:
            { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: Service
metadata:
  name: waybill
spec:
  selector: { app.kubernetes.io/name: waybill }
  ports:
    - { name: http, port: 8233, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: waybill
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: waybill }
