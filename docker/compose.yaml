# `docker compose up -d service` on the service's computer, and `up -d agent` beside each camera;
# or `up -d standalone` on one computer that reads every camera itself.
# docs/services.md says what goes into this folder first.

x-common: &common
  image: ${PEDWAY_IMAGE:-pedway}
  build:
    context: ..
    dockerfile: docker/Dockerfile
  # Whoever owns site.toml, keys and data.
  user: ${PEDWAY_USER:-1000:1000}
  restart: unless-stopped
  # Linux shields a container's first process from signals, even from its own abort.
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

x-counting: &counting
  stop_grace_period: 1m
  healthcheck:
    test: 'curl -fsS -o /dev/null -H "Authorization: Bearer $$PEDWAY_TOKEN" http://127.0.0.1:8642/api/health'
    interval: 30s

x-secrets: &secrets
  PEDWAY_TOKEN: ${PEDWAY_TOKEN:-}
  PEDWAY_WEBHOOK: ${PEDWAY_WEBHOOK:-}
  PEDWAY_MQTT: ${PEDWAY_MQTT:-}
  PEDWAY_MQTT_PASSWORD: ${PEDWAY_MQTT_PASSWORD:-}

x-cameras: &cameras
  # A replugged camera is announced in the host's network only, and ROS 2 finds its peers there.
  network_mode: host
  # Of the host's /dev, only USB devices, V4L2 (a Femto Mega) and render nodes (a Femto Bolt) open.
  device_cgroup_rules: ["c 189:* rw", "c 81:* rw", "c 226:* rw"]
  # The number of the group render differs from host to host.
  group_add: [video, "${PEDWAY_RENDER_GID:-44}"]
  tmpfs: [/tmp, /dev/shm]

services:
  service:
    <<: [*counting, *common]
    command:
      - pedway
      - run
      - --site=/etc/pedway/site.toml
      - --out=/var/lib/pedway
      - --listen=0.0.0.0:8642
      - --agents=tls/0.0.0.0:7447
      - --credentials=/etc/pedway/keys
    environment: *secrets
    ports: ["${PEDWAY_HTTP_PORT:-8642}:8642", "${PEDWAY_LINK_PORT:-7447}:7447"]
    volumes:
      - ./site.toml:/etc/pedway/site.toml:ro
      - ./keys/service:/etc/pedway/keys:ro
      - ./data:/var/lib/pedway

  agent:
    <<: [*cameras, *common]
    command: [pedway-agent, --site=/etc/pedway/site.toml, --credentials=/etc/pedway/keys]
    environment:
      PEDWAY_CAMERA: ${PEDWAY_CAMERA:-cam0}
      PEDWAY_CONNECT: ${PEDWAY_CONNECT:-tls/127.0.0.1:7447}
      LD_LIBRARY_PATH: /opt/vendor
    # All of /dev and not `devices`, as a replugged camera gets new device files.
    volumes:
      - /dev:/dev:ro
      - /run/udev:/run/udev:ro
      - ./site.toml:/etc/pedway/site.toml:ro
      - ./keys/agent:/etc/pedway/keys:ro
      - ./vendor:/opt/vendor:ro

  standalone:
    <<: [*cameras, *counting, *common]
    profiles: [standalone]
    command: pedway run --site=/etc/pedway/site.toml --out=/var/lib/pedway --listen=0.0.0.0:8642 ${PEDWAY_FLAGS:-}
    environment:
      <<: *secrets
      LD_LIBRARY_PATH: /opt/vendor
    volumes:
      - /dev:/dev:ro
      - /run/udev:/run/udev:ro
      - ./site.toml:/etc/pedway/site.toml:ro
      - ./data:/var/lib/pedway
      - ./vendor:/opt/vendor:ro
