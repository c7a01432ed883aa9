# Two instances with PostgreSQL. Put your routers and pairs in netfloor.yaml, and then, from this folder:
#   PGPASSWORD=... SNMP_COMMUNITY=... docker compose up --build
# The instances ask for no password, so their ports are published on loopback only.
name: netfloor-cluster

x-instance: &instance
  build: ../..
  image: netfloor
  restart: unless-stopped
  depends_on:
    postgres: {condition: service_healthy}
  environment:
    PGPASSWORD: ${PGPASSWORD:?set a password for the database}
    SNMP_COMMUNITY: ${SNMP_COMMUNITY:?set the routers' community}
  volumes:
    - ./netfloor.yaml:/etc/netfloor/netfloor.yaml:ro
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  netfloor-a:
    <<: *instance
    hostname: netfloor-a
    ports: ["127.0.0.1:19780:19780"]

  netfloor-b:
    <<: *instance
    hostname: netfloor-b
    ports: ["127.0.0.1:19781:19780"]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: netfloor
      POSTGRES_PASSWORD: ${PGPASSWORD:?set a password for the database}
    volumes:
      - history:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, netfloor]
      interval: 5s
      retries: 12

volumes:
  history:
