# Scale it at any time. An executor exits with its driver and is restarted to wait for the next, so delete it when done.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: arcflow-executors
spec:
  replicas: 3
  selector:
    matchLabels: { app: arcflow, role: executor }
  template:
    metadata:
      labels: { app: arcflow, role: executor }
    spec:
      # An executor holds nothing that cannot be recomputed.
      terminationGracePeriodSeconds: 1
      containers:
        - name: executor
          image: arcflow:0.2.0
          args:
            - executor
            - --connect=wss://arcflow-driver:7077
            - --wait=600
            - --threads=4
            - --memory=4G
            - --token-file=/etc/arcflow/token
          env:
            - name: AWS_REGION
              value: us-east-1
          resources:
            requests: { cpu: '4', memory: 8Gi }
            limits: { memory: 8Gi }
          securityContext:
            runAsNonRoot: true
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
          volumeMounts:
            - { name: secret, mountPath: /etc/arcflow, readOnly: true }
            - { name: scratch, mountPath: /tmp }
      volumes:
        - name: secret
          secret: { secretName: arcflow }
        - name: scratch
          emptyDir: {}
