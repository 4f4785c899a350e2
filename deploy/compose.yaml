# Two gateways on one PostgreSQL, behind Caddy. See "Containers" in docs/operations.md.
# It needs the site in ./site, and MCI_DOMAIN and POSTGRES_PASSWORD in ./.env.
name: mci-gateway

x-gateway: &gateway
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  env_file: site/secrets.env
  environment:
    MCI_DATABASE_URL: postgresql://mci:${POSTGRES_PASSWORD:?set it in .env}@database/mci
  volumes:
    - ./site:/site:ro # the folder and not its files, so that a saved roster is seen
  depends_on:
    database:
      condition: service_healthy
  networks: [front, back]
  restart: unless-stopped
  stop_grace_period: 20s
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  gateway-1: *gateway
  gateway-2: *gateway

  database:
    image: postgres:17
    environment:
      POSTGRES_USER: mci
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=mci]
      interval: 2s
      retries: 30
    networks: [back]
    restart: unless-stopped

  caddy:
    image: caddy:2
    environment:
      MCI_DOMAIN: ${MCI_DOMAIN:?set it in .env}
      MCI_GATEWAYS: gateway-1:8080 gateway-2:8080
    ports: ["80:80", "443:443"]
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    networks: [front]
    restart: unless-stopped

networks:
  front:
  back:
    internal: true

volumes:
  database:
  certificates:
