"""Mean times with their errors, their predicted cost, and the fits."""
