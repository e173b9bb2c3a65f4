"""From a user's file to a clean matrix of samples by variables."""
