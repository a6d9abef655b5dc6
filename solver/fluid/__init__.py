"""The fast engine: the virtual wait as a fluid level, solved on m × m blocks."""
