"""Evaluators turn demand and agents into service, and goals say what is wanted of it."""
