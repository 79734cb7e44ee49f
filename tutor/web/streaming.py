"""Long work behind a form. A script is sent its progress and then the result; a bare browser just waits."""

from __future__ import annotations

import base64
import json
import queue
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from flask import Response, current_app, g, request, stream_with_context

from tutor.messages import BadInput, translate
from tutor.teaching.progress import Progress

Value = TypeVar("Value")
EVENTS = "application/x-ndjson"
HEARTBEAT_SECONDS = 10  # so that no proxy takes a long job for a dead one


class _Abandoned(Exception):
    """The visitor has left."""


def download(content: bytes, name: str) -> Response:
    response = Response(content, mimetype="application/octet-stream")
    response.headers.set("Content-Disposition", "attachment", filename=name)
    return response


def with_progress(
    work: Callable[[Progress | None], Value],
    finish: Callable[[Value], Any],
    refuse: Callable[[BadInput], Any] | None = None,
) -> Response:
    """`work` runs outside the request's context. `finish` answers with its value, `refuse` with its error."""

    def respond(value_of: Callable[[], Value]) -> Response:
        try:
            return current_app.make_response(finish(value_of()))
        except BadInput as error:
            if refuse is None:
                raise
            return current_app.make_response(refuse(error))

    if request.accept_mimetypes.best != EVENTS:
        return respond(lambda: work(None))
    lines = (json.dumps(event) + "\n" for event in _events(work, respond))
    return Response(stream_with_context(lines), mimetype=EVENTS, headers={"X-Accel-Buffering": "no"})


def _events(
    work: Callable[[Progress], Value], respond: Callable[[Callable[[], Value]], Response]
) -> Iterator[dict[str, Any]]:
    reports: queue.SimpleQueue[tuple[str, int, int] | None] = queue.SimpleQueue()
    abandoned, thread = threading.Event(), ThreadPoolExecutor(1)

    def progress(stage: str, done: int, total: int) -> None:
        if abandoned.is_set():
            raise _Abandoned
        reports.put((stage, done, total))

    future = thread.submit(work, progress)
    future.add_done_callback(lambda _: reports.put(None))
    try:
        yield from _relayed(reports)
    finally:
        abandoned.set()
        thread.shutdown(wait=False)
    try:
        response = respond(future.result)
    except Exception as error:
        response = current_app.make_response(current_app.handle_user_exception(error))
    name = response.headers.get("Content-Disposition", "").partition("filename=")[2]
    yield {
        "location": response.location,
        "name": name,
        "body": base64.b64encode(response.get_data()).decode(),
    }


def _relayed(reports: queue.SimpleQueue[tuple[str, int, int] | None]) -> Iterator[dict[str, Any]]:
    while True:
        try:
            report = reports.get(timeout=HEARTBEAT_SECONDS)
        except queue.Empty:
            yield {}
            continue
        if report is None:
            return
        yield {"stage": translate(report[0], g.lang), "done": report[1], "total": report[2]}
