# A team's server. Put SECRET_KEY, POSTGRES_PASSWORD and WINGSPAR_URL in .env first: docs/server.md.
x-wingspar: &wingspar
  build: .
  restart: unless-stopped
  init: true
  # Any other setting can stand there too. A value with a $ goes in single quotes.
  env_file: .env
  volumes: ["./seal:/seal:ro"]
  environment:
    SECRET_KEY: ${SECRET_KEY:?set SECRET_KEY in .env}
    DATABASE_URL: postgres://wingspar@postgres/wingspar
    # Not in the address, where / and # would cut it short.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis/0
    WINGSPAR_URL: ${WINGSPAR_URL:-}
    WINGSPAR_LOG_FORMAT: json
    WINGSPAR_LOG_LEVEL: INFO

services:
  web:
    <<: *wingspar
    command: sh -c "wingspar prepare && exec gunicorn --bind 0.0.0.0:8000 --workers 2 --threads 24 --timeout 300 config.wsgi"
    ports: ["127.0.0.1:8000:8000"]
    depends_on:
      postgres: { condition: service_healthy }
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://localhost:8000/healthz')"]
      interval: 10s
      start_period: 120s
  worker:
    <<: *wingspar
    command: wingspar worker
    depends_on:
      web: { condition: service_healthy }
      redis: { condition: service_healthy }
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open(r.Request('http://web:8000/readyz', headers={'Host': 'localhost'}))"]
      interval: 30s
      start_period: 60s
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: wingspar
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # By TCP: during its first start, the image answers on its socket before it is ready.
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "wingspar"]
      interval: 5s
  redis:
    image: redis:7
    restart: unless-stopped
    # It holds nothing that the database does not.
    command: ["redis-server", "--save", ""]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  database:
