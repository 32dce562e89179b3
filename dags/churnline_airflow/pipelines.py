"""The little that scheduling needs of a pipeline file. The jobs check all the rest."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import pendulum
import yaml

from churnline_airflow.settings import HOME

NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,199}")
VARIABLE = re.compile(r"\$\{([A-Za-z_]\w*)(?::-([^}]*))?}", re.ASCII)
ESCAPE = "$${"
# Java's ZoneId also takes a fixed offset: +02:00, +0200, +2, UTC+2, GMT-03:30.
OFFSET = re.compile(r"(?:UTC|GMT|UT)?([+-])(\d|\d\d)(?:(?<=\d\d):?([0-5]\d))?(?::?00)?")
# What follows the word is the password itself, unless it is all one variable.
PASSWORD = re.compile(
    r"(?:password|pwd|secret|passphrase|(?:token|key|key_base64)(?==))"
    r"""["']?\s*[:=]\s*["']?(?:\$\{(\w+)(}(?![^\s"',;&}\]]))?)?""",
    re.I,
)
KEYS_IN_ADDRESS = re.compile(r"://[^/\s]*@|jdbc:\S*@")
# In {user: ${NAME}}, YAML would take the variable's braces for its own.
BRACKETS, STAND_INS = "{}[],", "\ue000\ue001\ue002\ue003\ue004"
NULLS = ("", "~", "null", "Null", "NULL")

Zone = pendulum.Timezone | pendulum.FixedTimezone


@dataclass(frozen=True)
class Pipeline:
    name: str
    file: Path
    text: str = ""
    timezone: str = "UTC"
    has_lake: bool = False
    publishes: bool = False
    paths: tuple[str, ...] = ()
    problem: str | None = None

    @property
    def dag_id(self) -> str:
        return f"churnline_{self.name}"

    @property
    def variables(self) -> set[str]:
        return {use[1] for use in VARIABLE.finditer(self.text)}

    @property
    def password_variables(self) -> set[str]:
        return {use[1] for use in PASSWORD.finditer(self.text) if use[1]}

    @property
    def holds_password(self) -> bool:
        """Errs on the side of yes."""
        written_out = any(not use[2] for use in PASSWORD.finditer(self.text))
        return written_out or bool(KEYS_IN_ADDRESS.search(self.text))

    @property
    def zone(self) -> Zone:
        return _zone(self.timezone)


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


def expanded(value: Any, environment: Mapping[str, str] = os.environ) -> str:
    """A variable that is not set stays as it is written."""
    text = str(value).translate(str.maketrans(STAND_INS, BRACKETS))

    def value_of(use: re.Match[str]) -> str:
        if use[0] == ESCAPE:
            return "${"
        return environment.get(use[1]) or (use[0] if use[2] is None else use[2])

    return re.sub(f"{re.escape(ESCAPE)}|{VARIABLE.pattern}", value_of, text, flags=re.ASCII)


def _read(file: Path) -> Pipeline:
    pipeline = Pipeline(_name_of(file), file)
    try:
        pipeline = replace(pipeline, text=_text_of(file))
        content = _content(pipeline)
        name = expanded(content.get("name", ""))
        if not NAME.fullmatch(name):
            raise ValueError("name is required, and made of letters, digits, '-' and '_'")
        pipeline = replace(pipeline, name=name)
        timezone = expanded(content.get("timezone") or "UTC").strip()
        _zone(timezone)
        return replace(
            pipeline,
            timezone=timezone,
            has_lake=bool(content.get("lake")),
            publishes=bool(content.get("publish")),
            paths=_paths(content.get("sources")),
        )
    except (OSError, ValueError, ZoneInfoNotFoundError, RecursionError) as error:
        return replace(pipeline, problem=str(error))


def _content(pipeline: Pipeline) -> dict[str, Any]:
    hidden = str.maketrans(BRACKETS, STAND_INS)
    text = VARIABLE.sub(lambda use: use[0].translate(hidden), pipeline.text)
    try:
        # This loader leaves every value as text, so that 007 stays a name.
        content = yaml.load(text, yaml.BaseLoader)
    except yaml.YAMLError as error:
        # The library's own message quotes the line.
        mark = getattr(error, "problem_mark", None)
        line = f" at line {mark.line + 1}" if mark else ""
        cause = "" if pipeline.holds_password else f": {getattr(error, 'problem', error)}"
        raise ValueError(f"not valid YAML{line}{cause}") from None
    if not isinstance(content, dict):
        raise ValueError("it must be a section of keys and values")
    return {key: value for key, value in content.items() if value not in NULLS}


def _paths(sources: Any) -> tuple[str, ...]:
    sections = sources.values() if isinstance(sources, dict) else ()
    return tuple(
        str(each["path"]) for each in sections if isinstance(each, dict) and "path" in each
    )


def _zone(name: str) -> Zone:
    if offset := OFFSET.fullmatch(name):
        minutes = 60 * int(offset[2]) + int(offset[3] or 0)
        if minutes > 18 * 60:
            raise ValueError(f"timezone {name} is more than 18 hours from UTC")
        return pendulum.FixedTimezone(60 * minutes * (-1 if offset[1] == "-" else 1))
    return pendulum.Timezone("UTC" if name in ("Z", "UT") else ZoneInfo(name).key)


def _text_of(file: Path) -> str:
    content = file.read_bytes()
    wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    # Text that is copied from a web page has no-break spaces, which the jobs accept.
    return content.decode("utf-16" if wide else "utf-8-sig").replace("\u00a0", " ")


def _name_of(file: Path) -> str:
    return re.sub(r"[^A-Za-z0-9_-]", "_", file.stem)[:200]
