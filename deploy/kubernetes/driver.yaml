apiVersion: v1
kind: Service
metadata:
  name: arcflow-driver
spec:
  selector: { app: arcflow, role: driver }
  ports:
    - { name: fleet, port: 7077 }
---
apiVersion: batch/v1
kind: Job
metadata:
  name: arcflow-driver
spec:
  # A new driver resumes from the checkpoint. It waits until the old one is gone, to have its last save.
  backoffLimit: 4
  podReplacementPolicy: Failed
  podFailurePolicy:
    rules:
      # Bad input, or no final answer: running again would change nothing.
      - action: FailJob
        onExitCodes: { operator: In, values: [2, 3] }
  template:
    metadata:
      labels: { app: arcflow, role: driver }
    spec:
      restartPolicy: Never
      containers:
        - name: driver
          image: arcflow:0.2.0
          args:
            - maxflow
            - s3://my-bucket/network.max
            - --out=s3://my-bucket/flow.csv
            - --checkpoint-dir=s3://my-bucket/checkpoints/network
            - --listen=0.0.0.0:7077
            - --advertise=arcflow-driver
            - --wait-for=3
            - --executor-wait=600
            - --token-file=/etc/arcflow/token
          ports:
            - containerPort: 7077
          env:
            - name: AWS_REGION
              value: us-east-1
          resources:
            requests: { cpu: '1', memory: 2Gi }
            limits: { memory: 2Gi }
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
