"""A flat slab round an interior column, loaded until it punches."""
