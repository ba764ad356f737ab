"""check_openapi.py ADDRESS EDIT_TOKEN: holds every answer of a run against the description that it serves."""

import json
import sys
import time
import urllib.request

import jsonschema
import yaml
from openapi_spec_validator import validate

address, token = sys.argv[1:]
opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def ask(path, body=None):
    request = urllib.request.Request(f"http://{address}{path}", body, {"Authorization": f"Bearer {token}"})
    return opener.open(request, timeout=120)


def resolved(node):
    if "$ref" not in node:
        return node
    _, _, kind, name = node["$ref"].split("/")
    return spec["components"][kind][name]


spec = yaml.safe_load(ask("/api/openapi.yaml"))
validate(spec)
# A report needs rows, and the CSV a history that has read them.
while not ((totals := json.load(ask("/api/totals?every=1m")))["complete"] and totals["mean_people"]):
    time.sleep(0.2)

draft = ask("/api/edit").read()
for path, operations in spec["paths"].items():
    for method, operation in operations.items():
        for query in ["", "?every=1m"][: 1 + ("parameters" in operation)]:
            reply = ask(path + query, draft if method == "post" else None)
            described = resolved(operation["responses"]["200"])["content"][reply.headers.get_content_type()]
            if "schema" in described:
                jsonschema.validate(
                    json.load(reply), described["schema"] | {"components": spec["components"]}
                )
