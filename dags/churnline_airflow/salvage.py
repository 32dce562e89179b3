"""What can still be read of a YAML file that has a slip."""

import re
import textwrap
from collections.abc import Callable
from typing import Any

import yaml

# A line that is neither indented, nor a comment, nor the next item or the end of a list.
SECTION_START = re.compile(r"^(?=[^\s#\-\]}])", re.MULTILINE)
COMMENT = re.compile(r"^\s*#.*", re.MULTILINE)
# PyYAML lets Python's own errors through, as for the date 2025-02-30 or for `!!bool maybe`.
SLIPS = (yaml.YAMLError, ValueError, KeyError, AttributeError, RecursionError)


def salvaged(text: str, load: Callable[[str], Any]) -> dict[Any, Any]:
    """Reads each section by itself. Of one that is broken, it reads each part, and so on."""
    found: dict[Any, Any] = {}
    for section in SECTION_START.split(textwrap.dedent(COMMENT.sub("", text))):
        head, _, body = section.partition("\n")
        content = _keys(section, load)
        if not content and (content := _keys(head, load)):
            parts = salvaged(body, load)
            # Under a key that has its value, they were indented by mistake.
            content = parts | content if any(content.values()) else dict.fromkeys(content, parts)
        found = content | found
    return found


def place_of(error: Exception) -> str:
    """The library's own message quotes the line, which may hold a password."""
    found, begun = (getattr(error, mark, None) for mark in ("problem_mark", "context_mark"))
    if not found:
        return ""
    earlier = (
        f", in what starts at line {begun.line + 1}" if begun and begun.line < found.line else ""
    )
    return f" at line {found.line + 1}{earlier}"


def _keys(text: str, load: Callable[[str], Any]) -> dict[Any, Any]:
    try:
        content = load(text)
    except SLIPS:
        return {}
    return content if isinstance(content, dict) else {}
