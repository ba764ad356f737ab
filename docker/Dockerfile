# Both binaries in one image. From the root of the checkout:
#   docker build -f docker/Dockerfile -t pedway .
# OpenCV is left out, and with it `pedway calibrate`. No vendor library is included: mount your own.
FROM rust:1.95-bookworm AS build
WORKDIR /src
COPY . .
RUN cargo build --release --locked -p pedway -p pedway-agent \
    --no-default-features --features pedway/zenoh

FROM debian:bookworm-slim
# curl is for the health check. The others are what the vendors' libraries link to.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends curl libjpeg62-turbo libudev1 libusb-1.0-0 \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /src/target/release/pedway /src/target/release/pedway-agent /usr/bin/
USER 1000:1000
CMD ["pedway", "--help"]
