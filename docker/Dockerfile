# A test node: Debian with the three servers installed and none of them running.
ARG BASE=debian:bookworm-slim
FROM ${BASE}

COPY node/install /tmp/install
RUN bash /tmp/install && rm -rf /tmp/install /var/lib/apt/lists/*

CMD ["sleep", "infinity"]
