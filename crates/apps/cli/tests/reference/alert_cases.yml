rule_files: [../../../../../config/prometheus-alerts.yml]
tests:
  - name: a camera that stays down is named, unless all are
    interval: 1m
    input_series:
      - { series: 'pedway_up{job="pedway",instance="hall"}', values: 1x10 0x10 }
      - { series: 'pedway_camera_up{job="pedway",instance="hall",camera="cam1"}', values: 1x2 0x18 }
    alert_rule_test:
      - { eval_time: 2m, alertname: PedwayCameraDown }
      - eval_time: 8m
        alertname: PedwayCameraDown
        exp_alerts:
          - exp_labels: { job: pedway, instance: hall, camera: cam1, severity: warning }
            exp_annotations: { summary: "Camera cam1 is down, so counts are too low" }
      - { eval_time: 18m, alertname: PedwayCameraDown }
      - eval_time: 18m
        alertname: PedwayNotCounting
        exp_alerts:
          - exp_labels: { job: pedway, instance: hall, severity: critical }
            exp_annotations: { summary: hall gets no frame from any camera }
  - name: a crowded zone is critical, and no other alert
    interval: 1m
    input_series:
      - { series: 'pedway_alert{instance="hall",alert="density:queue"}', values: 0 1x5 }
    alert_rule_test:
      - eval_time: 2m
        alertname: PedwayCrowded
        exp_alerts:
          - exp_labels: { instance: hall, alert: "density:queue", severity: critical }
            exp_annotations: { summary: "hall has raised density:queue" }
      - { eval_time: 2m, alertname: PedwayAlertRaised }
