"""Every use of Python names that Streamlit does not promise to keep.

If one goes, the pages still work, and the server's log says once what was lost.
"""

import gc
import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import count
from typing import Any

_SWEEP_EVERY = 1  # seconds
_COLLECT_EVERY = 15  # sweeps. Python's own collector counts objects, so it overlooks large arrays.
_ERASING = "erase a visitor's uploads when they have left"
_sessions: dict[str, Any] = {}


@contextmanager
def _trying_to(purpose: str) -> Iterator[None]:
    try:
        yield
    except (ImportError, AttributeError, TypeError):
        _warn(purpose)


@cache
def _warn(purpose: str) -> None:
    logging.getLogger("holdtime").warning("With this Streamlit, Holdtime cannot %s.", purpose)


def _run() -> Any:
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    return get_script_run_ctx()


def went_back() -> bool:
    """Whether the browser's Back or Forward button began this run."""
    with _trying_to("restore settings at the Back button"):
        return _run().is_history_navigation
    return False


def release_upload(file_id: str) -> None:
    """Streamlit would hold its own copy of every upload until the visitor leaves."""
    with _trying_to("free a replaced upload before its visitor leaves"):
        _run().uploaded_file_mgr.remove_file(_run().session_id, file_id)


@cache
def keep_uploads_off_disk() -> None:
    """The web server would write any upload of over 1 MB to a temporary file."""
    with _trying_to("keep large uploads off the disk"):
        from starlette.formparsers import MultiPartParser

        if MultiPartParser.spool_max_size:
            MultiPartParser.spool_max_size = 0  # no limit, other than Streamlit's on an upload


def erase_after_visit() -> None:
    """Streamlit drops a departed visitor's state only when someone else leaves later."""
    with _trying_to(_ERASING):
        from streamlit.runtime import get_instance

        manager: Any = get_instance()._session_mgr
        name = _run().session_id
        if name not in _sessions and (info := manager.get_active_session_info(name)):
            _start_sweeping(manager)
            _sessions[name] = info.session


@cache
def _start_sweeping(manager: Any) -> None:
    threading.Thread(target=_sweep, args=(manager,), name="sweeper", daemon=True).start()


def _sweep(manager: Any) -> None:
    for sweep in count(1):
        time.sleep(_SWEEP_EVERY)
        gone = [name for name in list(_sessions) if _erase_if_gone(manager, name)]
        if gone or (_sessions and not sweep % _COLLECT_EVERY):
            gc.collect()


def _erase_if_gone(manager: Any, name: str) -> bool:
    with _trying_to(_ERASING):
        # Streamlit knows a session for as long as it can be resumed. The second look is for one
        # that was being resumed during the first.
        if manager.get_session_info(name) or manager.is_active_session(name):
            return False
        # Streamlit may hold on to the session itself, and the state's `clear` would leave the
        # widgets' callbacks, which hold the upload.
        _sessions[name].session_state.__init__()
        _sessions[name].shutdown()
    del _sessions[name]
    return True
