# Both programs in one image. From the root of the checkout:
#   docker build -f docker/Dockerfile -t pedway .
# OpenCV is left out, and with it `pedway calibrate`. No vendor library is included: mount your own.
ARG RUST_IMAGE=rust:1.95-bookworm
ARG BASE_IMAGE=debian:bookworm-slim

FROM ${RUST_IMAGE} AS build
WORKDIR /src
COPY . .
# A folder of the context that holds the two programs, to be taken as they are.
ARG PREBUILT
RUN [ -n "$PREBUILT" ] || cargo build --release --locked -p pedway -p pedway-agent \
    --no-default-features --features pedway/ros2,pedway/zenoh

FROM ${BASE_IMAGE}
# curl is for the health check, and the next three are what the vendors' libraries link to. The
# rest is Mesa, as a Femto Bolt's depth is computed with OpenGL.
ARG PACKAGES="curl libjpeg62-turbo libudev1 libusb-1.0-0 libegl1 libgl1 libgl1-mesa-dri"
# hadolint ignore=DL3008,SC2086
RUN [ -z "$PACKAGES" ] || { apt-get update \
    && apt-get install -y --no-install-recommends $PACKAGES \
    && rm -rf /var/lib/apt/lists/*; }
ARG PREBUILT
ARG PROGRAMS=/src/${PREBUILT:-target/release}
COPY --from=build ${PROGRAMS}/pedway ${PROGRAMS}/pedway-agent /usr/bin/
USER 1000:1000
CMD ["pedway", "--help"]
