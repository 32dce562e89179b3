"""The little that scheduling needs of a pipeline file. The jobs check all the rest."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import yaml

from churnline_airflow.settings import HOME

NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,199}")
VARIABLE = re.compile(r"\$\{(\w+)(?::-([^}]*))?}")


@dataclass(frozen=True)
class Pipeline:
    name: str
    file: Path
    text: str = ""
    timezone: str = "UTC"
    has_lake: bool = False
    problem: str | None = None


def find_pipelines() -> list[Pipeline]:
    """A broken file is among them, with its problem, so that its DAG says why it fails."""
    folders = os.environ.get("CHURNLINE_PIPELINES") or str(HOME / "conf" / "pipelines")
    found = [
        _read(file.absolute())
        for folder in folders.split(os.pathsep)
        for file in sorted(Path(folder).iterdir())
        if file.suffix in (".yaml", ".yml") and not file.name.startswith(".")
    ]
    by_name: dict[str, Pipeline] = {}
    # Of two files with one name, the one that is called so keeps it: the other is likely a copy.
    for pipeline in sorted(found, key=lambda each: each.file.stem != each.name):
        if first := by_name.get(pipeline.name):
            problem = f"{first.file} has the name '{first.name}' too"
            pipeline = replace(pipeline, name=_name_of(pipeline.file), problem=problem)
        while pipeline.name in by_name:
            pipeline = replace(pipeline, name=pipeline.name + "_")
        by_name[pipeline.name] = pipeline
    return list(by_name.values())


def _read(file: Path) -> Pipeline:
    pipeline = Pipeline(_name_of(file), file)
    try:
        text = _text_of(file)
        # This loader leaves every value as text, so that 007 stays a name.
        content = yaml.load(text, yaml.BaseLoader)
        if not isinstance(content, dict):
            raise ValueError("it must be a section of keys and values")
        name = _expanded(content.get("name", ""))
        if not NAME.fullmatch(name):
            raise ValueError("name is required, and made of letters, digits, '-' and '_'")
        pipeline = replace(pipeline, name=name, text=text)
        timezone = ZoneInfo(_expanded(content.get("timezone") or "UTC")).key
        return replace(pipeline, timezone=timezone, has_lake=bool(content.get("lake")))
    except (OSError, ValueError, ZoneInfoNotFoundError, RecursionError, yaml.YAMLError) as error:
        return replace(pipeline, problem=str(error))


def _text_of(file: Path) -> str:
    content = file.read_bytes()
    wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    # Text that is copied from a web page has no-break spaces, which the jobs accept.
    return content.decode("utf-16" if wide else "utf-8-sig").replace("\u00a0", " ")


def _expanded(value: Any) -> str:
    return VARIABLE.sub(lambda use: os.environ.get(use[1]) or use[2] or use[0], str(value))


def _name_of(file: Path) -> str:
    return re.sub(r"[^A-Za-z0-9_-]", "_", file.stem)[:200]
