"""The rates stage."""
