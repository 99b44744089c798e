"""From files to curves. The public entry is `scaling_regions.read_curves`."""
