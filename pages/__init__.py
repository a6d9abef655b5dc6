"""The dashboard: main.py, and one short script for each page."""
