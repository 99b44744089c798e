"""Power laws in samples."""
