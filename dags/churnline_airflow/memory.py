"""The last good reading of the files, for when a slip hides a pipeline's name or its schedule.

It is an Airflow variable, since the DAG processor and the workers must build the same DAG.
"""

import logging
from typing import Any

from airflow.sdk import Variable
from airflow.sdk.execution_time import task_runner
from pydantic import BaseModel

from churnline_airflow.pipelines import LastGood, Pipeline
from churnline_airflow.settings import Settings

VARIABLE = "churnline_last_good"
DESCRIPTION = "Kept by Churnline, so that a DAG outlives a slip in its files. Safe to delete."

log = logging.getLogger(__name__)


class Shape(BaseModel):
    folder: str
    file: str
    name: str
    timezone: str
    publishes: bool


class Memory(BaseModel):
    files: list[Shape] = []
    settings: dict[str, dict[str, Any]] = {}

    @property
    def last_good(self) -> LastGood:
        return {
            (each.folder, each.file): each.model_dump(exclude={"folder", "file"})
            for each in self.files
        }

    def after(self, pipelines: list[Pipeline], settings: Settings) -> "Memory":
        """What is broken keeps its entry, and what was deleted loses it."""
        known = {(each.folder, each.file): each for each in self.files}
        memory = Memory()
        for each in pipelines:
            if not each.problem:
                known[each.key] = Shape(
                    folder=each.folder,
                    file=each.file.name,
                    name=each.name,
                    timezone=each.timezone,
                    publishes=each.publishes,
                )
            if each.key in known:
                memory.files.append(known[each.key])
            if not settings.faults_of(each.name):
                memory.settings[each.name] = settings.essentials(each.name)
            elif each.name in self.settings:
                memory.settings[each.name] = self.settings[each.name]
        return memory


def recall() -> Memory:
    try:
        return Memory.model_validate_json(Variable.get(VARIABLE, "{}"))
    except Exception as error:  # Sound files must be read without it.
        log.warning("The variable %s cannot be read: %s", VARIABLE, type(error).__name__)
        return Memory()


def keep(memory: Memory) -> None:
    # Only a process that Airflow supervises can set a variable, and not its command line.
    if getattr(task_runner, "SUPERVISOR_COMMS", None):
        try:
            Variable.set(VARIABLE, memory.model_dump_json(), DESCRIPTION)
        except Exception as error:
            log.warning("The variable %s cannot be set: %s", VARIABLE, type(error).__name__)
