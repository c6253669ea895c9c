"""Telling a configured address of new failures and of a failed run. Off unless it is set."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from pipelines.errors import EXPECTED_ERRORS, exit_code_of
from pipelines.settings import Settings
from pipelines.summary import Summary

_PAUSES_SECONDS = (0, 1, 3)


def tell_of_problems(settings: Settings, summary: Summary) -> None:
    if summary.problems:
        counts = "; ".join(f"{name.lower()} {words}" for name, words in summary.counts)
        text = f"Sievehouse run {summary.run_id} needs attention: {counts}."
        _post(settings, {"event": "problems", "text": text} | summary.model_dump(mode="json"))


@contextmanager
def telling_of_failure(settings: Settings, command: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        is_expected = isinstance(error, EXPECTED_ERRORS)
        why = str(error) if is_expected else repr(error)
        message = {
            "event": "run_failed",
            "text": f"Sievehouse {command} failed: {why}",
            "command": command,
            "warehouse": str(settings.warehouse.resolve()),
            "exit_code": int(exit_code_of(error)) if is_expected else 1,
        }
        _post(settings, message)
        raise


def _post(settings: Settings, message: dict[str, object]) -> None:
    """A webhook that is down does not fail the run. Its address is a secret, and is not shown."""
    webhook = settings.webhook
    if not webhook.url:
        return
    import httpx

    for pause in _PAUSES_SECONDS:
        time.sleep(pause)
        try:
            response = httpx.post(webhook.url, json=message, timeout=webhook.timeout_seconds)
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            why, is_transient = type(error).__name__, isinstance(error, httpx.TransportError)
        else:
            if response.is_success:
                return
            why = f"HTTP {response.status_code}"
            is_transient = response.is_server_error or response.status_code == 429
        if not is_transient:
            break
    print(f"sievehouse: the webhook was not told ({why}).", file=sys.stderr)
