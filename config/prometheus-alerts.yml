# Alert rules for a Prometheus that scrapes pedway's /metrics as the job "pedway".
groups:
  - name: pedway
    rules:
      - alert: PedwayUnreachable
        expr: up{job="pedway"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} does not answer"
      - alert: PedwayNotCounting
        expr: pedway_up == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} gets no frame from any camera"
      - alert: PedwayCameraDown
        expr: pedway_camera_up == 0 and on (job, instance) pedway_up == 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "Camera {{ $labels.camera }} is down, so counts are too low"
      - alert: PedwayDroppingFrames
        expr: rate(pedway_dropped_sets_total[5m]) > 0.01 * rate(pedway_frame_sets_total[5m])
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} is overloaded, and drops over 1% of its frame sets"
      - alert: PedwayDiskFilling
        expr: pedway_disk_free_bytes < 2e9 or predict_linear(pedway_disk_free_bytes[6h], 86400) < 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "The disk of {{ $labels.instance }} has under 2 GB, or will be full within a day"
      - alert: PedwayRecordingPaused
        expr: pedway_recording_paused == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} counts, but does not record depth"
      # These need no `for`, as pedway raises an alert only once it has lasted.
      - alert: PedwayCrowded
        expr: pedway_alert{alert=~"density(:.*)?"} == 1
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }} has raised {{ $labels.alert }}"
      - alert: PedwayAlertRaised
        expr: pedway_alert{alert!~"density(:.*)?"} == 1
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }} has raised {{ $labels.alert }}"
