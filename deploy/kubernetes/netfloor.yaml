# Build the image and push it to your registry, put in your routers and pairs, and then:
#   kubectl create secret generic netfloor --from-literal=community=... --from-literal=token=...
#   kubectl apply -f netfloor.yaml
apiVersion: v1
kind: ConfigMap
metadata:
  name: netfloor
data:
  netfloor.yaml: |
    listen: 0.0.0.0:19780
    data_dir: /var/lib/netfloor
    log: {format: json}
    web: {bearer_token_file: /run/secrets/netfloor/token, enable_reload: true}
    auths:
      default: {community_file: /run/secrets/netfloor/community}
    devices:
      - {address: 192.0.2.1, name: core-1}
      - {address: 192.0.2.2, name: edge-1}
    pairs:
      - {name: core-edge, from: core-1, to: edge-1, target: 99.9%}
---
apiVersion: v1
kind: Service
metadata:
  name: netfloor
  labels: {app.kubernetes.io/name: netfloor}
spec:
  selector: {app.kubernetes.io/name: netfloor}
  ports: [{name: http, port: 19780, targetPort: http}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: netfloor
spec:
  serviceName: netfloor
  replicas: 1                   # one service owns one history
  selector:
    matchLabels: {app.kubernetes.io/name: netfloor}
  template:
    metadata:
      labels: {app.kubernetes.io/name: netfloor}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: netfloor
          image: netfloor:0.1.0
          ports: [{name: http, containerPort: 19780}]
          startupProbe:
            httpGet: {path: /-/healthy, port: http}
            failureThreshold: 30
          livenessProbe:
            httpGet: {path: /-/healthy, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /-/ready, port: http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: 500m, memory: 256Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: config, mountPath: /etc/netfloor, readOnly: true}
            - {name: secrets, mountPath: /run/secrets/netfloor, readOnly: true}
            - {name: history, mountPath: /var/lib/netfloor}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: config, configMap: {name: netfloor}}
        - {name: secrets, secret: {secretName: netfloor}}
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata: {name: history}
      spec:
        accessModes: [ReadWriteOnce]   # block storage: SQLite's locks are not safe on NFS
        resources:
          requests: {storage: 1Gi}
