"""The link on a task's page, and the plugin on a real API server whose base_url has a path."""

import json
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import boto3
import httpx
import pytest
import yaml
from airflow.sdk.exceptions import AirflowFailException
from botocore.config import Config
from stack import BUCKET, Stack, free_port, listens
from stand_ins import ended, stopped

PIPELINE = "sources: {customers: {path: customers.csv}}\nchurn: {label: left}\n"
LAKES = {"local": "lake: ${NEAR}/by", "hadoop": "", "emr": "", "unset": "lake: ${ONLY_ON_WORKERS}"}
DAY = "2025-03-01"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    port = free_port()
    address = f"http://127.0.0.1:{port}/team/airflow"
    with Stack(folder) as stack:
        stack.start_s3()
        stack.set_up_spark()
        stack.set_up_airflow(port, [folder / "pipelines"])
        environment = stack.environment
        # Only the pipelines' own settings have the keys.
        keys = {
            "conn_type": "aws",
            "login": environment.pop("AWS_ACCESS_KEY_ID"),
            "password": environment.pop("AWS_SECRET_ACCESS_KEY"),
            "extra": {"region_name": "us-east-1"},
        }
        stack.run("airflow", "connections", "add", "lake", "--conn-json", json.dumps(keys))
        (folder / "pipelines").mkdir()
        s3 = boto3.client(
            "s3",
            "us-east-1",
            endpoint_url=environment["AWS_ENDPOINT_URL"],
            aws_access_key_id=keys["login"],
            aws_secret_access_key=keys["password"],
            config=Config(request_checksum_calculation="when_required"),
        )
        for name, lake in LAKES.items():
            text, page = f"name: {name}\n{lake}\n{PIPELINE}", f"<p>Zoë of {name}".encode()
            (folder / f"pipelines/{name}.yaml").write_text(text)
            if lake:
                (folder / f"near/by/{name}/reports").mkdir(parents=True)
                (folder / f"near/by/{name}/reports/{DAY}.html").write_bytes(page)
            else:
                s3.put_object(Bucket=BUCKET, Key=f"pipelines/{name}.yaml", Body=text)
                s3.put_object(Bucket=BUCKET, Key=f"lake/{name}/reports/{DAY}.html", Body=page)
        (folder / "airflow.yaml").write_text(yaml.safe_dump(settings(folder)))
        (folder / "passwords.json").write_text(json.dumps({"viewer": "v", "guest": "g"}))
        environment |= {
            "AIRFLOW__API__BASE_URL": address,
            "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_USERS": "viewer:viewer,guest:",
            "AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_PASSWORDS_FILE": str(folder / "passwords.json"),
            "CHURNLINE_AIRFLOW_CONF": str(folder / "airflow.yaml"),
            "CHURNLINE_LOGS": str(folder / "logs"),
        }
        stack.start("api-server", "airflow", "api-server")
        stack.wait_until(lambda: listens(port))

        def get(path, user=None, **headers):
            if user:
                login = {"username": user, "password": user[0]}
                token = httpx.post(f"{address}/auth/token", json=login, timeout=300).json()
                headers["cookie"] = f"_token={token['access_token']}"
            return httpx.get(f"{address}/churnline/reports/{path}", headers=headers, timeout=300)

        yield SimpleNamespace(get=get, address=address)


def settings(folder):
    return {
        "launcher": "local",
        "pipelines": {
            "local": {"env": {"NEAR": str(folder / "near"), "RUN": "{{ run_id }}"}},
            "hadoop": {
                "spark": {
                    "spark.hadoop.fs.s3a.aws.credentials.provider": (
                        "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider"
                    ),
                    "spark.hadoop.fs.s3a.access.key": "{{ conn.lake.login }}",
                    "spark.hadoop.fs.s3a.secret.key": "{{ conn.lake.password }}",
                }
            },
            "emr": {
                "launcher": "emr_serverless",
                "jar": f"s3://{BUCKET}/job.jar",
                "pipelines_at": f"s3://{BUCKET}/pipelines",
                "emr_serverless": {
                    "application_id": "a1",
                    "execution_role_arn": "arn:aws:iam::123456789012:role/jobs",
                    "connection": "lake",
                },
            },
        },
    }


@pytest.mark.parametrize("launcher", ["local", "hadoop", "emr"])
def test_score_and_report_have_the_link_beside_their_launchers_own(dag_of, tmp_path, launcher):
    dag = dag_of(**settings(tmp_path)["pipelines"][launcher])
    links = {task.task_id: [link.name for link in task.operator_extra_links] for task in dag.tasks}

    assert [task for task, names in links.items() if "Report" in names] == ["score", "report"]
    assert links["score"] == [*links["train"], "Report"]


@pytest.mark.parametrize("base", ["", "https://example.com/airflow"])
def test_a_red_score_links_to_the_report_of_its_last_date(dag_of, submit, monkeypatch, base):
    monkeypatch.setenv("AIRFLOW__API__BASE_URL", f"{base}/")
    gate, dates = stopped("score", "gate", "Failed"), {"from": "2025-02-01", "to": "2025-02-03"}

    with pytest.raises(AirflowFailException):
        submit(dag_of().get_task("score"), result=ended(gate), **dates)

    (link,) = submit.task.operator_extra_links
    assert link.get_link(submit.task, ti_key=None) == f"{base}/churnline/reports/p/2025-02-03"


@pytest.mark.parametrize("pipeline", ["local", "hadoop", "emr"])
def test_a_reader_of_the_dag_gets_the_report_by_the_pipelines_settings(server, pipeline):
    page = server.get(f"{pipeline}/{DAY}", "viewer")

    assert (page.status_code, page.text) == (200, f"<p>Zoë of {pipeline}")
    assert page.headers["content-type"] == "text/html; charset=utf-8"
    assert page.headers["cache-control"] == "no-store"
    assert page.headers["content-security-policy"].startswith("sandbox allow-scripts;")


def test_nobody_else_gets_it_or_learns_which_pipelines_there_are(server):
    for path in (f"local/{DAY}", f"other/{DAY}"):
        assert server.get(path).status_code == 401
        assert server.get(path, cookie="_token=made.up.token").status_code == 403
        assert server.get(path, "guest").status_code == 403


def test_a_browser_with_no_session_is_sent_to_log_in_and_back(server):
    login = server.get(f"local/{DAY}", accept="text/html").headers["location"]
    form = urlsplit(httpx.get(login, timeout=300).headers["location"])

    assert form.path == "/team/airflow/auth/login"
    assert parse_qs(form.query) == {"next": [f"/team/airflow/churnline/reports/local/{DAY}"]}


@pytest.mark.parametrize(
    ("path", "status", "words"),
    [
        ("local/2025-03-02", 404, "no report of local for 2025-03-02. The task report writes it"),
        (f"other/{DAY}", 404, "no pipeline file with the name other"),
        (f"unset/{DAY}", 502, "ONLY_ON_WORKERS"),
        ("local/2025-02-30", 400, "a pipeline's name and a date"),
        ("local/lake.json", 400, "a pipeline's name and a date"),
        (f"%2E%2E/{DAY}", 400, "a pipeline's name and a date"),
        (f"--lake/{DAY}", 400, "a pipeline's name and a date"),
        (f"local/..%2F..%2Fhadoop%2F{DAY}", 404, "Not Found"),
    ],
)
def test_a_report_that_cannot_be_had_says_why(server, path, status, words):
    page = server.get(path, "viewer")

    assert page.status_code == status
    assert words in page.text
    assert page.headers["content-type"].startswith("text/plain")
