"""Architecture tables: from a list of equipment to the reliability of the system."""
