"""webhook.py PATH: takes POSTs to https://127.0.0.1:8443/PATH, and appends each body to the file `posted`."""

import ssl
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        is_right = self.path == f"/{sys.argv[1]}" and self.headers["Content-Type"] == "application/json"
        with open("posted", "ab") as posted:
            posted.write((body + b"\n") * is_right)
        self.send_response(204 if is_right else 404)
        self.end_headers()


context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain("cert.pem", "key.pem")
server = HTTPServer(("127.0.0.1", 8443), Handler)
server.socket = context.wrap_socket(server.socket, server_side=True)
server.serve_forever()
