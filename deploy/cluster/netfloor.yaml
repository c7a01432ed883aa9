# For compose.yaml. Both instances read it, and each goes by its host's name.
listen: 0.0.0.0:19780
data_dir: /var/lib/netfloor           # only 'history migrate' looks here
storage: {postgres: "Host=postgres;Database=netfloor;Username=netfloor;Password=${PGPASSWORD}"}
auths:
  default: {community: "${SNMP_COMMUNITY}"}
devices:
  - {address: 192.0.2.1, name: core-1}
  - {address: 192.0.2.2, name: edge-1}
pairs:
  - {name: core-edge, from: core-1, to: edge-1, target: 99.9%}
