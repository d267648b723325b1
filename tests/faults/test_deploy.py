"""The files of deploy/, each read by its own program. The proxy is in test_nodes.py."""

import os
import re
import subprocess
from pathlib import Path

from app.audit.key_file import SigningSettings
from app.settings import Settings
from tests.support.deployed import DEPLOY, program
from tests.support.server import WATTBOOK


def said(name, *arguments, **env):
    done = subprocess.run(
        [program(name), *arguments], capture_output=True, text=True, env=os.environ | env
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_each_alert_fires_on_its_fault_and_is_in_the_runbook():
    assert "SUCCESS" in said(
        "promtool", "test", "rules", Path(__file__).with_name("alerts.test.yaml")
    )
    runbook = (DEPLOY.parent / "docs/runbook.md").read_text()
    for alert in re.findall(r"alert: (\w+)", (DEPLOY / "alerts.yaml").read_text()):
        assert f"`{alert}`" in runbook


def test_systemd_has_nothing_to_say_of_the_unit(tmp_path):
    unit, text = tmp_path / "wattbook.service", (DEPLOY / "wattbook.service").read_text()
    unit.write_text(text.replace("/opt/wattbook/bin/wattbook", WATTBOOK))
    assert "wattbook" not in said("systemd-analyze", "verify", "--man=no", unit)


def test_the_compose_file_is_valid_and_has_the_nodes_that_the_proxy_names(tmp_path):
    (tmp_path / "tls.pem").touch()
    env = {"POSTGRES_PASSWORD": "x", "WATTBOOK_PUBLIC_URL": "https://exchange.example"}
    command = ("docker-compose", "--file", DEPLOY / "compose.yaml", "config", "--services")
    services = set(said(*command, **env, TLS_PEM=str(tmp_path / "tls.pem")).split())
    nodes = set(re.findall(r"(\w+):8000", (DEPLOY / "haproxy.cfg").read_text()))
    assert services >= {"postgres", "proxy", *nodes} and len(nodes) == 3


def test_every_setting_that_a_file_names_is_one():
    known = {*Settings.model_fields, *SigningSettings.model_fields, "database", "role"}
    for name in ("Dockerfile", "compose.yaml", "wattbook.service"):
        assert set(re.findall(r"wattbook_([a-z_]+)", (DEPLOY / name).read_text().lower())) <= known
