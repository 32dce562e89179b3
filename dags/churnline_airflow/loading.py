"""Reads the pipeline files and conf/airflow.yaml, and gives each fault to the DAGs it concerns."""

import pkgutil
from collections.abc import Iterator
from dataclasses import replace

from airflow.sdk import get_parsing_context

from churnline_airflow import memory
from churnline_airflow.examples import lacks_its_data
from churnline_airflow.launchers import job_type
from churnline_airflow.pipelines import Pipeline, files_in, find_pipelines, folders
from churnline_airflow.settings import ALL_JOBS, Fault, Settings, nearest


def load() -> tuple[list[Pipeline], Settings]:
    """The pipelines that get a DAG."""
    pipelines, settings = load_all()
    return [each for each in pipelines if not lacks_its_data(each, settings)], settings


def load_all() -> tuple[list[Pipeline], Settings]:
    """Never fails for a fault in a file: an import error would stop every DAG."""
    before = memory.recall()
    pipelines, settings = find_pipelines(before.last_good), Settings.load()
    settings.fall_back_on(before.settings)
    now = before.after(pipelines, settings)
    # A worker may have older files than the DAG processor.
    if now != before and get_parsing_context().dag_id is None:
        memory.keep(now)
    return [checked(each, settings) for each in pipelines], settings


def checked(pipeline: Pipeline, settings: Settings) -> Pipeline:
    """With the faults of its settings as its problem, unless its own file has one."""
    try:
        for job in ALL_JOBS:
            job_type(settings.of(pipeline.name, job))
    except ImportError as error:
        settings.faults.append(Fault(("launcher",), str(error), only=pipeline.name))
    faults = settings.faults_of(pipeline.name)
    if pipeline.problem or not faults:
        return pipeline
    causes = "\n".join(f"{settings.file}: {fault}" for fault in faults)
    return replace(pipeline, problem=f"The settings of {pipeline.name} are wrong. {causes}")


def unseen_faults(pipelines: list[Pipeline], settings: Settings) -> Iterator[str]:
    """Those that fail no run, and so need another way to be seen."""
    for folder in folders().values():
        try:
            files_in(folder)
        except OSError as error:
            yield f"{folder}: this folder of pipeline files cannot be read: {error.strerror}"
    names = [each.name for each in pipelines]
    for name in (name for name in settings.pipelines if name not in names):
        fault = Fault(("pipelines", name), f"no pipeline has this name{nearest(name, names)}")
        yield f"{settings.file}: {fault}"
    for keys, name in settings.hooks():
        if cause := _why_not_callable(name):
            yield f"{settings.file}: {Fault(keys, cause)}"


def _why_not_callable(name: str) -> str | None:
    # Anything else may be the address of a webhook, which is a secret.
    if not all(part.isidentifier() for part in name.replace(":", ".", 1).split(".")):
        return "it must be the module:name of a function or notifier"
    try:
        hook = pkgutil.resolve_name(name)
    except (ImportError, AttributeError) as error:
        return f"{name} cannot be imported: {error}"
    except (Exception, SystemExit) as error:
        return f"{name} cannot be imported: its module raises {type(error).__name__}"
    return None if callable(hook) else f"{name} is no function or notifier"
