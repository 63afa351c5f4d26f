"""The evolving system: its entry form, and what Process makes of it."""
