"""Names that only released programs use. They are imported from the packages that promised them.

Each is a thin cover over today's code, and nothing else in Holdtime uses them.
"""

# solver.reports exports these names, and so must have begun to load before any module here.
from .. import reports  # noqa: F401
