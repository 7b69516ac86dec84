"""Turns a notebook, with its stored outputs, into a Markdown page."""

import json
from pathlib import Path
from typing import Any


def markdown(path: Path) -> str:
    notebook = json.loads(path.read_text())
    language, parts = notebook["metadata"]["kernelspec"]["language"].lower(), []
    for cell in notebook["cells"]:
        source = "".join(cell["source"])
        parts.append(source if cell["cell_type"] == "markdown" else f"```{language}\n{source}\n```")
        parts += map(_output, cell.get("outputs", []))
    return "\n\n".join(parts) + "\n"


def _output(output: dict[str, Any]) -> str:
    forms = {kind: "".join(text) for kind, text in output.get("data", {}).items()}
    if "image/png" in forms:
        return (
            f'<p><img alt="The cell\'s figure" src="data:image/png;base64,{forms["image/png"].strip()}"></p>'
        )
    for kind in "image/svg+xml", "text/html":
        if kind in forms:  # The theme styles only tables without a class.
            return "<div>" + forms[kind].replace(' border="1" class="dataframe"', "") + "</div>"
    if "text/markdown" in forms:
        return forms["text/markdown"]
    text = forms.get("text/plain") or "".join(output.get("text", []))
    # A progress bar that has ended leaves an empty output.
    return f"```text\n{text.strip(chr(10))}\n```" if text.strip() else ""
