"""What is known about each phone system's files. To add one, add a module and list it here."""

from . import amazon_connect, asterisk, avaya, cisco, genesys, holdtime, technion, three_cx

REPORTS = (*holdtime.PLANS, *amazon_connect.REPORTS, *genesys.REPORTS, avaya.REPORT)
LOGS = (technion.LOG, *amazon_connect.LOGS, *cisco.LOGS, genesys.LOG, *three_cx.LOGS)
# For files that have no header to be known by.
open_log, refuse_other_files = asterisk.open_log, asterisk.refuse_call_records
