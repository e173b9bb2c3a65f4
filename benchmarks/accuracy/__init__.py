"""How often the answers are right. Each module is a study that runs on its own."""
