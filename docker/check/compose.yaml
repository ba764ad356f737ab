# Laid over ../compose.yaml by scripts/check-containers: three agents that play a recording, and
# a network with no way out.

x-isolated: &isolated
  # Otherwise the name of a container that is down would be asked of the host's name server.
  dns: 127.0.0.1

x-player: &player
  <<: *isolated
  extends: {file: compose.yaml, service: agent}
  network_mode: ${COMPOSE_PROJECT_NAME}_default
  # A camera takes seconds to open, and a recording would be back before it was missed for long.
  entrypoint: [sh, -c, 'sleep 3 && exec "$$@"', sh]
  command:
    - pedway-agent
    - --site=/etc/pedway/site.toml
    - --credentials=/etc/pedway/keys
    - --from=/crowd.mcap
    - --loop
    - --start-at=${PLAYBACK_START}
  volumes: ["./crowd.mcap:/crowd.mcap:ro"]

services:
  service:
    <<: *isolated
    healthcheck: {interval: 2s}
  cam0: {<<: *player, environment: {PEDWAY_CAMERA: cam0}}
  cam1: {<<: *player, environment: {PEDWAY_CAMERA: cam1}}
  cam2: {<<: *player, environment: {PEDWAY_CAMERA: cam2}}

networks:
  default:
    internal: true
