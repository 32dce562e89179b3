"""A job's inputs and outputs for the OpenLineage provider. It is imported only when that asks."""

from collections.abc import Callable, Iterable, Mapping

from airflow.providers.openlineage.extractors.base import OperatorLineage
from openlineage.client.event_v2 import Dataset
from openlineage_sql import parse

from churnline_airflow import results

# By kind of server: the parser's dialect, and the case in which it keeps a name with no quotes.
SERVERS: dict[str, tuple[str, Callable[[str], str]]] = {
    "postgres": ("postgres", str.lower),
    "redshift": ("redshift", str.lower),
    "mysql": ("mysql", str),
    "mssql": ("mssql", str),
    "oracle": ("generic", str.upper),
    "snowflake": ("snowflake", str.upper),
}


def for_provider(lineage: results.Lineage, queries: Mapping[str, str]) -> object:
    """The queries are the pipeline file's, by source. A result has none: one may hold a key."""

    def datasets(places: Iterable[results.Dataset]) -> list[Dataset]:
        names = dict.fromkeys(
            (place.namespace, name)
            for place in places
            for name in (_tables(place, queries) if place.query_of else [place.name])
        )
        return [Dataset(namespace, name) for namespace, name in names]

    return OperatorLineage(inputs=datasets(lineage.inputs), outputs=datasets(lineage.outputs))


def _tables(place: results.Dataset, queries: Mapping[str, str]) -> list[str]:
    """A query that cannot be parsed stands for itself, as in 'shop.public.query of orders'."""
    dialect, stored = SERVERS.get(place.namespace.partition(":")[0], ("generic", str))
    within = [part for part in place.name.split(".") if part]
    names = []
    for table in parse([queries.get(place.query_of or "", "")], dialect).in_tables:
        own = [
            part if getattr(table.quote_style, level, None) else stored(part)
            for level in ("database", "schema", "name")
            if (part := getattr(table, level))
        ]
        # Oracle's address names no schema, so there a schema in the name replaces nothing.
        replaced = 0 if place.namespace.startswith("oracle:") else len(own) - 1
        names.append(".".join([*within[: max(0, len(within) - replaced)], *own]))
    return sorted(names) or [".".join([*within, f"query of {place.query_of}"])]
