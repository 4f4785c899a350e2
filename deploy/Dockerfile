# From the project's root: docker build --file deploy/Dockerfile --tag mci-gateway .
# Mount the site's folder at /site. For SQLite, mount a volume at /data.

FROM python:3.12-slim AS build
COPY . /src
RUN python -m venv /opt/mci-gateway \
    && /opt/mci-gateway/bin/pip install --no-cache-dir '/src[postgres]'

FROM python:3.12-slim
RUN useradd --uid 10001 --user-group --no-create-home mci-gateway \
    && install --directory --owner=mci-gateway --mode=700 /data
COPY --from=build /opt/mci-gateway /opt/mci-gateway
ENV PATH=/opt/mci-gateway/bin:$PATH \
    MCI_DATABASE_URL=sqlite:////data/gateway.db
USER 10001:10001
WORKDIR /site
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8080/healthz', timeout=4)"]
ENTRYPOINT ["mci-gateway"]
CMD ["serve"]
