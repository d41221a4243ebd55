# A team's server. Put SECRET_KEY, POSTGRES_PASSWORD and WINGSPAR_URL in .env first: docs/server.md.
x-wingspar: &wingspar
  build: .
  restart: unless-stopped
  environment:
    SECRET_KEY: ${SECRET_KEY:?set SECRET_KEY in .env}
    DATABASE_URL: postgres://wingspar:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}@postgres/wingspar
    REDIS_URL: redis://redis/0
    WINGSPAR_URL: ${WINGSPAR_URL:-}

services:
  web:
    <<: *wingspar
    command: sh -c "wingspar manage migrate && exec gunicorn --bind 0.0.0.0:8000 --workers 2 --threads 8 config.wsgi"
    ports: ["127.0.0.1:8000:8000"]
    depends_on:
      postgres: { condition: service_healthy }
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://localhost:8000/healthz')"]
      interval: 10s
      start_period: 60s
  worker:
    <<: *wingspar
    command: wingspar worker
    depends_on:
      web: { condition: service_healthy }
      redis: { condition: service_started }
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: wingspar
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: ["CMD", "pg_isready", "-U", "wingspar"]
      interval: 5s
  redis:
    image: redis:7
    restart: unless-stopped

volumes:
  database:
