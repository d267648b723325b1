"""Settings that come from the environment. Each name has the prefix `WATTBOOK_`."""

from typing import Literal

from pydantic import PositiveFloat, PositiveInt, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="WATTBOOK_", env_ignore_empty=True)

    operator_key: SecretStr | None = None
    # Commands that are decided or waiting, but not yet durable.
    queue_limit: PositiveInt = 50_000
    # Bytes of feed messages held for a subscriber whose socket takes no more.
    subscriber_backlog: PositiveInt = 2 << 20
    connection_limit: PositiveInt = 10_000
    heartbeat_seconds: PositiveFloat = 2
    commit_timeout_seconds: PositiveFloat = 30
    snapshot_every: PositiveInt = 200_000
    log_level: Literal["debug", "info", "warning", "error"] = "info"
