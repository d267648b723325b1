"""Connecting to PostgreSQL: finding the primary, and commits that mean what they say."""

import re
from typing import Any
from urllib.parse import quote, unquote

import asyncpg
from sqlalchemy import URL

DRIVER_ERRORS = (asyncpg.PostgresError, asyncpg.InterfaceError, asyncpg.InternalClientError)

_CONNECT_SECONDS = 10
_SECONDS_FOR_EACH_HOST = 3
_SEVERAL_HOSTS = re.compile(
    r"(?P<start>[\w+]+://(?:[^/?]*@)?)(?P<hosts>[^/?@]*,[^/?@]*)(?P<path>/[^?]*)?(?:\?(?P<query>.*))?"
)
# `off` does not wait for the disk, and `local` not for a replica. The others do both.
_WAIT_FOR_COMMITS = """
    SET client_min_messages = warning;
    SELECT set_config('synchronous_commit', 'on', false)
    WHERE current_setting('synchronous_commit') IN ('off', 'local')
"""


def with_hosts_in_query(url: str) -> str:
    """libpq takes `host1:port,host2:port` in either place, and SQLAlchemy only in the query."""
    found = _SEVERAL_HOSTS.fullmatch(url)
    if found is None:
        return url
    query = filter(None, [f"host={quote(unquote(found['hosts']))}", found["query"]])
    return f"{found['start']}{found['path'] or '/'}?{'&'.join(query)}"


class _Abrupt(asyncpg.Connection):
    async def close(self, *, timeout: float | None = None) -> None:  # noqa: ASYNC109
        # A polite close first waits for the server, which a cut-off one never answers.
        self.terminate()


class Connector:
    def __init__(self, url: URL, *, durable: bool) -> None:
        # How often a commit has returned that the synchronous replica had not confirmed.
        self.unconfirmed = 0
        self._durable = durable
        url, hosts = url.set(drivername="postgresql"), url.query.get("host")
        self._urls = [url]
        if isinstance(hosts, str) and "," in hosts:
            url = url.update_query_dict({"target_session_attrs": "primary"})
            # One at a time, or a host that says nothing would use up the time of all the others.
            each = [hosts] if "port" in url.query else hosts.split(",")
            self._urls = [url.update_query_dict({"host": host}) for host in each]

    async def connect(self) -> Any:
        failures = []
        for url in self._urls:
            try:
                connection = await self._connect(url)
            except (OSError, *DRIVER_ERRORS) as error:
                if len(self._urls) == 1:
                    raise
                failures.append(f"{url.query['host']}: {str(error) or type(error).__name__}")
            else:
                self._urls = sorted(self._urls, key=lambda each: each is not url)
                return connection
        raise ConnectionError(f"no host is the primary ({'; '.join(failures)})")

    async def _connect(self, url: URL) -> Any:
        # asyncpg reads the URL itself, so libpq's options, such as sslmode, work.
        connection = await asyncpg.connect(
            url.render_as_string(hide_password=False),
            timeout=_CONNECT_SECONDS if len(self._urls) == 1 else _SECONDS_FOR_EACH_HOST,
            connection_class=_Abrupt,
            server_settings={"application_name": "wattbook"},
        )
        connection.add_log_listener(self._hear)
        try:
            if self._durable:
                await connection.execute(_WAIT_FOR_COMMITS, timeout=_CONNECT_SECONDS)
        except BaseException:
            connection.terminate()
            raise
        return connection

    def _hear(self, connection: object, warning: Any) -> None:
        # A commit whose wait for the replica is cancelled succeeds, with only this to show for it.
        if warning.server_source_function == "SyncRepWaitForLSN":
            self.unconfirmed += 1
