"""From PostgreSQL to a published table on real Airflow, with the keys of a connection."""

import json

import postgres
import pytest
import yaml
from stack import free_port

# Simulated: each customer orders every few days, until a day of their own.
ORDERS = """
create table orders as
select customer * 100 + day as id, customer, 5 + customer % 40 as amount,
       timestamptz '2025-01-01 12:00Z' + day * interval '1 day' as ordered_at
from generate_series(1, 300) customer, generate_series(0, 29) day
where (customer + day) % (1 + customer % 4) = 0 and day < 5 + customer * 7 % 50
"""
PIPELINE = """
name: shop
sources:
  orders:
    url: ${SHOP_URL}
    user: ${SHOP_USER}
    password: ${SHOP_PASSWORD}
    table: orders
    id: customer
    time: ordered_at
churn: {horizon: 7}
features: {aggregates: {orders: {count: "*"}, silent: {days_since: "*"}}}
train: {folds: 2, models: [xgboost]}
publish:
  - {url: ${SHOP_URL}, user: ${SHOP_USER}, password: ${SHOP_PASSWORD}, table: churn_scores}
"""
ENV = {
    "SHOP_URL": "jdbc:postgresql://{{ conn.shop.host }}:{{ conn.shop.port }}/postgres",
    "SHOP_USER": "{{ conn.shop.login }}",
    "SHOP_PASSWORD": "{{ conn.shop.password }}",
}


@pytest.fixture
def shop():
    with postgres.started() as server:
        server.sql(ORDERS)
        yield server


@pytest.fixture
def run_day(stack, shop, tmp_path):
    """Runs the DAG under these settings. Returns its log."""
    (tmp_path / "pipelines").mkdir()
    (tmp_path / "pipelines/shop.yaml").write_text(PIPELINE)
    stack.start_s3()
    stack.set_up_spark()
    stack.set_up_airflow(free_port(), [tmp_path / "pipelines"])
    keys = {"login": shop.user, "password": shop.password}
    connection = {"conn_type": "generic", "host": "127.0.0.1", "port": shop.port, **keys}
    stack.environment["AIRFLOW_CONN_SHOP"] = json.dumps(connection)
    stack.environment["CHURNLINE_AIRFLOW_CONF"] = str(tmp_path / "airflow.yaml")

    def run(day, **settings):
        (tmp_path / "airflow.yaml").write_text(yaml.dump({"env": ENV, **settings}))
        return stack.run("airflow", "dags", "test", "churnline_shop", day)

    return run


def published(shop):
    return shop.sql("select as_of_date, count(*) > 200 from churn_scores group by 1")


def files_with(password, folder):
    files = [file for file in folder.rglob("*") if file.is_file()]
    assert {".db", ".html", ".json"} < {file.suffix for file in files}
    return [file for file in files if password.encode() in file.read_bytes()]


@pytest.mark.parametrize(
    "settings",
    [
        pytest.param({}, id="each"),
        pytest.param({"applications": "one"}, id="one", marks=pytest.mark.long),
        pytest.param(
            {"applications": "one", "launcher": "local"}, id="local", marks=pytest.mark.long
        ),
        pytest.param(
            {"jobs": {"features": {"launcher": "local"}}}, id="mixed", marks=pytest.mark.long
        ),
    ],
)
def test_a_day_is_published_and_leaves_no_password(run_day, shop, stack, tmp_path, settings):
    log = run_day("2025-01-27", **settings)

    assert published(shop) == ["2025-01-27|t"]
    assert shop.password not in log
    assert stack.environment["AWS_SECRET_ACCESS_KEY"] not in log
    assert files_with(shop.password, tmp_path) == []
