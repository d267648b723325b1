# From the repository's root: docker build --file deploy/Dockerfile --tag wattbook .

# Whatever the wheel's build needs, such as Node, stays in this stage.
FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN pip wheel --no-cache-dir --no-deps --wheel-dir /wheels /source

FROM python:3.11-slim-bookworm AS install
COPY constraints.txt /
COPY --from=build /wheels /wheels
RUN python -m venv /opt/wattbook \
    && /opt/wattbook/bin/pip install --no-cache-dir --constraint /constraints.txt /wheels/*.whl

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --no-create-home --home-dir /var/lib/wattbook wattbook \
    && install --directory --owner wattbook --mode 0700 /var/lib/wattbook
COPY --from=install /opt/wattbook /opt/wattbook
ENV PATH=/opt/wattbook/bin:$PATH \
    WATTBOOK_SIGNING_KEY_FILE=/var/lib/wattbook/signing.key
USER 10001
WORKDIR /var/lib/wattbook
VOLUME /var/lib/wattbook
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz/reads')"]
ENTRYPOINT ["wattbook"]
CMD ["serve", "--host", "0.0.0.0", "--data", "/var/lib/wattbook"]
