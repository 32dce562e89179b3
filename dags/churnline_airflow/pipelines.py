"""The little that scheduling needs of a pipeline file. The jobs check all the rest."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import pendulum
import yaml

from churnline_airflow.salvage import SLIPS, place_of, salvaged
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
# A DAG is shaped by these, so it must not take a misspelt one for one that is left out.
SHAPING = ("name", "timezone", "publish")
# The name's line, also with a stray space, bracket or quote, or without its colon.
NAME_LINE = re.compile(rf"^[^\w\n#]?name[^\w\n#$]+({NAME.pattern})", re.MULTILINE)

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
    # By source.
    queries: Mapping[str, str] = field(default_factory=dict)
    # Why no task can run. It names the file at fault.
    problem: str | None = None
    # As CHURNLINE_PIPELINES has it, which is the same wherever the release is unpacked.
    folder: str = ""

    @property
    def key(self) -> tuple[str, str]:
        return self.folder, self.file.name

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


# The name, timezone and publishes of each file when it was last sound, by Pipeline.key.
LastGood = Mapping[tuple[str, str], Mapping[str, Any]]


def folders() -> dict[str, Path]:
    given = filter(None, os.environ.get("CHURNLINE_PIPELINES", "").split(os.pathsep))
    return {each: Path(each).absolute() for each in given} or {"": HOME / "conf" / "pipelines"}


def files_in(folder: Path) -> list[Path]:
    return [
        file
        for file in sorted(folder.iterdir())
        if file.suffix in (".yaml", ".yml") and not file.name.startswith(".")
    ]


def find_pipelines(last_good: LastGood | None = None) -> list[Pipeline]:
    """A broken file is among them, with its problem, so that its DAG says why it fails."""
    last_good = last_good or {}
    found: dict[Path, Pipeline] = {}
    for given, folder in folders().items():
        try:
            files = files_in(folder)
        except OSError:
            files = [folder / name for was_in, name in last_good if was_in == given]
        for file in files:
            found.setdefault(file, _read(file, given, last_good.get((given, file.name), {})))
    return _named_apart(list(found.values()), last_good)


def _named_apart(found: list[Pipeline], last_good: LastGood) -> list[Pipeline]:
    """A name stays with the file that had it, or else is called so: the other is likely a copy."""

    def rank(each: Pipeline) -> tuple[bool, ...]:
        had_it = last_good.get(each.key, {}).get("name") == each.name
        says_it = not each.problem or each.name in NAME_LINE.findall(each.text)
        return not had_it, not says_it, each.file.stem != each.name, bool(each.problem)

    by_name: dict[str, Pipeline] = {}
    others = []
    for pipeline in sorted(found, key=rank):
        if first := by_name.get(pipeline.name):
            clash = f"{pipeline.file}: {first.file} has the name '{first.name}' too"
            before = {"name": _name_of(pipeline.file), **last_good.get(pipeline.key, {})}
            others.append(replace(pipeline, problem=pipeline.problem or clash, **before))
        else:
            by_name[pipeline.name] = pipeline
    for pipeline in others:
        while pipeline.name in by_name:
            pipeline = replace(pipeline, name=pipeline.name + "_")
        by_name[pipeline.name] = pipeline
    return sorted(by_name.values(), key=lambda each: each.name)


def expanded(value: Any, environment: Mapping[str, str] = os.environ) -> str:
    """A variable that is not set stays as it is written."""
    text = str(value).translate(str.maketrans(STAND_INS, BRACKETS))

    def value_of(use: re.Match[str]) -> str:
        if use[0] == ESCAPE:
            return "${"
        return environment.get(use[1]) or (use[0] if use[2] is None else use[2])

    return re.sub(f"{re.escape(ESCAPE)}|{VARIABLE.pattern}", value_of, text, flags=re.ASCII)


def _read(file: Path, folder: str, last_good: Mapping[str, Any]) -> Pipeline:
    pipeline = Pipeline(_name_of(file), file, folder=folder)
    try:
        pipeline = replace(pipeline, text=_text_of(file, "replace"))
        _text_of(file, "strict")
        return _with(_content(pipeline), pipeline)
    except OSError as error:
        cause = f"it cannot be read: {error.strerror}"
    except (ValueError, RecursionError) as error:
        cause = str(error)
    return replace(_salvage(pipeline), problem=f"{file}: {cause}", **last_good)


def _with(content: dict[str, Any], pipeline: Pipeline) -> Pipeline:
    for key, written in _misspelt(content).items():
        raise ValueError(f"there is no key {written}. Did you mean {key}?")
    if not (name := _name(content.get("name"))):
        raise ValueError("name is required, and made of letters, digits, '-' and '_'")
    if not (timezone := _timezone(content.get("timezone"))):
        shown = "" if pipeline.holds_password else f" {expanded(content['timezone'])}"
        raise ValueError(f"timezone{shown} is no zone such as Europe/Paris, or offset up to 18:00")
    return replace(
        pipeline,
        name=name,
        timezone=timezone,
        has_lake=bool(content.get("lake")),
        publishes=bool(content.get("publish")),
        paths=tuple(_of_sources(content, "path").values()),
        queries=_of_sources(content, "query"),
    )


def _salvage(pipeline: Pipeline) -> Pipeline:
    content = salvaged(pipeline.text, _load)
    content |= {key: content[written] for key, written in _misspelt(content).items()}
    names = [_name(content.get("name")), *NAME_LINE.findall(pipeline.text), pipeline.name]
    zones = [
        content.get("timezone"),
        *re.findall(r"(?m)^\W?timezone\W+(\w[\w/+-]*)", pipeline.text),
    ]
    return replace(
        pipeline,
        name=next(filter(None, names)),
        timezone=next(filter(None, map(_timezone, filter(None, zones))), "UTC"),
        publishes="publish" in content or bool(re.search(r"(?m)^[^\w#]?publish\b", pipeline.text)),
        paths=tuple(_of_sources(content, "path").values()),
    )


def _content(pipeline: Pipeline) -> dict[str, Any]:
    try:
        content = _load(pipeline.text)
    except SLIPS as error:
        cause = "" if pipeline.holds_password else f": {getattr(error, 'problem', error)}"
        raise ValueError(f"not valid YAML{place_of(error)}{cause}") from None
    if not isinstance(content, dict):
        raise ValueError("it must be a section of keys and values" if content else "it is empty")
    for key in SHAPING:
        if len(re.findall(rf"(?m)^{key}\s*:", pipeline.text)) > 1:
            raise ValueError(f"{key} is there twice")
    return {key: value for key, value in content.items() if value not in NULLS}


def _load(text: str) -> Any:
    hidden = str.maketrans(BRACKETS, STAND_INS)
    # This loader leaves every value as text, so that 007 stays a name.
    return yaml.load(VARIABLE.sub(lambda use: use[0].translate(hidden), text), yaml.BaseLoader)


def _misspelt(content: dict[str, Any]) -> dict[str, str]:
    """As {"timezone": "time_zone"}."""
    return {
        key: written
        for written in content
        for key in get_close_matches(written.lower(), SHAPING, 1, cutoff=0.75)
        if key not in content
    }


def _name(written: Any) -> str | None:
    name = expanded(written or "")
    return name if NAME.fullmatch(name) else None


def _timezone(written: Any) -> str | None:
    name = expanded(written or "UTC").strip()
    try:
        _zone(name)
    except (OSError, ValueError, ZoneInfoNotFoundError):
        return None
    return name


def _of_sources(content: dict[str, Any], key: str) -> dict[str, str]:
    sources = content.get("sources")
    sections = sources.items() if isinstance(sources, dict) else ()
    return {
        name: str(each[key]) for name, each in sections if isinstance(each, dict) and key in each
    }


def _zone(name: str) -> Zone:
    if offset := OFFSET.fullmatch(name):
        minutes = 60 * int(offset[2]) + int(offset[3] or 0)
        if minutes > 18 * 60:
            raise ValueError(f"timezone {name} is more than 18 hours from UTC")
        return pendulum.FixedTimezone(60 * minutes * (-1 if offset[1] == "-" else 1))
    return pendulum.Timezone("UTC" if name in ("Z", "UT") else ZoneInfo(name).key)


def _text_of(file: Path, errors: str) -> str:
    content = file.read_bytes()
    wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
    # Text that is copied from a web page has no-break spaces, which the jobs accept.
    return content.decode("utf-16" if wide else "utf-8-sig", errors).replace("\u00a0", " ")


def _name_of(file: Path) -> str:
    return re.sub(r"[^A-Za-z0-9_-]", "_", file.stem)[:200]
