import os
import sys

# Threads only fight over matrices this small, and more so beside other test workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=60, derandomize=True, **COMMON)
settings.register_profile("long", max_examples=20_000, **COMMON)
settings.load_profile(os.environ.get("HOLDTIME_FUZZ", "quick"))


@pytest.fixture(autouse=True)
def keep_the_main_module(monkeypatch):
    """AppTest leaves a page as __main__, which every spawned process would then try to run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
