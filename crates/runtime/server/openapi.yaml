openapi: 3.1.0
info:
  title: pedway
  version: "1"
  description: >-
    The API of `pedway run` and `pedway serve`. Later releases add paths and keys, and remove none.
    Live times are UTC, as in `2019-11-09 18:00:48.264568`. Times of the history are RFC 3339, on the site's clock.
  license: { name: MIT, identifier: MIT }
servers: [{ url: .. }]
security: [{}, { viewing: [] }]

paths:
  /api/site:
    get:
      summary: The site's layout
      responses: { "200": { $ref: "#/components/responses/Site" } }
  /api/occupancy:
    get:
      summary: The newest row of occupancy.csv, with null for the final counts
      responses:
        "200": { description: The row, content: { application/json: { schema: { $ref: "#/components/schemas/Occupancy" } } } }
        "503": { $ref: "#/components/responses/Refusal" }
  /api/history:
    get:
      summary: One such row a second, for the last ten minutes
      responses:
        "200":
          description: The rows, oldest first
          content: { application/json: { schema: { type: array, items: { $ref: "#/components/schemas/Occupancy" } } } }
  /api/counts:
    get:
      summary: Every route and zone in the newest frame set
      responses:
        "200": { description: The counts, content: { application/json: { schema: { $ref: "#/components/schemas/Counts" } } } }
        "503": { $ref: "#/components/responses/Refusal" }
  /api/totals:
    get:
      summary: The totals of the whole folder, or of a range and its steps
      parameters: &stepped [$ref: "#/components/parameters/from", $ref: "#/components/parameters/to", $ref: "#/components/parameters/every"]
      responses:
        "200": { description: The totals, content: { application/json: { schema: { $ref: "#/components/schemas/Totals" } } } }
        "400": { $ref: "#/components/responses/Refusal" }
  /api/totals.csv:
    get:
      summary: The same, with a row for each step and a column for each count
      parameters: *stepped
      responses:
        "200": { description: The table, content: { text/csv: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /api/events:
    get:
      summary: The events of a range, and the alerts and outages that reach into it
      parameters: &range [$ref: "#/components/parameters/from", $ref: "#/components/parameters/to"]
      responses:
        "200": { description: The newest 1000 of each, content: { application/json: { schema: { $ref: "#/components/schemas/Events" } } } }
        "400": { $ref: "#/components/responses/Refusal" }
  /api/heat:
    get:
      summary: The time that people spent on each part of the floor, in the whole hours that a range touches
      parameters: *range
      responses:
        "200": { description: The grid, content: { application/json: { schema: { $ref: "#/components/schemas/Heat" } } } }
        "400": { $ref: "#/components/responses/Refusal" }
  /api/report.html:
    get:
      summary: The report of `pedway measure` for a range. It reads every row of it, and may take minutes
      parameters: *range
      responses:
        "200": { description: The report, content: { text/html: {} } }
        default: { $ref: "#/components/responses/Refusal" }
  /api/alerts:
    get:
      summary: The alerts that are raised, and the last 100 events since the start
      responses:
        "200":
          description: Both, oldest first
          content:
            application/json:
              schema:
                type: object
                required: [active, events]
                additionalProperties: { type: array, items: { $ref: "#/components/schemas/Event" } }
  /api/health:
    get:
      summary: The state of the service and of each camera
      responses:
        "200": &health { description: The state, content: { application/json: { schema: { $ref: "#/components/schemas/Health" } } } }
        "503": *health
  /api/stream:
    get:
      summary: A server-sent event for each frame set, with `occupancy`, `throughput_lost`, `counts` and `people`
      responses: { "200": { description: The stream, content: { text/event-stream: {} } } }
  /api/heightmap.png:
    get:
      summary: The newest height map, in centimetres, with its first row at the least y
      responses:
        "200":
          description: The picture
          headers:
            pedway-extent: { description: "Least x, least y, greatest x and greatest y", schema: { type: string } }
            pedway-frame: { schema: { type: integer } }
          content: { image/png: {} }
        "503": { description: There is none yet }
  /api/openapi.yaml:
    get:
      summary: This description
      responses: { "200": { description: It, content: { application/yaml: {} } } }
  /metrics:
    get:
      summary: Metrics for Prometheus
      responses: { "200": { description: The metrics, content: { text/plain: {} } } }
  /api/edit:
    get:
      summary: The shapes in the site file
      security: &editing [editing: []]
      responses:
        "200": { description: The shapes, content: { application/json: { schema: { $ref: "#/components/schemas/Draft" } } } }
        default: { $ref: "#/components/responses/Refusal" }
    post:
      summary: Saves shapes to the site file, keeps its earlier version, and counts with them from now on
      security: *editing
      requestBody: &draft { required: true, content: { application/json: { schema: { $ref: "#/components/schemas/Draft" } } } }
      responses:
        "200":
          description: The file's new revision, and the name of its earlier version
          content: { application/json: { schema: { type: object, required: [revision, earlier], additionalProperties: { type: string } } } }
        default: { $ref: "#/components/responses/Refusal" }
  /api/edit/preview:
    post:
      summary: Checks shapes, and counts the last three minutes with them
      security: *editing
      requestBody: *draft
      responses:
        "200":
          description: What they would have counted
          content:
            application/json:
              schema:
                type: object
                required: [secs, totals, trails, doubts]
                properties: { totals: { $ref: "#/components/schemas/Totals" } }
        default: { $ref: "#/components/responses/Refusal" }

webhooks:
  event:
    post:
      summary: Each event, as `run --webhook` posts it
      requestBody: { content: { application/json: { schema: { $ref: "#/components/schemas/Event" } } } }
      responses: { 2XX: { description: It has arrived } }

components:
  securitySchemes:
    viewing: { type: http, scheme: bearer, description: The token of `--token-file`. It is needed if the service has one }
    editing: { type: http, scheme: bearer, description: The token of `--edit-token-file` }
  parameters:
    from:
      { name: from, in: query, schema: { type: string }, example: 2026-05-28T18:30, description: "A date or a time. It is the site's unless it ends in an offset or Z. By default, the first minute with data" }
    to:
      { name: to, in: query, schema: { type: string }, description: "Likewise. It is not included. By default, the end of the data" }
    every:
      { name: every, in: query, schema: { type: string }, example: 15m, description: "A step of minutes, hours, days, weeks or months. There may be 1500 steps" }
  responses:
    Refusal:
      description: The cause and its remedy
      content: { application/json: { schema: { type: object, required: [error], properties: { error: { type: string } } } } }
    Site:
      description: The layout, in metres
      content:
        application/json:
          schema:
            type: object
            required: [name, fps, area, flow, one_way, routes, lines, zones, timezone, model_fitted, cameras, editable]
            properties: { area: { $ref: "#/components/schemas/Area" }, cameras: { type: array, items: { type: string } } }
  schemas:
    Pair: { type: array, items: { type: number }, minItems: 2, maxItems: 2 }
    Area: { type: object, required: [x, y], additionalProperties: { $ref: "#/components/schemas/Pair" } }
    ByName: { type: object, additionalProperties: { type: integer } }
    Occupancy:
      type: object
      required: [time, frame, n, n_a, n_b, n_a_live, n_b_live, n_a_expected, n_a_low, n_a_high, p_b_empty, cameras_ok]
      properties: { time: { type: string } }
      additionalProperties: { type: [number, "null"] }
    Counts:
      type: object
      required: [time, frame, routes, expected, zones]
      properties:
        routes: { $ref: "#/components/schemas/ByName" }
        expected: { type: object, additionalProperties: { type: object, required: [mean, low, high, p_empty, extrapolated, approximate] } }
        zones: { type: object, additionalProperties: { type: object, required: [n, density, voronoi_density, speed] } }
    Totals:
      type: object
      description: A route, line or zone is named only where it was watched. The keys from `from` on come from the history
      required: [people, turned_back, routes, destinations, trips, lines, zones]
      properties:
        people: { type: [integer, "null"], description: Walks that ended. It is null if nothing was watched }
        turned_back: { type: [integer, "null"] }
        routes: { $ref: "#/components/schemas/ByName" }
        destinations: { $ref: "#/components/schemas/ByName" }
        trips: { type: object, description: By origin and then destination, additionalProperties: { $ref: "#/components/schemas/ByName" } }
        lines: { type: object, additionalProperties: { type: object, required: [forward, backward] } }
        zones: { type: object, additionalProperties: { type: object, required: [visits, dwell_secs] } }
        from: { type: string }
        to: { type: string }
        secs: { type: number }
        timezone: { type: string }
        complete: { type: boolean, description: It is false while the history is still being read from the tables }
        watched_secs: { type: number, description: With at least one camera }
        all_cameras_secs: { type: number }
        camera_uptime: { type: number, minimum: 0, maximum: 1 }
        mean_people: { type: [number, "null"] }
        model: { type: object, additionalProperties: { type: object, required: [observed, expected] } }
        steps: { type: array, items: { $ref: "#/components/schemas/Totals" } }
      additionalProperties: false
    Event:
      type: object
      required: [time, frame, event, subject, message]
      properties: { frame: { type: integer } }
      additionalProperties: { type: string }
    Events:
      type: object
      required: [complete, events, spans, truncated]
      properties:
        events: { type: array, items: { type: object, required: [time, event, subject, message] } }
        spans:
          type: array
          items: { type: object, required: [kind, subject, from, to], properties: { kind: { enum: [alert, outage, overload] } } }
    Heat:
      type: object
      required: [complete, extent, columns, person_secs]
      properties:
        extent: { type: array, items: { type: number }, description: "Least x, least y, greatest x and greatest y" }
        person_secs: { type: array, items: { type: number }, description: Row by row from the least y }
    Health:
      type: object
      required: [status, cameras]
      properties:
        status: { enum: [ok, degraded, down, finished] }
        cameras: { type: array, items: { type: object, required: [id, status, fps, frames_missing] } }
    Shapes:
      type: array
      items:
        type: object
        required: [name, points]
        properties:
          name: { type: string }
          was: { type: [string, "null"], description: "Its name in the file, unless it is new" }
          points: { type: array, items: { $ref: "#/components/schemas/Pair" } }
    Draft:
      type: object
      required: [revision, shapes]
      properties:
        revision: { type: string, description: Of the file. A save is refused if it has changed }
        shapes:
          type: object
          required: [area, routes, lines, zones]
          properties: { area: { $ref: "#/components/schemas/Area" } }
          additionalProperties: { $ref: "#/components/schemas/Shapes" }
