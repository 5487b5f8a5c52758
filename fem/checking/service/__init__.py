"""What an analysis gives in service, beside the crack width and the deflection of Eurocode 2."""
