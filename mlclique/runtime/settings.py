"""What an operator can set. Each field is also an environment variable, `MLCLIQUE_` + its name."""

import base64
import re
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import ByteSize, Field, SecretStr, ValidationError, field_validator, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from ..errors import SetupError
from ..limits import Limits

STORE_URL = re.compile(r"(rediss?(\+sentinel)?|unix)://")
FULL_DISK_BYTES = 2**20
"""With less room than this, the disk of `data_dir` counts as full."""

_PREFIX = "MLCLIQUE_"
_DAY = 24 * 3600
_KEY_ENTRY = re.compile(r"([\w.@-]{1,64}):([!-~]+)", re.ASCII)
_ORIGIN = re.compile(r"\*|https?://(\[[0-9a-f:.]+\]|[a-z0-9._-]+)(:\d{1,5})?")
_PATH = re.compile(r"(/[\w~.-]+)*", re.ASCII)


def _entries(text: str) -> list[str]:
    """The items of a comma-separated list."""
    return [entry.strip() for entry in text.split(",") if entry.strip()]


class Settings(BaseSettings):
    """The settings of the API, the workers and the embedded store."""

    model_config = SettingsConfigDict(
        env_prefix=_PREFIX,
        env_ignore_empty=True,
        frozen=True,
        hide_input_in_errors=True,
        allow_inf_nan=False,
    )

    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    workers: int = Field(default=2, ge=0)
    data_dir: Path = Path(".mlclique")
    redis_url: str | None = Field(default=None, repr=False)
    min_replicas: int = Field(default=0, ge=0)
    max_connections: int | None = Field(default=None, ge=2)
    max_store_bytes: ByteSize = ByteSize(0)

    api_keys: SecretStr = SecretStr("")
    allow_anonymous: bool = False
    allowed_hosts: str = ""
    cors_origins: str = ""
    root_path: str = ""
    webhook_hosts: str = ""
    webhook_secret: SecretStr = SecretStr("")

    max_body_bytes: ByteSize = Field(default=ByteSize(Limits.max_body_bytes), gt=0)
    max_options_bytes: ByteSize = Field(default=ByteSize(4 * 2**20), gt=0)
    max_edges: int = Field(default=Limits.max_edges, gt=0)
    max_depth: int = Field(default=Limits.max_depth, gt=0)
    max_name_length: int = Field(default=Limits.max_name_length, gt=0)
    max_read_seconds: float = Field(default=90, gt=0, le=_DAY)
    max_time_limit: float = Field(default=_DAY, gt=0)
    max_job_memory: ByteSize = Field(default=ByteSize(4 * 2**30), gt=0)
    max_queued_jobs: int = Field(default=10_000, gt=0)
    max_queued_jobs_per_owner: int | None = Field(default=None, gt=0)
    max_running_jobs_per_owner: int | None = Field(default=None, gt=0)
    max_store_bytes_per_owner: ByteSize | None = Field(default=None, gt=0)
    max_waiters_per_owner: int = Field(default=10_000, gt=0)
    retention_seconds: float = Field(default=30 * _DAY, gt=0)

    log_format: Literal["auto", "json", "text"] = "auto"

    @classmethod
    def load(cls, **overrides: Any) -> Self:
        """Read the environment, with `overrides` on top. A wrong value raises `SetupError`."""
        try:
            return cls(**{name: value for name, value in overrides.items() if value is not None})
        except ValidationError as error:
            fault = error.errors()[0]
            place = f"{_PREFIX}{str(fault['loc'][0]).upper()}: " if fault["loc"] else ""
            raise SetupError(place + fault["msg"].removeprefix("Value error, ")) from None

    @field_validator("port", mode="before")
    @classmethod
    def _ignore_kubernetes_address(cls, value: object) -> object:
        """Kubernetes sets MLCLIQUE_PORT to the address of any Service that is named mlclique."""
        is_address = isinstance(value, str) and value.startswith(("tcp://", "udp://", "sctp://"))
        return cls.model_fields["port"].default if is_address else value

    @field_validator("redis_url")
    @classmethod
    def _check_scheme(cls, value: str | None) -> str | None:
        if value is not None and not STORE_URL.match(value):
            raise ValueError(
                "It must start with redis://, rediss://, redis+sentinel:// or unix://."
            )
        return value

    @field_validator("cors_origins")
    @classmethod
    def _check_origins(cls, value: str) -> str:
        """Write each origin as a browser does: in lower case, with no slash or default port."""
        origins = [
            entry.removesuffix("/").removesuffix(":443" if entry.startswith("https") else ":80")
            for entry in _entries(value.lower())
        ]
        if not all(map(_ORIGIN.fullmatch, origins)):
            raise ValueError("Write origins with no path, such as https://maps.example.org:8443.")
        return ",".join(origins)

    @field_validator("root_path")
    @classmethod
    def _check_root_path(cls, value: str) -> str:
        path = f"/{value.strip('/')}".rstrip("/")
        if not _PATH.fullmatch(path):
            raise ValueError("Write a path such as /mlclique, with letters, digits and _~.- only.")
        return path

    @field_validator("api_keys")
    @classmethod
    def _check_keys(cls, value: SecretStr) -> SecretStr:
        text = value.get_secret_value()
        matches = [_KEY_ENTRY.fullmatch(entry) for entry in _entries(text)]
        keys = {match[2] for match in matches if match}
        if len(keys) < len(matches) or (text and not keys):
            raise ValueError(
                "Write owner:key,owner:key. An owner has letters, digits and ._@- only, and each "
                "key is distinct, printable ASCII with no space or comma."
            )
        return value

    @model_validator(mode="after")
    def _check_webhooks(self) -> Self:
        if self.webhook_hosts:
            secret = self.webhook_secret.get_secret_value().removeprefix("whsec_")
            if not re.fullmatch(r"[A-Za-z0-9+/]{32,}=*", secret):
                raise ValueError(
                    f"Webhooks need {_PREFIX}WEBHOOK_SECRET, at least 24 bytes in base64. "
                    "Make one with: echo whsec_$(openssl rand -base64 32)"
                )
            base64.b64decode(secret + "==")
        return self

    @property
    def limits(self) -> Limits:
        return Limits(
            int(self.max_body_bytes), self.max_edges, self.max_depth, self.max_name_length
        )

    @property
    def owners_by_key(self) -> dict[str, str]:
        pairs = (entry.split(":", 1) for entry in _entries(self.api_keys.get_secret_value()))
        return {key: owner for owner, key in pairs}

    @property
    def allowed_host_names(self) -> list[str]:
        return _entries(self.allowed_hosts.lower())

    @property
    def allowed_origins(self) -> list[str]:
        return _entries(self.cors_origins)

    @property
    def webhook_host_names(self) -> list[str]:
        return _entries(self.webhook_hosts.lower())

    def environment(self) -> dict[str, str]:
        """The settings that were given, as environment variables for a child process.

        They are not passed as arguments, since other users could read the secrets there.
        """
        return {
            _PREFIX + name.upper(): (
                value.get_secret_value() if isinstance(value, SecretStr) else str(value)
            )
            for name, value in self
            if name in self.model_fields_set and value is not None
        }
