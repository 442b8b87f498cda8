"""The project file, put together from the stages' settings."""
