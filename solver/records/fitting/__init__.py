"""Patience, surges and handle time, measured from a call log."""
