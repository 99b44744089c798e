"""What a long call needs: progress, memory, a forecast and executors."""
