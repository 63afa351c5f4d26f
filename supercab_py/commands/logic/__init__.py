"""The logic analyser: a form of rules, and the live chain that Process makes of it."""
