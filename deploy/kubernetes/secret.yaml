# The token is empty on purpose, and nothing starts until it is set. Keep the real one out of version control:
#   openssl rand -hex 32 | kubectl create secret generic arcflow --from-file=token=/dev/stdin
apiVersion: v1
kind: Secret
metadata:
  name: arcflow
type: Opaque
stringData:
  token: ''
