"""What the OpenLineage provider is told."""

import json
import subprocess
import sys

import pytest
from churnline_airflow.lineage import for_provider
from churnline_airflow.results import Dataset, Lineage
from churnline_airflow.stages import STAGES
from stack import HOME
from stand_ins import ended


@pytest.mark.parametrize(
    ("namespace", "within", "query", "tables"),
    [
        (
            "postgres://db:5432",
            "shop.public",
            'WITH o AS (SELECT * FROM Sales.Orders) SELECT * FROM o JOIN "Items" USING (id)',
            ["shop.public.Items", "shop.sales.orders"],
        ),
        ("mysql://db:3306", "shop", "SELECT * FROM `a b`, crm.Calls", ["crm.Calls", "shop.a b"]),
        ("mysql://db:3306", "shop", "SELECT 'hush' FROM WHERE (", ["shop.query of orders"]),
    ],
)
def test_a_query_is_named_by_the_tables_that_it_reads(dag_of, namespace, within, query, tables):
    dag = dag_of(f"sources: {{orders: {{query: {json.dumps(query)}}}}}")
    place = Dataset(namespace=namespace, name=within, query_of="orders")

    told = for_provider(Lineage(inputs=[place]), dag.get_task("ingest").pipeline.queries)

    assert [(each.namespace, each.name) for each in told.inputs] == [(namespace, t) for t in tables]


@pytest.mark.parametrize("applications", ["each", "one"])
def test_each_task_names_the_datasets_of_its_own_job(dag_of, submit, applications):
    dag = dag_of("publish: [{path: list.csv}]", applications=applications)
    lineage = {job: {"outputs": [{"namespace": "file", "name": f"/{job}"}]} for job in STAGES}

    for job in STAGES:
        result = ended(*(STAGES if applications == "one" else [job])) | {"lineage": lineage}
        submit(dag.get_task(job), result=result)
        told = submit.task.get_openlineage_facets_on_complete(None)
        assert [each.name for each in told.outputs] == [f"/{job}"]


def test_the_dags_import_nothing_of_the_provider():
    code = "import sys, churnline_dags; sys.exit('churnline_airflow.lineage' in sys.modules)"

    subprocess.run([sys.executable, "-c", code], cwd=HOME / "dags", check=True)
