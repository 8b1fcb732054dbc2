# docker compose up --build                 the service, on http://127.0.0.1:8000
# docker compose up --scale worker=8        with more workers
# Settings go into a file named .env beside this one, as MLCLIQUE_NAME=value.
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
      MLCLIQUE_REDIS_URL: redis://redis:6379/0
      MLCLIQUE_API_KEYS: ${MLCLIQUE_API_KEYS:-}
      # The port is published on loopback alone. Set keys before you publish it further.
      MLCLIQUE_ALLOW_ANONYMOUS: "true"
    ports:
      - 127.0.0.1:8000:8000

  worker:
    <<: *mlclique
    command: [worker]
    environment:
      MLCLIQUE_REDIS_URL: redis://redis:6379/0
    deploy:
      replicas: 2
    healthcheck:
      disable: true # The image's check asks the API. /readyz there counts the workers.

  redis:
    image: redis:7-alpine
    command:
      [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction]
    restart: unless-stopped
    volumes:
      - store:/data
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 2s
      start_period: 60s

volumes:
  store:
