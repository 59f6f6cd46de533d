"""The steps of tools/build_assets.py."""
