"""The Fault tree form, its results and its drawing."""
