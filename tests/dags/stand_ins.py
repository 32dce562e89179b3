"""Stand-ins for a job's result, and for what Airflow keeps of the tasks of one run."""

from collections import defaultdict
from itertools import count
from types import SimpleNamespace
from unittest.mock import Mock

_seconds = count()


def listed(day, version="v1"):
    summary = {"as_of_date": day, "rows": 300, "flagged": 8, "model_id": "m1"}
    return summary | {"report": f"lake/p/reports/{day}.html", "version": version}


def ended(*jobs, day="2025-03-01", version="v1", waiting=(), **lists):
    """Each result is later than the one before. With no day there is no list."""
    minute, second = divmod(next(_seconds), 60)
    summary = day and listed(day, version)
    return {
        "ended": f"2025-06-01T00:{minute:02}:{second:02}Z",
        "jobs": [{"job": job} if isinstance(job, str) else job for job in jobs],
        "waiting": waiting,
        "lists": {"listed": [day] if day else [], "last": summary, "out": summary} | lists,
    }


def stopped(job, cause, message):
    return {"job": job, "stop": {"cause": cause, "message": message}}


class Store(dict):
    set = dict.__setitem__


class Events(list):
    def ascending(self, ascending):
        return self if ascending else Events(reversed(self))

    def limit(self, most):
        return self[:most]


class Database:
    def __init__(self):
        self.events = defaultdict(Events)
        self.new_run()

    def new_run(self):
        self.xcom, self.tries, self.stores = defaultdict(dict), defaultdict(int), defaultdict(Store)

    def start(self, task):
        """The part of a task's context that Airflow's database is behind."""
        name = task.task_id
        self.xcom[name] = {}
        self.tries[name] += 1
        ti = Mock(try_number=self.tries[name])
        ti.xcom_push = lambda key, value: self.xcom[name].update({key: value})
        ti.xcom_pull = lambda task_ids, key: self.xcom[task_ids].get(key)
        return {
            "ti": ti,
            "task_state_store": self.stores[name],
            "inlet_events": {asset: self.events[asset.name] for asset in task.inlets},
            "outlet_events": defaultdict(lambda: SimpleNamespace(extra={})),
        }

    def succeed(self, task, context):
        for asset in task.outlets:
            self.events[asset.name].append(context["outlet_events"][asset])

    def extras(self, asset):
        return [event.extra for event in self.events[f"churnline.p.{asset}"]]
