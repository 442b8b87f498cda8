"""Downloading public files."""
