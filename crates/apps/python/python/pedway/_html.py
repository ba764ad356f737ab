"""Pieces of what shows in a notebook."""

import base64
import html


def text_block(text: str) -> str:
    # JupyterLab would set it in a font that puts its columns out of line.
    return f'<pre style="font-family: monospace">{html.escape(text)}</pre>'


def image(content: bytes, media_type: str, description: str) -> str:
    source = f"data:{media_type};base64,{base64.b64encode(content).decode()}"
    return f'<img alt="{description}" style="max-height: 40em" src="{source}">'
