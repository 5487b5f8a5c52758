"""Specimens: a few parameters that expand to a whole model. `fem.registry` lists them."""
