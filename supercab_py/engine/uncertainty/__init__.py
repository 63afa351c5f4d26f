"""How uncertain inputs spread a model's results: laws, sampling, and what the samples show."""
