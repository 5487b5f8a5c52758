"""A toy specimen with every part that a kind can have: a square of concrete, pulled apart."""
