"""All that is known of a planner's centre, as one value. See docs/maintainer/workspace.md."""
