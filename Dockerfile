FROM python:3.12-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
    && rm -rf /var/lib/apt/lists/*

COPY requirements.txt /src/
RUN pip install --no-cache-dir -r /src/requirements.txt
COPY . /src
RUN pip install --no-cache-dir --no-deps /src && rm -rf /src

RUN useradd --create-home wingspar
USER wingspar
# The installed package is read-only to this user, so compiled kernels are kept here.
ENV NUMBA_CACHE_DIR=/home/wingspar/.cache/numba
WORKDIR /home/wingspar
EXPOSE 8000
CMD ["gunicorn", "--bind", "0.0.0.0:8000", "--workers", "2", "--threads", "24", "--timeout", "300", "config.wsgi"]
