"""A centre's own records: reading its files, and fitting laws to them. See docs/files.md."""
