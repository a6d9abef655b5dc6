"""What a centre is: its arrivals, its callers' patience, and the figures that describe it."""
