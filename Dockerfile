FROM python:3.11-slim-bookworm AS build
RUN apt-get update && apt-get install --yes --no-install-recommends g++
RUN python -m venv /opt/mlclique
WORKDIR /src
COPY . .
RUN /opt/mlclique/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --no-create-home mlclique && install --directory --owner mlclique /data
COPY --from=build /opt/mlclique /opt/mlclique
# Listening beyond loopback takes MLCLIQUE_API_KEYS, or MLCLIQUE_ALLOW_ANONYMOUS=true.
ENV PATH=/opt/mlclique/bin:$PATH MLCLIQUE_HOST=0.0.0.0 MLCLIQUE_PORT=8000 MLCLIQUE_DATA_DIR=/data
USER 10001
WORKDIR /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["python", "-c", \
    "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['MLCLIQUE_PORT'])); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["mlclique"]
CMD ["serve"]
