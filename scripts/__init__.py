"""Tools for the maintainers. Run each from the repository's root: `python -m scripts.NAME`."""
