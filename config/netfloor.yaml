# yaml-language-server: $schema=netfloor.schema.json
# An example config. Put in your own routers, then:
#   netfloor check-config --config netfloor.yaml
#   netfloor discover --config netfloor.yaml
#   netfloor run --config netfloor.yaml
# docs/configuration.md has every key.

listen: 127.0.0.1:19780
data_dir: data                      # relative paths start at this file's folder
# For several instances, keep the history in PostgreSQL instead:
# storage: {postgres: "Host=db;Database=netfloor;Username=netfloor;Password=${PGPASSWORD}"}

# web:                              # before you listen beyond loopback
#   tls: {cert_file: cert.pem, key_file: key.pem}
#   bearer_token: "${NETFLOOR_TOKEN}"

auths:                              # the keys of snmp_exporter's auths
  lab:
    version: 2
    community: public               # or "${VARIABLE}", or community_file: PATH
  # core: {version: 3, username: monitor, security_level: authPriv, auth_protocol: SHA256,
  #        password: "${SNMP_AUTH}", priv_protocol: AES, priv_password: "${SNMP_PRIV}"}

devices:                            # name defaults to sysName; set it, and pairs can be checked offline
  - {address: 192.0.2.1, auth: lab, name: core-1}
  - {address: 192.0.2.2, auth: lab, name: core-2}
  - {address: "192.0.2.3:161", auth: lab, name: edge-1}

# file_sd: [{files: [targets/*.json], auth: lab}]    # more devices, in Prometheus's format
# traps: {listen: "0.0.0.0:162"}                     # a trap triggers a poll at once

snmp:
  timeout: 2s
  retries: 2

schedule:                           # each a duration or a quoted cron expression
  poll: 30s                         # port states
  discovery: 10m                    # neighbour tables
  analysis: "*/5 * * * *"           # also runs right after any change of state

discovery:
  protocols: [lldp, cdp, ospf, isis, bgp]
  exclude: []                       # ports that carry no traffic, such as "*:eth0"; mgmt0 and the like already are

analysis:
  confidence: 0.95                  # the margin for a short history
  tolerance: 0.01                   # the solver's gap, as a share of the unavailability
  budget: 10s                       # for each pair

history:
  window: 1y                        # how far back estimates look
  count_planned: true               # whether planned work counts as downtime

maintenance:                        # netfloor warns ahead if these would cut a pair
  # - {name: card-swap, components: [core-1], start: 2027-03-01T02:00:00Z, duration: 3h}
  # - {name: sundays, components: [duct-7], cron: "0 2 * * SUN", duration: 1h, timezone: Europe/Paris}

network:                            # what LLDP cannot tell; anything without a figure is learnt from its outages
  nodes:
    - {name: core-1, risk_groups: [power-a]}
  links:
    # Adds to a discovered link. 'netfloor discover' shows the names.
    # - {name: "core-1:Gi0/1--edge-1:Gi0/1", risk_groups: [duct-7]}
    # Adds a link that LLDP cannot see.
    # - {name: leased-line, from: core-2, to: edge-1, availability: 99.9%, mttr: 8h}
  risk_groups:                      # things that take several components down at once
    - {name: duct-7, mtbf: 5y, mttr: 12h}
    - {name: power-a, availability: 99.999%, mttr: 1h}

pairs:
  - {name: core-edge, from: [core-1, core-2], to: edge-1, target: 99.9%}    # any one member of a list will do
  - {name: backbone, among: all}
