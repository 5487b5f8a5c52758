"""From scenes to pixels, with PyVista or matplotlib, and their captions and key."""
