"""HTML for notebooks. Every text that comes in is escaped here."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterable
from html import escape

# These classes keep MathJax from typesetting a label that has dollar signs.
_LITERAL = 'class="tex2jax_ignore mathjax_ignore"'


def preformatted(text: str) -> str:
    """`text`, as a terminal would show it."""
    return f"<pre {_LITERAL}>{escape(text)}</pre>"


def picture(svg: str, description: str) -> str:
    """A drawing as an image, so that its styles stay its own."""
    source = "data:image/svg+xml;base64," + b64encode(svg.encode()).decode()
    return f'<div><img src="{source}" alt="{escape(description)}" style="max-width:100%"></div>'


def frame(page: str) -> str:
    """A whole page, in a frame from which it cannot reach the notebook."""
    style = "width:100%;height:40em;border:0"
    return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{escape(page)}"></iframe>'


def table(head: Iterable[str], rows: Iterable[Iterable[str]], caption: str) -> str:
    """A table of texts."""

    def line(tag: str, cells: Iterable[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    below = f"<p>{escape(caption)}</p>" if caption else ""
    grid = f"<table><thead>{line('th', head)}</thead><tbody>{body}</tbody></table>"
    return f"<div {_LITERAL}>{grid}{below}</div>"
