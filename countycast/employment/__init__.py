"""The employment stage."""
