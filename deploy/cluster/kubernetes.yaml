# Two instances with PostgreSQL. Build the image and push it to your registry, put in your routers and pairs, and then:
#   kubectl create secret generic netfloor --from-literal=community=... --from-literal=token=... --from-literal=postgres=...
#   kubectl apply -f kubernetes.yaml
# Have Prometheus scrape each pod, and not the service. If you run PostgreSQL already, leave out the last two objects.
apiVersion: v1
kind: ConfigMap
metadata:
  name: netfloor
data:
  netfloor.yaml: |
    listen: 0.0.0.0:19780
    storage: {postgres: "Host=netfloor-postgres;Database=netfloor;Username=netfloor;Password=${PGPASSWORD}"}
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
kind: Deployment
metadata:
  name: netfloor
spec:
  replicas: 2
  strategy: {type: Recreate}    # two versions may not read each other's polls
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
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: netfloor}
      containers:
        - name: netfloor
          image: netfloor:0.1.0
          env:
            - {name: PGPASSWORD, valueFrom: {secretKeyRef: {name: netfloor, key: postgres}}}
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
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: config, configMap: {name: netfloor}}
        - {name: secrets, secret: {secretName: netfloor}}
        - {name: tmp, emptyDir: {}}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: netfloor
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: netfloor}
---
apiVersion: v1
kind: Service
metadata:
  name: netfloor-postgres
spec:
  selector: {app.kubernetes.io/name: netfloor-postgres}
  ports: [{name: postgres, port: 5432, targetPort: postgres}]
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: netfloor-postgres
spec:
  serviceName: netfloor-postgres
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: netfloor-postgres}
  template:
    metadata:
      labels: {app.kubernetes.io/name: netfloor-postgres}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: postgres
          image: postgres:17
          env:
            - {name: POSTGRES_USER, value: netfloor}
            - {name: POSTGRES_PASSWORD, valueFrom: {secretKeyRef: {name: netfloor, key: postgres}}}
            - {name: PGDATA, value: /var/lib/postgresql/data/netfloor}
          ports: [{name: postgres, containerPort: 5432}]
          readinessProbe:
            exec: {command: [pg_isready, --host, 127.0.0.1, --username, netfloor]}
          resources:
            requests: {cpu: 250m, memory: 256Mi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: history, mountPath: /var/lib/postgresql/data}
  volumeClaimTemplates:
    - metadata: {name: history}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
