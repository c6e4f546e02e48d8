# Put POSTGRES_PASSWORD (letters and digits) in a file named .env, then: docker compose up --build
x-labdat: &labdat
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://labdat:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/labdat
    REDIS_URL: redis://redis:6379/0
    LABDAT_HOSTS: ${LABDAT_HOSTS:-}
    LABDAT_TIME_ZONE: ${LABDAT_TIME_ZONE:-Asia/Ho_Chi_Minh}
  volumes:
    - data:/data
  depends_on:
    prepare:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  prepare:
    <<: *labdat
    command: labdat prepare
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *labdat
    command: gunicorn labsite.wsgi --bind 0.0.0.0:8000 --workers 3 --threads 4
    ports:
      - ${LABDAT_LISTEN:-127.0.0.1:8000}:8000

  # Rendering has its own worker, so that a run of approvals does not slow anyone's typing.
  worker:
    <<: *labdat
    command: celery --app labsite worker --queues calculate --concurrency 2

  renderer:
    <<: *labdat
    command: celery --app labsite worker --queues render --concurrency 2

  beat:
    <<: *labdat
    command: celery --app labsite beat

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: labdat
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username labdat
      interval: 5s
      retries: 20

  # Only a signal to the workers: the database knows what is pending, so Redis keeps nothing.
  redis:
    image: redis:7
    restart: unless-stopped
    command: redis-server --save "" --appendonly no
    healthcheck:
      test: redis-cli ping
      interval: 5s
      retries: 20

volumes:
  data:
  database:
