"""A centre's past, checked once: its reports, and summaries of its logs."""
