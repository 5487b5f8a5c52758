"""What a picture of a model shows, as coloured faces and lines. It needs only numpy."""
