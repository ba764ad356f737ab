# `docker compose up -d service` on the service's computer, and `up -d agent` beside each camera.
# docs/deployment.md says what goes into this folder first.
name: pedway

x-common: &common
  image: pedway
  build:
    context: ..
    dockerfile: docker/Dockerfile
  # Whoever owns site.toml, keys and data.
  user: ${PEDWAY_USER:-1000:1000}
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local

services:
  service:
    <<: *common
    command:
      - pedway
      - run
      - --site=/etc/pedway/site.toml
      - --out=/var/lib/pedway
      - --listen=0.0.0.0:8642
      - --agents=tls/0.0.0.0:7447
      - --credentials=/etc/pedway/keys
    environment:
      PEDWAY_TOKEN: ${PEDWAY_TOKEN:-}
    ports: ["8642:8642", "7447:7447"]
    volumes:
      - ./site.toml:/etc/pedway/site.toml:ro
      - ./keys/service:/etc/pedway/keys:ro
      - ./data:/var/lib/pedway
    stop_grace_period: 1m
    healthcheck:
      test: 'curl -fsS -o /dev/null -H "Authorization: Bearer $$PEDWAY_TOKEN" http://127.0.0.1:8642/api/health'
      interval: 30s

  agent:
    <<: *common
    command: [pedway-agent, --site=/etc/pedway/site.toml, --credentials=/etc/pedway/keys]
    environment:
      PEDWAY_CAMERA: ${PEDWAY_CAMERA:-cam0}
      PEDWAY_CONNECT: ${PEDWAY_CONNECT:-tls/127.0.0.1:7447}
      LD_LIBRARY_PATH: /opt/vendor
    # The kernel announces a replugged camera in the host's network namespace only.
    network_mode: host
    # The whole bus and not `devices`, as a replugged camera gets a new device file.
    volumes:
      - /dev/bus/usb:/dev/bus/usb
      - /run/udev:/run/udev:ro
      - ./site.toml:/etc/pedway/site.toml:ro
      - ./keys/agent:/etc/pedway/keys:ro
      - ./vendor:/opt/vendor:ro
    device_cgroup_rules: ["c 189:* rw"]
    group_add: [video]
