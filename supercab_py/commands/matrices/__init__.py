"""Matrix forms and transition lists: entry, results, and the views of a model."""
