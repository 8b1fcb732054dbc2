# docker compose up --build                 the service, on http://127.0.0.1:8000
# docker compose up --scale worker=8        with more workers
# Settings go into a file named .env beside this one, as MLCLIQUE_NAME=value. There,
# MLCLIQUE_PORT is the port on this machine, and REDIS_MAXMEMORY is the store's size, such as 4gb.
name: mlclique

x-mlclique: &mlclique
  build: .
  init: true
  restart: unless-stopped
  env_file:
    - path: .env
      required: false
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *mlclique
    command: [serve, --workers, "0"]
    environment:
      MLCLIQUE_REDIS_URL: &store ${MLCLIQUE_REDIS_URL:-redis://redis:6379/0}
      MLCLIQUE_API_KEYS: ${MLCLIQUE_API_KEYS:-}
      # The port is published on loopback alone. Set keys before you publish it further.
      MLCLIQUE_ALLOW_ANONYMOUS: ${MLCLIQUE_ALLOW_ANONYMOUS:-true}
      # Other containers call it at http://api:8000, whatever .env says of this machine.
      MLCLIQUE_ALLOWED_HOSTS: api,${MLCLIQUE_ALLOWED_HOSTS:-}
      MLCLIQUE_HOST: 0.0.0.0
      MLCLIQUE_PORT: "8000"
    ports:
      - 127.0.0.1:${MLCLIQUE_PORT:-8000}:8000

  worker:
    <<: *mlclique
    command: [worker]
    environment:
      MLCLIQUE_REDIS_URL: *store
    deploy:
      replicas: ${MLCLIQUE_WORKERS:-2}
    healthcheck:
      disable: true # The image's check asks the API. /readyz there counts the workers.

  redis:
    image: redis:7-alpine
    command:
      redis-server --appendonly yes --appendfsync always
      --maxmemory ${REDIS_MAXMEMORY:-2gb} --maxmemory-policy noeviction
    restart: unless-stopped
    volumes:
      - store:/data
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 2s
      start_period: 60s

volumes:
  store:
