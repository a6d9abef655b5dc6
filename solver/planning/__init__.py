"""From targets to agents: for one centre, and for each interval of a day."""
